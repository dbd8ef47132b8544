"""One-shot calls on buffers and arrays."""

import operator
import sys
from typing import TypeVar, overload

from . import _native
from ._arrays import Data, fill, hints_of, readable

_Out = TypeVar("_Out", bound=Data)


def compress(data: Data, *, level: int = 5, threads: int = 1, checksum: bool = True) -> bytes:
    """Compresses a buffer or an array into one frame.

    The frame's content is the array's bytes in row-major order, as from `data.tobytes()`. The type
    and the shape guide the coder but are not stored. `data` is neither copied nor changed.

    Args:
        data: Any buffer, or an array with any strides.
        level: From 1 (fastest) to 9 (smallest).
        threads: How many to use, or 0 for all cores. It never changes the result.
        checksum: Whether each block carries a checksum.

    Raises:
        TypeError: `data` is no buffer, holds Python objects, or would lose a value as an array.
        ValueError: `level` or `threads` is out of range.
    """
    memory = readable(data)
    return _native.compress(memory, hints_of(memory), level, threads, bool(checksum))


@overload
def decompress(data: Data, *, out: None = None, max_size: int | None = None,
               threads: int = 1) -> bytes: ...


@overload
def decompress(data: Data, *, out: _Out, max_size: int | None = None, threads: int = 1) -> _Out: ...


def decompress(data: Data, *, out: Data | None = None, max_size: int | None = None,
               threads: int = 1) -> Data:
    """Decompresses one or more joined frames, and returns the content as bytes, or `out`.

    Args:
        data: The frames.
        out: A writable buffer or array of exactly the content's size, to fill in row-major order.
            If a block turns out to be damaged, its contents are unspecified.
        max_size: The largest content to accept, checked before anything is allocated. Set it for
            data that you do not trust: a kilobyte can hold tens of megabytes.
        threads: How many to use, or 0 for all cores.

    Raises:
        DataError: `data` is damaged, or is not hufflane's.
        TruncatedError: `data` ends early.
        SizeError: The content exceeds `max_size`, or is not the size of `out`.
    """
    if max_size is not None:
        max_size = min(operator.index(max_size), sys.maxsize)
        if max_size < 0:
            raise ValueError("max_size must not be negative")
    frames = data if type(data) is bytes else readable(data)
    if out is None:
        return _native.decompress(frames, max_size, threads)
    fill(out, lambda memory: _native.decompress_into(frames, memory, max_size, threads))
    return out


def checked_options(level: object, checksum: object) -> tuple[int, bool]:
    """Validates what a codec will store as its configuration, before any chunk is written."""
    if isinstance(level, bool) or not hasattr(level, "__index__"):
        raise TypeError(f"level must be an integer, not {level!r}")
    if not 1 <= operator.index(level) <= 9:
        raise ValueError(f"level must be from 1 to 9, not {level}")
    if checksum not in (True, False):
        raise TypeError(f"checksum must be True or False, not {checksum!r}")
    return operator.index(level), bool(checksum)
