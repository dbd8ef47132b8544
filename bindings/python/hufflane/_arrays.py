"""Buffers and arrays as the codec sees them: memory without pointers, and layout hints."""

from __future__ import annotations

import re
import sys
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

from . import _native

if TYPE_CHECKING:
    import numpy as np


class _Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _Array(Protocol):
    def __array__(self) -> Any: ...


Data: TypeAlias = _Buffer | _Array
Hints: TypeAlias = tuple[int, int, int, int]
NO_HINTS: Hints = (0, 0, 0, 0)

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


def hints_of(memory: memoryview | np.ndarray[Any, Any]) -> Hints:
    if isinstance(memory, memoryview):
        return _native.hints_for(*_format_item(memory.format, memory.itemsize), memory.shape or ())
    return array_hints(memory.dtype, memory.shape)


def _memory_of(data: Any) -> memoryview | np.ndarray[Any, Any]:
    # Whoever has an array has imported NumPy.
    numpy = sys.modules.get("numpy")
    if numpy is not None and isinstance(data, numpy.ndarray):
        array: np.ndarray[Any, Any] = numpy.asarray(data)
        if array.dtype.hasobject:
            raise TypeError(_HOLDS_OBJECTS)
        return array
    view = memoryview(data)
    if "O" in view.format and "O" in _FIELD_NAME.sub("", view.format):
        raise TypeError(_HOLDS_OBJECTS)
    return view


def readable(data: Any) -> memoryview | np.ndarray[Any, Any]:
    """Returns the memory of a buffer, or of what converts to an array, such as a tensor."""
    numpy = sys.modules.get("numpy")
    if numpy is not None and hasattr(data, "__array__"):
        data = numpy.asarray(data)
    return _memory_of(data)


def writable(out: Any) -> memoryview | np.ndarray[Any, Any]:
    memory = _memory_of(out)
    if memory.readonly if isinstance(memory, memoryview) else not memory.flags.writeable:
        raise TypeError("out is read-only")
    return memory


def flat_bytes(data: Any) -> memoryview:
    """Returns the bytes in row-major order. They are a copy only if they lie otherwise."""
    memory = readable(data)
    if memory.nbytes == 0:
        return memoryview(b"")
    if not isinstance(memory, memoryview):
        return memory.ravel().view("B").data
    return memory.cast("B") if memory.c_contiguous else memoryview(memory.tobytes())
