"""Loads safetensors files that `hufflane` compressed, with the safetensors package's interface."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

from ._errors import needs_extra
from ._ranges import RangeReader, map_file
from ._tensor_header import TENSOR_TYPES, HeaderError, Tensor, read_header

with needs_extra("safetensors"):
    import numpy as np

__all__ = ["HeaderError", "TensorSlice", "load_file", "safe_open"]


def _type_name(tensor: Tensor) -> str:
    name = TENSOR_TYPES[tensor.dtype].name
    if name is None:
        raise TypeError(f"tensor {tensor.name!r}: the packed type {tensor.dtype} is not supported")
    return name


def _as_numpy(tensor: Tensor, content: np.ndarray[Any, Any]) -> Any:
    name = _type_name(tensor)
    if name.startswith(("bfloat", "float8")):
        with needs_extra("safetensors"):
            import ml_dtypes
        return content.view(getattr(ml_dtypes, name)).reshape(tensor.shape)
    return content.view(name).reshape(tensor.shape)


def _as_torch(tensor: Tensor, content: np.ndarray[Any, Any]) -> Any:
    import torch

    dtype = getattr(torch, _type_name(tensor), None)
    if dtype is None:
        raise TypeError(f"tensor {tensor.name!r}: this PyTorch has no type for {tensor.dtype}")
    if tensor.size == 0:
        return torch.empty(tensor.shape, dtype=dtype)
    return torch.from_numpy(content).view(dtype).reshape(tensor.shape)


class TensorSlice:
    """A tensor that is read when it is indexed, and then only the rows that the index names."""

    def __init__(self, tensor: Tensor, load: Callable[[Tensor, Any], Any]) -> None:
        self._tensor = tensor
        self._load = load

    def get_shape(self) -> list[int]:
        """Returns the whole tensor's shape."""
        return list(self._tensor.shape)

    def get_dtype(self) -> str:
        """Returns the type as the header names it, such as "BF16"."""
        return self._tensor.dtype

    def __getitem__(self, index: Any) -> Any:
        first, *rest = index if isinstance(index, tuple) and index else (index,)
        tensor = self._tensor
        picks_rows = isinstance(first, (slice, int, np.integer)) and not isinstance(first, bool)
        if not picks_rows or not tensor.shape or tensor.size == 0:
            return self._load(tensor, index)
        if isinstance(first, slice):
            rows = range(tensor.shape[0])[first]
            low, high = (min(rows[0], rows[-1]), max(rows[0], rows[-1]) + 1) if rows else (0, 0)
            first = slice(None, None, rows.step)
        else:
            if not -tensor.shape[0] <= first < tensor.shape[0]:
                raise IndexError(f"index {first} is out of range for {tensor.shape[0]} rows")
            low = operator.index(first) % tensor.shape[0]
            high, first = low + 1, 0
        row_size = tensor.size // tensor.shape[0]
        part = replace(tensor, shape=(high - low, *tensor.shape[1:]),
                       start=tensor.start + low * row_size, size=(high - low) * row_size)
        return self._load(part, (first, *rest))


class safe_open:
    """Opens a compressed safetensors file, and decodes each tensor only when it is asked for.

    Each tensor is writable and has memory of its own. Threads may share one open file.

    Args:
        filename: The compressed file.
        framework: "np" or "numpy" for NumPy arrays; "pt" or "torch" for PyTorch tensors.
        device: Where PyTorch tensors go.
        threads: How many decode one tensor, or 0 for all cores.

    Raises:
        HeaderError: The header is invalid, or its offsets and sizes do not match the data.
        hufflane.Error: The file is cut, damaged or not compressed. A damaged block raises this
            only when a tensor in it is read.
    """

    def __init__(self, filename: str | os.PathLike[str], framework: str = "np",
                 device: Any = "cpu", *, threads: int = 1) -> None:
        if framework not in ("np", "numpy", "pt", "torch", "pytorch"):
            raise ValueError(f'framework must be "np" or "pt", not {framework!r}')
        self._torch = framework not in ("np", "numpy")
        if not self._torch and device != "cpu":
            raise ValueError(f"NumPy arrays cannot be on device {device!r}")
        self._device = device
        with open(filename, "rb") as file:
            self._content: RangeReader | None = RangeReader(map_file(file) or file.read(), 0,
                                                            threads)
        self._header = read_header(self._content)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the file. The tensors that were read stay valid."""
        self._content = None

    def keys(self) -> list[str]:
        """Returns the tensors' names, sorted."""
        return sorted(self._header.tensors)

    def offset_keys(self) -> list[str]:
        """Returns the tensors' names in the order of their data, which is the fastest to read."""
        return list(self._header.tensors)

    def metadata(self) -> dict[str, str] | None:
        """Returns the header's free text, if it has any."""
        return None if self._header.metadata is None else dict(self._header.metadata)

    def get_tensor(self, name: str) -> Any:
        """Returns one tensor, or raises KeyError."""
        return self._load(self._find(name))

    def get_tensors(self) -> dict[str, Any]:
        """Returns every tensor by name."""
        return {name: self._load(tensor) for name, tensor in self._header.tensors.items()}

    def get_slice(self, name: str) -> TensorSlice:
        """Returns an object to index for a part of one tensor, or raises KeyError."""
        return TensorSlice(self._find(name), self._load)

    def _find(self, name: str) -> Tensor:
        if name not in self._header.tensors:
            raise KeyError(f"the file has no tensor {name!r}")
        return self._header.tensors[name]

    def _load(self, tensor: Tensor, index: Any = ...) -> Any:
        content = self._content
        if content is None:
            raise ValueError("the file is closed")
        memory = np.empty(tensor.size, np.uint8)
        content.read_into(tensor.start, memory.data)
        whole = (_as_torch if self._torch else _as_numpy)(tensor, memory)
        part = whole if index is ... else whole[index]
        # A view would keep the columns that were not asked for.
        if self._torch:
            return part.contiguous().to(self._device)
        return np.asarray(part, order="C")


def load_file(filename: str | os.PathLike[str], framework: str = "np", device: Any = "cpu", *,
              threads: int = 1) -> dict[str, Any]:
    """Returns every tensor of a compressed safetensors file by name. See `safe_open`."""
    with safe_open(filename, framework, device, threads=threads) as file:
        return file.get_tensors()
