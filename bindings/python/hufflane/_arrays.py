"""Buffers and arrays as the codec sees them: memory without pointers."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar

from ._conversion import exact_array, without_mask
from ._hints import hints_of as hints_of  # noqa: F401
from ._packages import imported
from ._targets import check_items_apart, has_foreign_gaps
from ._torch import is_tensor, tensor_memory

if TYPE_CHECKING:
    import numpy as np


class _Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _Array(Protocol):
    def __array__(self) -> Any: ...


Data: TypeAlias = _Buffer | _Array
Memory: TypeAlias = "memoryview | np.ndarray[Any, Any]"
_Result = TypeVar("_Result")

_HOLDS_OBJECTS = "an array of Python objects holds only pointers; convert it to a fixed-size type"
_FIELD_NAME = re.compile(":[^:]*:")


def _is_array(data: object) -> bool:
    numpy = imported("numpy")
    return numpy is not None and isinstance(data, numpy.ndarray)


def _memory_of(data: Any) -> Memory:
    if _is_array(data):
        array: np.ndarray[Any, Any] = data
        if array.dtype.hasobject:
            raise TypeError(_HOLDS_OBJECTS)
        return array if type(array) is imported("numpy").ndarray else without_mask(array)
    view = memoryview(data)
    if "O" in view.format and "O" in _FIELD_NAME.sub("", view.format):
        raise TypeError(_HOLDS_OBJECTS)
    return view


def readable(data: Any) -> Memory:
    """Returns the memory of a buffer, or of what converts to an array with the same values."""
    if type(data) is bytes:
        return memoryview(data)
    if hasattr(data, "__array__") and not _is_array(data):
        if is_tensor(data):
            return tensor_memory(data.resolve_conj().resolve_neg())
        if imported("numpy") is not None:
            # As an array, NumPy's empty string would become one zero character.
            data = b"" if isinstance(data, (bytes, str)) and not data else exact_array(data)
    return _memory_of(data)


def fill(out: Any, write: Callable[[Memory], _Result]) -> _Result:
    """Lets `write` fill the memory of `out`, or a stand-in if that would change anything else."""
    memory = tensor_memory(out) if is_tensor(out) else _memory_of(out)
    if isinstance(memory, memoryview):
        read_only, contiguous = memory.readonly, memory.contiguous
    else:
        read_only, contiguous = not memory.flags.writeable, memory.flags.forc
    if read_only:
        raise TypeError("out is read-only")
    if not contiguous:
        check_items_apart(memory)
    if not has_foreign_gaps(memory):
        return write(memory)
    records = imported("numpy").asarray(memory)
    stand_in = records.copy("C")
    result = write(stand_in)
    # NumPy assigns field by field.
    records[...] = stand_in
    return result


def flat_bytes(memory: Memory) -> memoryview:
    """Returns the bytes in row-major order. They are a copy only if they lie otherwise."""
    if memory.nbytes == 0:
        return memoryview(b"")
    if not isinstance(memory, memoryview):
        return memory.ravel().view("B").data
    return memory.cast("B") if memory.c_contiguous else memoryview(memory.tobytes())


def row_major_pieces(memory: Memory) -> Iterator[memoryview]:
    """Yields the bytes in row-major order, and copies only a little of a strided array at once."""
    most = 1 << 20
    if (isinstance(memory, memoryview) or memory.flags.c_contiguous or memory.nbytes <= most
            or memory.size == 1):
        yield flat_bytes(memory)
        return
    rows = most // (memory.nbytes // len(memory))
    for start in range(0, len(memory), max(rows, 1)):
        yield from row_major_pieces(memory[start:start + rows] if rows else memory[start, ...])
