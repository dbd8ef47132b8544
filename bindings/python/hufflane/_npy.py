"""Arrays that come back as arrays: an .npy file in a frame."""

from __future__ import annotations

import io
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ._arrays import Data, flat_bytes, readable
from ._errors import DataError, SizeError, TruncatedError
from ._hints import hints_of
from ._incremental import FrameDecoder
from ._npy_header import Header, header_bytes, read_header
from ._options import DEFAULT_FORMAT_VERSION, checked_encoding, checked_max_size, checked_threads
from ._packages import required
from ._ranges import RangeReader
from ._sources import File, MappedSource, mapped_source, using
from ._streams import DECODING_STEP, Writer, piece_reader, position_of

if TYPE_CHECKING:
    import numpy as np


def save(file: File, array: Data, *, level: int = 5, threads: int = 1,
         format_version: int = DEFAULT_FORMAT_VERSION) -> None:
    """Writes an array with its type and shape, as an .npy file in one frame.

    `load` reads it, and `hufflane -d` gives the file that `np.load` reads.

    Args:
        file: A path, to which no suffix is added, or a binary file object.
        array: An array or a PyTorch CPU tensor with any strides, or a buffer.
        level, threads, format_version: As in `compress`.

    Raises:
        TypeError: `array` holds Python objects, or would lose a value or its type. The file has
            not been touched.
    """
    encoding = checked_encoding(level, threads, True, format_version)
    data = required("numpy", "numpy").asarray(readable(array))
    fortran_order = data.flags.f_contiguous and not data.flags.c_contiguous
    header = header_bytes(Header(data.dtype, fortran_order, data.shape))
    data = data.T if fortran_order else data
    with using(file, "wb") as sink:
        writer = Writer(sink, encoding, hints_of(data))
        writer.write(memoryview(header))
        # The array's blocks are then those of `compress`, and decode straight into their places.
        writer.end_block()
        writer.write(data)
        writer.finish()


class _Content:
    """The content of a file in order, which looks past a frame's end only if more is asked for."""

    def __init__(self, file: Any, threads: int) -> None:
        self._file = file
        self._threads = threads
        self._next_piece = piece_reader(file, threads)
        origin = position_of(file)
        self._mapped = None if origin is None else mapped_source(file, origin)
        if self._mapped is not None:
            file.seek(self._mapped.size, io.SEEK_CUR)
        self._begin_frame(self._mapped.memory if self._mapped else memoryview(b""))

    def _begin_frame(self, data: memoryview) -> None:
        self._decoder = FrameDecoder(1 if self._mapped else self._threads)
        self._decoder.feed(data)
        self._frame = data[:len(data) - len(self._decoder.unused)]

    def _advance(self, out: memoryview) -> int:
        decoder = self._decoder
        if self._mapped and self._threads != 1 and decoder.content_left == len(out):
            # In a stream the threads would wait for each other after every few blocks.
            content = RangeReader(MappedSource(self._frame, 0), self._threads)
            content.read_into(content.size - len(out), out)
            decoder.ended = True
            return len(out)
        if decoder.needs_input:
            piece = self._next_piece()
            if not piece:
                raise TruncatedError("truncated data: the file ends inside a frame, or is empty")
            decoder.feed(memoryview(piece))
        return decoder.read_into(out[:DECODING_STEP])

    def _begin_next_frame(self) -> bool:
        rest = self._decoder.unused or memoryview(self._next_piece())
        if not rest or rest[0] == 0:
            return False
        self._begin_frame(rest)
        return True

    def read_into(self, out: memoryview) -> int:
        """Fills `out` as far as the content goes, and returns the count."""
        count = 0
        while count < len(out) and (not self._decoder.ended or self._begin_next_frame()):
            count += self._advance(out[count:])
        return count

    def read(self, size: int) -> bytes:
        out = memoryview(bytearray(size))
        return bytes(out[:self.read_into(out)])

    def end_frame(self) -> None:
        """Checks the frame's footer, and that no content comes before it."""
        while not self._decoder.ended:
            if self._advance(memoryview(bytearray(1))):
                raise DataError("trailing data: the content goes on after the array")

    def check_file_ends(self) -> None:
        rest = self._decoder.unused or memoryview(self._next_piece())
        while rest:
            if any(rest):
                raise DataError("trailing data after the array; for a file of several arrays, "
                                "open it and call load once for each")
            rest = memoryview(self._next_piece())

    def give_back_unused(self) -> None:
        """Leaves a file that can seek just after the frame."""
        position = position_of(self._file)
        if position is not None and self._decoder.unused:
            with suppress(AttributeError, OSError, ValueError):
                self._file.seek(position - len(self._decoder.unused))


def _cut_short(header: Header, size: int) -> TruncatedError:
    return TruncatedError(f"truncated data: the array has {size} of its {header.data_size} bytes")


def _allocated(header: Header, content: _Content) -> np.ndarray[Any, Any]:
    try:
        # Unlike empty(), this keeps strings of length 0.
        array: np.ndarray[Any, Any] = required("numpy", "numpy").ndarray(
            header.shape, header.dtype, order="F" if header.fortran_order else "C")
        return array
    except (MemoryError, OverflowError, ValueError) as error:
        # A header that claims too much is the data's fault, and not the machine's.
        size, scratch = 0, memoryview(bytearray(1 << 20))
        while count := content.read_into(scratch[:header.data_size - size]):
            size += count
        if size < header.data_size:
            raise _cut_short(header, size) from None
        if isinstance(error, MemoryError):
            raise
        raise DataError(f"the .npy header is invalid: {error}") from None


def _read_array(content: _Content, max_size: int | None) -> np.ndarray[Any, Any]:
    header = read_header(content.read)
    if max_size is not None and header.data_size > max_size:
        raise SizeError(f"the array has {header.data_size} bytes, more than max_size ({max_size})")
    array = _allocated(header, content)
    size = content.read_into(flat_bytes(array.T if header.fortran_order else array))
    if size < header.data_size:
        raise _cut_short(header, size)
    content.end_frame()
    return array


def load(file: File, *, max_size: int | None = None, threads: int = 1) -> np.ndarray[Any, Any]:
    """Returns the array that `save` wrote, or that of any compressed .npy file. It never unpickles.

    Args:
        file: A path, or a binary file object. One that can seek is left just after the array, where
            another may follow.
        max_size: The most bytes that the array may have, checked before it is allocated.
        threads: How many to use, or 0 for all cores.

    Raises:
        DataError: The file is damaged, or its content is not an .npy file of a fixed-size type.
        TruncatedError: The file or the array ends early.
        SizeError: The array exceeds `max_size`.
    """
    max_size, threads = checked_max_size(max_size), checked_threads(threads)
    with using(file, "rb") as source:
        content = _Content(source, threads)
        array = _read_array(content, max_size)
        if source is file:
            content.give_back_unused()
        else:
            content.check_file_ends()
        return array
