"""Saves and loads compressed safetensors files, with the safetensors package's interface."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Self

from ._arrays import Data, Memory, flat_bytes, readable
from ._checkpoints import open_checkpoint
from ._errors import needs_extra
from ._hints import hints_of
from ._options import DEFAULT_FORMAT_VERSION, checked_encoding, checked_threads
from ._packages import required
from ._sources import File, using
from ._streams import Writer
from ._tensor_header import TENSOR_TYPES, HeaderError, Tensor, header_bytes
from ._torch import foreign_type_name

with needs_extra("safetensors"):
    import numpy as np

__all__ = ["HeaderError", "TensorSlice", "load_file", "safe_open", "save_file"]

_TYPE_CODES = {each.name: code for code, each in TENSOR_TYPES.items() if each.name is not None}


def _type_name(tensor: Tensor) -> str:
    name = TENSOR_TYPES[tensor.dtype].name
    if name is None:
        raise TypeError(f"tensor {tensor.name!r}: the packed type {tensor.dtype} is not supported")
    return name


def _empty_array(tensor: Tensor) -> Any:
    name = _type_name(tensor)
    narrow = name.startswith(("bfloat", "float8"))
    return np.empty(tensor.shape,
                    getattr(required("ml_dtypes", "safetensors"), name) if narrow else name)


def _empty_torch_tensor(tensor: Tensor) -> Any:
    import torch

    dtype = getattr(torch, _type_name(tensor), None)
    if dtype is None:
        raise TypeError(f"tensor {tensor.name!r}: this PyTorch has no type for {tensor.dtype}")
    return torch.empty(tensor.shape, dtype=dtype, device="cpu")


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
        filename: The compressed file, as a path or an open file object. For a sharded checkpoint,
            the path of its index, whose name ends in ".json" or ".json.hfl".
        framework: "np" or "numpy" for NumPy arrays; "pt" or "torch" for PyTorch tensors.
        device: Where PyTorch tensors go. None is the CPU.
        threads: How many decode one tensor, or 0 for all cores.

    Raises:
        HeaderError: The header is invalid, or its offsets and sizes do not match the data.
        hufflane.Error: The file is cut, damaged or not compressed. A damaged block raises this
            only when a tensor in it is read.
    """

    def __init__(self, filename: File, framework: str = "np", device: Any = "cpu", *,
                 threads: int = 1) -> None:
        if framework not in ("np", "numpy", "pt", "torch", "pytorch"):
            raise ValueError(f'framework must be "np" or "pt", not {framework!r}')
        self._torch = framework not in ("np", "numpy")
        self._device = "cpu" if device is None else device
        if not self._torch and self._device != "cpu":
            raise ValueError(f"NumPy arrays cannot be on device {device!r}")
        self._checkpoint = open_checkpoint(filename, checked_threads(threads))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Lets go of the file. The tensors that were read stay valid."""
        self._checkpoint.contents.clear()

    def keys(self) -> list[str]:
        """Returns the tensors' names, sorted."""
        return sorted(self._checkpoint.tensors)

    def offset_keys(self) -> list[str]:
        """Returns the tensors' names in the order of their data, which is the fastest to read."""
        return list(self._checkpoint.tensors)

    def metadata(self) -> dict[str, str] | None:
        """Returns the header's free text, if it has any."""
        metadata = self._checkpoint.metadata
        return None if metadata is None else dict(metadata)

    def get_tensor(self, name: str) -> Any:
        """Returns one tensor, or raises KeyError."""
        return self._load(self._find(name))

    def get_tensors(self) -> dict[str, Any]:
        """Returns every tensor by name."""
        return {name: self._load(tensor) for name, tensor in self._checkpoint.tensors.items()}

    def get_slice(self, name: str) -> TensorSlice:
        """Returns an object to index for a part of one tensor, or raises KeyError."""
        return TensorSlice(self._find(name), self._load)

    def _find(self, name: str) -> Tensor:
        if name not in self._checkpoint.tensors:
            raise KeyError(f"the file has no tensor {name!r}")
        return self._checkpoint.tensors[name]

    def _load(self, tensor: Tensor, index: Any = ...) -> Any:
        content = self._checkpoint.contents.get(tensor.name)
        if content is None:
            raise ValueError("the file is closed")
        whole = (_empty_torch_tensor if self._torch else _empty_array)(tensor)
        content.read_into(tensor.start, flat_bytes(readable(whole)))
        part = whole if index is ... else whole[index]
        # A view would keep the columns that were not asked for.
        if self._torch:
            return part.contiguous().to(self._device)
        return np.asarray(part, order="C")


def load_file(filename: File, framework: str = "np", device: Any = "cpu", *,
              threads: int = 1) -> dict[str, Any]:
    """Returns every tensor of a compressed safetensors file by name. See `safe_open`."""
    with safe_open(filename, framework, device, threads=threads) as file:
        return file.get_tensors()


def _stored_form(name: object, data: Data) -> tuple[str, np.ndarray[Any, Any]]:
    """Returns the header's code for a tensor's type, and its memory in the format's byte order."""
    if not isinstance(name, str) or name == "__metadata__":
        raise ValueError(f"{name!r} cannot be the name of a tensor")
    try:
        array = np.asarray(readable(data))
    except TypeError as error:
        raise TypeError(f"tensor {name!r}: {error}") from None
    code = _TYPE_CODES.get(foreign_type_name(array.dtype) or array.dtype.name)
    if code is None:
        raise TypeError(f"tensor {name!r}: safetensors has no type for "
                        f"{foreign_type_name(array.dtype) or array.dtype}")
    return code, array if array.dtype.isnative else array.astype(array.dtype.newbyteorder("<"))


def save_file(tensors: Mapping[str, Data], filename: File,
              metadata: Mapping[str, str] | None = None, *, level: int = 5, threads: int = 1,
              format_version: int = DEFAULT_FORMAT_VERSION) -> None:
    """Writes a compressed safetensors file, with each tensor coded by its own type and shape.

    `hufflane -d` gives the file that the safetensors package reads. Tensors may have any strides,
    and those that share memory are each stored whole.

    Args:
        tensors: NumPy arrays or PyTorch CPU tensors, by name.
        filename: A path, or a binary file object.
        metadata: Free text for the header.
        level, threads, format_version: As in `compress`.
    """
    encoding = checked_encoding(level, threads, True, format_version)
    if metadata is not None and not all(
            isinstance(text, str) for pair in metadata.items() for text in pair):
        raise TypeError("metadata must map strings to strings")
    forms = {name: _stored_form(name, data) for name, data in tensors.items()}
    codes, placed, end = list(TENSOR_TYPES), [], 0
    for name in sorted(forms, key=lambda name: (codes.index(forms[name][0]), name)):
        code, array = forms[name]
        placed.append(Tensor(name, code, array.shape, end, array.nbytes))
        end += array.nbytes
    pieces: list[Memory] = [memoryview(header_bytes(placed, metadata))]
    pieces += [forms[tensor.name][1] for tensor in placed if tensor.size]
    with using(filename, "wb") as sink:
        # A frame has one set of hints, so each tensor gets a frame.
        for memory in pieces:
            writer = Writer(sink, encoding, hints_of(memory))
            writer.write(memory)
            writer.finish()
