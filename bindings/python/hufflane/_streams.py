"""The two directions of a compressed file, over any binary file object."""

import io
import operator
import os
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from . import _native
from ._arrays import Memory, row_major_pieces
from ._errors import Error
from ._hints import NO_HINTS, Hints
from ._options import Encoding
from ._ranges import RangeReader
from ._sources import in_order_reader, source_of

_PIECE = 256 << 10
# Enough input for several threads to have a block each.
_THREADED_PIECE = 8 << 20
# A file takes a few large writes faster than many small ones.
_CODED_PIECE = 3 << 20
# The most content that is decoded in one step. Signal handlers run between steps.
DECODING_STEP = 32 << 20


def piece_reader(file: Any, threads: int) -> Callable[[], bytes]:
    return in_order_reader(file, _PIECE if threads == 1 else _THREADED_PIECE)


def position_of(file: Any) -> int | None:
    """Returns where a file stands, or None if it cannot tell."""
    with suppress(AttributeError, OSError):
        position: int = file.tell()
        return position
    return None


class Reader(io.RawIOBase):
    """Reads in order until the first seek, and from then on through the index if it can.

    In order, a pipe works, and a cut or damaged file gives all that comes before the fault.
    """

    def __init__(self, file: Any, threads: int) -> None:
        self._file = file
        self._decoder = _native.Stream.decoder(threads)
        self._threads = threads
        self._next_piece = piece_reader(file, threads)
        self._origin = position_of(file)
        self._ranges: RangeReader | None = None
        self._index_tried = False
        self._start()

    def _start(self) -> None:
        self._position = 0
        self._input = memoryview(b"")
        self._step = _native.FLUSH
        self._step_done = True

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def close(self) -> None:
        self._ranges = None
        super().close()

    def readinto(self, buffer: Any, /) -> int:
        out = memoryview(buffer).cast("B")
        if self._ranges is not None:
            count = self._ranges.read_some(self._position, out)
        else:
            count = self._decode_next(out[:DECODING_STEP])
        self._position += count
        return count

    def readall(self) -> bytes:
        content = io.BytesIO()
        piece = memoryview(bytearray(4 * _PIECE if self._threads == 1 else _THREADED_PIECE))
        while count := self.readinto(piece):
            content.write(piece[:count])
        return content.getvalue()

    def _decode_next(self, out: memoryview) -> int:
        written = 0
        while out and not written:
            if self._step_done:
                if self._step == _native.FINISH:
                    break
                self._input = memoryview(self._next_piece())
                self._step = _native.FLUSH if self._input else _native.FINISH
                self._step_done = False
            taken, written, self._step_done = self._decoder.advance(self._input, out, self._step)
            self._input = self._input[taken:]
        return written

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """As in gzip, a position outside the content becomes the nearer end."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        offset = operator.index(offset) + (self._position if whence == io.SEEK_CUR else 0)
        if whence == io.SEEK_END or offset != self._position:
            self._try_index()
        if self._ranges is not None:
            offset += self._ranges.size if whence == io.SEEK_END else 0
            self._position = max(0, min(offset, self._ranges.size))
            return self._position
        if whence == io.SEEK_END:
            self._skip_to(1 << 64)
            offset += self._position
        if offset < self._position:
            self._rewind()
        self._skip_to(offset)
        return self._position

    def _try_index(self) -> None:
        if self._index_tried or self._origin is None:
            return
        position = self._file.tell()
        try:
            source = source_of(self._file, self._origin)
            # Without a sound index, or with a server that takes no ranges, it is read in order.
            # That meets any fault in its place.
            with suppress(Error, ValueError):
                self._ranges = None if source is None else RangeReader(source, self._threads)
        finally:
            if self._ranges is None and self._file.tell() != position:
                self._file.seek(position)
        self._index_tried = True

    def _rewind(self) -> None:
        if self._origin is None:
            raise io.UnsupportedOperation("cannot seek backward: the underlying file cannot seek")
        self._file.seek(self._origin)
        self._decoder.reset()
        self._start()

    def _skip_to(self, position: int) -> None:
        scratch = memoryview(bytearray(max(0, min(_PIECE, position - self._position))))
        while self._position < position and self.readinto(scratch[:position - self._position]):
            pass


class Writer:
    """Writes one frame."""

    def __init__(self, file: Any, encoding: Encoding, hints: Hints = NO_HINTS) -> None:
        self._file = file
        self._encoder = _native.Stream.encoder(hints, *encoding)
        # Signal handlers run between steps, so each must take a fraction of a second.
        self._step_size = (8 << 20 if encoding.level <= 6 else 1 << 20) * (
            encoding.threads or len(os.sched_getaffinity(0)))
        self._lock = threading.RLock()
        self._sound = True
        self.position = 0

    def write(self, memory: Memory) -> None:
        self._advance(row_major_pieces(memory), _native.CONTINUE)

    def end_block(self) -> None:
        self._advance([memoryview(b"")], _native.FLUSH)

    def flush(self) -> None:
        self.end_block()
        if hasattr(self._file, "flush"):
            self._file.flush()

    def finish(self) -> None:
        """After a failed write the frame gets no end, so that no reader takes it for whole."""
        with self._lock:
            if self._sound:
                self._advance([memoryview(b"")], _native.FINISH)
                self._sound = False

    def _advance(self, pieces: Iterable[memoryview], step: int) -> None:
        with self._lock:
            if not self._sound:
                raise OSError("the frame cannot go on: an earlier write did not complete")
            self._sound = False
            for piece in pieces:
                self._encode(piece, step)
            self._sound = True

    def _encode(self, data: memoryview, step: int) -> None:
        done = False
        while data or not done:
            taken, coded, done = self._encoder.advance_to_bytes(data[:self._step_size],
                                                                _CODED_PIECE, step)
            data = data[taken:]
            self.position += taken
            if coded:
                self._write_all(coded)

    def _write_all(self, piece: bytes) -> None:
        # Only a raw file may take less than it is given.
        if not isinstance(self._file, io.RawIOBase):
            self._file.write(piece)
            return
        while piece:
            count = self._file.write(piece)
            if not count:
                raise BlockingIOError("the underlying file takes no more data")
            piece = piece[count:]
