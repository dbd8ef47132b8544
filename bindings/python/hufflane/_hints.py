"""From the type and shape of an array, or from a description of plain bytes, to layout hints."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _native
from ._options import checked_integer
from ._packages import imported, required
from ._torch import foreign_type_name, numpy_type

if TYPE_CHECKING:
    import numpy as np

    from ._arrays import Memory

Hints: TypeAlias = tuple[int, int, int, int]
NO_HINTS: Hints = (0, 0, 0, 0)

_TYPE_NAME = re.compile("u?int(8|16|32|64)|float(16|32|64)|bfloat(16)")
_TYPE_CODE = re.compile("([<>=|]?)([iu][1248]|f[248])")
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
    name = foreign_type_name(dtype) or dtype.type.__name__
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


def _item_of(memory: Memory) -> _Item:
    if isinstance(memory, memoryview):
        return _format_item(memory.format, memory.itemsize)
    return _dtype_item(memory.dtype)


def hints_of(memory: Memory) -> Hints:
    # Types that differ only in their metadata are equal to the cache.
    if isinstance(memory, memoryview) or memory.dtype.metadata:
        return _native.hints_for(*_item_of(memory), memory.shape or ())
    return array_hints(memory.dtype, memory.shape)


def _described_item(dtype: Any) -> _Item:
    # The plain names need no NumPy, and "bfloat16" no ml_dtypes.
    if isinstance(dtype, str):
        if match := _TYPE_NAME.fullmatch(dtype):
            return _Item(match[0][0], int(match[1] or match[2] or match[3]) // 8)
        if match := _TYPE_CODE.fullmatch(dtype):
            return _Item(match[2][0], int(match[2][1]), 1, match[1] == ">")
    torch = imported("torch")
    if torch is not None and isinstance(dtype, torch.dtype):
        dtype = numpy_type(dtype)
    described = required("numpy", "numpy").dtype(dtype)
    if described.hasobject or described.itemsize == 0:
        raise TypeError(f"dtype must have a fixed size, which {described} has not")
    return _dtype_item(described)


def _described_shape(shape: int | Sequence[int], items: int) -> Sequence[int]:
    lengths = [checked_integer("each length of shape", length)
               for length in (shape if isinstance(shape, Iterable) else [shape])]
    if lengths.count(-1) == 1 and (others := -prod(lengths)) > 0:
        lengths[lengths.index(-1)] = items // others
    if prod(lengths) != items or min(lengths, default=0) < 0:
        raise ValueError(f"shape {shape} does not fit the data's {items} items")
    return lengths if items else (0,)


def described_hints(memory: Memory, dtype: Any, shape: int | Sequence[int] | None) -> Hints:
    """The hints for memory whose type or shape the caller has given in place of its own."""
    item = _item_of(memory) if dtype is None else _described_item(dtype)
    size = item.width * item.numbers
    items, excess = divmod(memory.nbytes, max(size, 1))
    if excess:
        raise ValueError(f"the data's {memory.nbytes} bytes are not whole items of dtype {dtype}")
    if shape is not None:
        return _native.hints_for(*item, _described_shape(shape, items))
    return _native.hints_for(*item, (memory.shape or ()) if size == memory.itemsize else (items,))
