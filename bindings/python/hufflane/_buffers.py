"""One-shot calls on buffers and arrays."""

from collections.abc import Sequence
from typing import TypeVar, overload

from . import _native
from ._arrays import Data, fill, readable
from ._hints import described_hints, hints_of
from ._options import DEFAULT_FORMAT_VERSION, checked_encoding, checked_max_size, checked_threads

_Out = TypeVar("_Out", bound=Data)


def compress(data: Data, *, level: int = 5, threads: int = 1, checksum: bool = True,
             dtype: object = None, shape: int | Sequence[int] | None = None,
             format_version: int = DEFAULT_FORMAT_VERSION) -> bytes:
    """Compresses a buffer or an array into one frame.

    The frame's content is the array's bytes in row-major order, as from `data.tobytes()`. The type
    and the shape guide the coder but are not stored. `data` is neither copied nor changed.

    Args:
        data: Any buffer, or an array or a PyTorch CPU tensor with any strides.
        level: From 1 (fastest) to 9 (smallest).
        threads: How many to use, or 0 for all cores. It never changes the result.
        checksum: Whether each block carries a checksum.
        dtype: What the bytes hold, in place of the data's own type: a type of NumPy or PyTorch,
            or a name such as "bfloat16". It only guides the coder, and converts nothing.
        shape: Likewise their shape. One length may be -1.
        format_version: 3, or 2 or 1 for readers that have release 1.1 or 1.0.

    Raises:
        TypeError: `data` is no buffer, holds Python objects, or would lose a value as an array.
        ValueError: An option is out of range, or `dtype` and `shape` do not fit the data.
    """
    encoding = checked_encoding(level, threads, checksum, format_version)
    memory = readable(data)
    described = dtype is not None or shape is not None
    hints = described_hints(memory, dtype, shape) if described else hints_of(memory)
    return _native.compress(memory, hints, *encoding)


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
        out: A writable buffer, array or tensor of exactly the content's size, to fill in row-major
            order. If a block turns out to be damaged, its contents are unspecified.
        max_size: The largest content to accept, checked before anything is allocated. Set it for
            data that you do not trust: a kilobyte can hold tens of megabytes.
        threads: How many to use, or 0 for all cores.

    Raises:
        DataError: `data` is damaged, or is not hufflane's.
        TruncatedError: `data` ends early.
        SizeError: The content exceeds `max_size`, or is not the size of `out`.
    """
    max_size, threads = checked_max_size(max_size), checked_threads(threads)
    frames = data if type(data) is bytes else readable(data)
    if out is None:
        return _native.decompress(frames, max_size, threads)
    fill(out, lambda memory: _native.decompress_into(frames, memory, max_size, threads))
    return out


def content_size(frame: Data) -> int:
    """Returns the size of the content of one or more joined frames, without decoding them.

    Raises:
        DataError: The headers are damaged, or are not hufflane's.
        TruncatedError: `frame` ends early.
    """
    return _native.content_size(readable(frame))
