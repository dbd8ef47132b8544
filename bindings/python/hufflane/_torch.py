"""The memory of PyTorch's tensors, as NumPy arrays.

PyTorch's own conversion refuses bfloat16, float8 and tensors that need gradients, and works only
with the NumPy that it was built for.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from ._packages import imported, required

if TYPE_CHECKING:
    import numpy as np

_SHARED_NAMES = {"bool", "float16", "float32", "float64", "complex64", "complex128",
                 *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))}
_STANDS_FOR = "hufflane.stands_for"


def is_tensor(data: object) -> bool:
    torch = imported("torch")
    return torch is not None and isinstance(data, torch.Tensor)


def numpy_type(torch_type: Any) -> np.dtype[Any]:
    """Returns NumPy's type of the same name, or else integers of that size that bear the name."""
    numpy, name = required("numpy", "numpy"), str(torch_type).removeprefix("torch.")
    if name in _SHARED_NAMES:
        return cast("np.dtype[Any]", numpy.dtype(name))
    size = imported("torch").empty(0, dtype=torch_type).element_size()
    return cast("np.dtype[Any]", numpy.dtype(f"u{size}", metadata={_STANDS_FOR: name}))


def foreign_type_name(dtype: np.dtype[Any]) -> str | None:
    """Returns the name of a type that NumPy itself lacks, such as "bfloat16"."""
    if dtype.type.__module__.startswith("ml_dtypes"):
        return str(dtype.type.__name__)
    return dtype.metadata.get(_STANDS_FOR) if dtype.metadata else None


class _Exported:
    """Keeps a tensor alive for as long as the array that views it."""

    def __init__(self, tensor: Any, dtype: np.dtype[Any]) -> None:
        # Detached, it keeps this memory even if the original is given other.
        self._tensor = tensor.detach()
        self.__array_interface__ = {
            "version": 3, "data": (tensor.data_ptr(), False), "typestr": dtype.str,
            "shape": tuple(tensor.shape),
            "strides": tuple(stride * dtype.itemsize for stride in tensor.stride())}


def _check_plain(tensor: Any) -> None:
    if tensor.device.type != "cpu":
        raise TypeError(f"the tensor is on device {tensor.device}; pass tensor.cpu()")
    if tensor.is_quantized:
        raise TypeError("a quantized tensor would lose its scale; pass tensor.int_repr()")
    if tensor.layout != imported("torch").strided or tensor.is_nested:
        raise TypeError("the tensor is sparse or nested; pass a dense one")
    if tensor.is_conj() or tensor.is_neg():
        raise TypeError("the tensor is a conjugated or negated view, which cannot be filled")
    if tensor.numel() and not tensor.data_ptr():
        raise TypeError(f"this {type(tensor).__name__} has no memory of its own")


def tensor_memory(tensor: Any) -> np.ndarray[Any, Any]:
    _check_plain(tensor)
    numpy, dtype = required("numpy", "numpy"), numpy_type(tensor.dtype)
    memory: np.ndarray[Any, Any] = (numpy.asarray(_Exported(tensor, dtype)).view(dtype)
                                    if tensor.numel() else numpy.empty(tuple(tensor.shape), dtype))
    return memory
