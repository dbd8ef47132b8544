"""Arrays to be filled, whose items do not own all the bytes that they span."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, Any

from ._packages import imported

if TYPE_CHECKING:
    import numpy as np


@lru_cache(maxsize=256)
def _bytes_in_fields(dtype: np.dtype[Any]) -> int:
    if dtype.subdtype is not None:
        return _bytes_in_fields(dtype.subdtype[0]) * prod(dtype.subdtype[1])
    if dtype.names is None:
        return dtype.itemsize
    return sum(_bytes_in_fields(dtype[name]) for name in dtype.names)


def _arrays_behind(memory: Any) -> Iterator[np.ndarray[Any, Any]]:
    """The memory itself, then what it is a view of, as far as those are arrays."""
    numpy = imported("numpy")
    while numpy is not None and isinstance(memory, (memoryview, numpy.ndarray)):
        if isinstance(memory, memoryview):
            memory = memory.obj
        else:
            yield memory
            memory = memory.base


def _field_types(dtype: np.dtype[Any]) -> Iterator[np.dtype[Any]]:
    yield dtype
    for name in dtype.names or ():
        yield from _field_types(dtype[name].base)


def has_foreign_gaps(memory: memoryview | np.ndarray[Any, Any]) -> bool:
    """Whether the bytes between its fields may be another's, so that they must not be written.

    Raises TypeError where they are known to be other fields, as in `records[["x", "z"]]`.
    """
    is_records = "T{" in memory.format if isinstance(memory, memoryview) else memory.dtype.names
    arrays = list(_arrays_behind(memory)) if is_records else []
    if not arrays or _bytes_in_fields(arrays[0].dtype) >= arrays[0].itemsize:
        return False
    own, owner = arrays[0].dtype, arrays[-1]
    if owner.dtype.names is not None and own not in _field_types(owner.dtype):
        raise TypeError("out has only some fields of its records, and the others would be "
                        "overwritten; fill an array of its own, and assign that")
    return owner.dtype.names is None or owner.base is not None


def check_items_apart(memory: memoryview | np.ndarray[Any, Any]) -> None:
    """Refuses items that share their memory, as those of a broadcast array do."""
    axes = [(length, abs(stride)) for length, stride
            in zip(memory.shape or (), memory.strides or ()) if length > 1]
    extent = memory.itemsize + sum((length - 1) * stride for length, stride in axes)
    if memory.nbytes and (extent < memory.nbytes or any(stride == 0 for _, stride in axes)):
        raise TypeError("the items of out overlap, so it cannot hold the content")
