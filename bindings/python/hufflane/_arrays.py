"""Buffers and arrays as the codec sees them: memory without pointers, and layout hints."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias, TypeVar

from . import _native
from ._conversion import exact_array, without_mask
from ._packages import imported
from ._targets import check_items_apart, has_foreign_gaps

if TYPE_CHECKING:
    import numpy as np


class _Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _Array(Protocol):
    def __array__(self) -> Any: ...


Data: TypeAlias = _Buffer | _Array
Memory: TypeAlias = "memoryview | np.ndarray[Any, Any]"
Hints: TypeAlias = tuple[int, int, int, int]
NO_HINTS: Hints = (0, 0, 0, 0)
_Result = TypeVar("_Result")

_HOLDS_OBJECTS = "an array of Python objects holds only pointers; convert it to a fixed-size type"
_FIELD_NAME = re.compile(":[^:]*:")
_NUMBER_FORMAT = re.compile("([@=<>!]?)(Z?)([a-zA-Z?])")
_FORMAT_KINDS = {code: kind for kind, codes in (("i", "bhilqn"), ("u", "BHILQN?cuw"), ("f", "efd"))
                 for code in codes}


class _Item(NamedTuple):
    """The arguments of _native.hints_for that describe one item."""

    kind: str
    width: int
    numbers: int = 1
    big_endian: bool = False


def _opaque(size: int) -> _Item:
    return _Item("V", 1, size)


def _structured_item(dtype: np.dtype[Any]) -> _Item:
    """Fields of one type without padding, such as x, y and z, are a run of numbers."""
    fields = [_dtype_item(dtype[name]) for name in dtype.names or ()]
    if len({field._replace(numbers=1) for field in fields}) == 1:
        run = fields[0]._replace(numbers=sum(field.numbers for field in fields))
        if run.width * run.numbers == dtype.itemsize:
            return run
    return _opaque(dtype.itemsize)


def _dtype_item(dtype: np.dtype[Any]) -> _Item:
    if dtype.subdtype is not None:
        base, shape = dtype.subdtype
        item = _dtype_item(base)
        return item._replace(numbers=item.numbers * prod(shape))
    if dtype.names is not None:
        return _structured_item(dtype)
    size, big_endian = dtype.itemsize, dtype.byteorder == ">"
    # The types of ml_dtypes have no kind of their own, so they go by name.
    name = dtype.type.__name__
    if name in ("bfloat16", "bcomplex32"):
        return _Item("b", 2, size // 2, big_endian)
    if dtype.kind == "c" or name == "complex32":
        return _Item("f", size // 2, 2, big_endian)
    if dtype.kind == "U":
        return _Item("u", 4, size // 4, big_endian)
    if dtype.kind in "iufmM":
        return _Item("i" if dtype.kind in "mM" else dtype.kind, size, 1, big_endian)
    return _Item("u", 1) if size == 1 else _opaque(size)


def _format_item(code: str, size: int) -> _Item:
    match = _NUMBER_FORMAT.fullmatch(code)
    if match is None or match[3] not in _FORMAT_KINDS:
        return _opaque(size)
    numbers = 2 if match[2] else 1
    return _Item(_FORMAT_KINDS[match[3]], size // numbers, numbers, match[1] in (">", "!"))


@lru_cache(maxsize=256)
def array_hints(dtype: np.dtype[Any], shape: tuple[int, ...]) -> Hints:
    return _native.hints_for(*_dtype_item(dtype), shape)


def hints_of(memory: Memory) -> Hints:
    if isinstance(memory, memoryview):
        return _native.hints_for(*_format_item(memory.format, memory.itemsize), memory.shape or ())
    return array_hints(memory.dtype, memory.shape)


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
    if hasattr(data, "__array__") and not _is_array(data) and imported("numpy") is not None:
        # As an array, NumPy's empty string would become one zero character.
        data = b"" if isinstance(data, (bytes, str)) and not data else exact_array(data)
    return _memory_of(data)


def fill(out: Any, write: Callable[[Memory], _Result]) -> _Result:
    """Lets `write` fill the memory of `out`, or a stand-in if that would change anything else."""
    memory = _memory_of(out)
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


def flat_bytes(data: Any) -> memoryview:
    """Returns the bytes in row-major order. They are a copy only if they lie otherwise."""
    memory = readable(data)
    if memory.nbytes == 0:
        return memoryview(b"")
    if not isinstance(memory, memoryview):
        return memory.ravel().view("B").data
    return memory.cast("B") if memory.c_contiguous else memoryview(memory.tobytes())
