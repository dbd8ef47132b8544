"""Coding piece by piece, with the interface of the standard library's lzma and compression.zstd."""

import threading
from typing import Final, NoReturn

from . import _native
from ._arrays import Data, flat_bytes, readable
from ._errors import DataError
from ._options import (DEFAULT_FORMAT_VERSION, DEFAULT_LEVEL, checked_encoding, checked_integer,
                       checked_threads)
from ._streams import Writer


class _Pieces(list[bytes]):
    """A file that collects what is written to it."""

    write = list.append


class Compressor:
    """Compresses data that comes in pieces. The results of all its calls, joined, are the frames.

    Without a flush they are the bytes that `compress` gives for plain bytes. Once a frame has been
    ended, more data begins another.

    Args:
        level, threads, checksum, format_version: As in `compress`. A level of None is the default.

    Attributes:
        last_mode: The mode of the last call; at first FLUSH_FRAME.
    """

    CONTINUE: Final = _native.CONTINUE
    """Data may be held back until a block is full."""
    FLUSH_BLOCK: Final = _native.FLUSH
    """Ends the block, so that the results so far decompress to all the data so far."""
    FLUSH_FRAME: Final = _native.FINISH
    """Ends the frame."""

    def __init__(self, level: int | None = DEFAULT_LEVEL, *, threads: int = 1,
                 checksum: bool = True, format_version: int = DEFAULT_FORMAT_VERSION) -> None:
        self._encoding = checked_encoding(DEFAULT_LEVEL if level is None else level, threads,
                                          checksum, format_version)
        self._lock = threading.RLock()
        self._pieces = _Pieces()
        self._writer: Writer | None = None
        self._pledged_size: int | None = None
        self.last_mode: int = self.FLUSH_FRAME

    def __reduce__(self) -> NoReturn:
        raise TypeError("cannot pickle a Compressor")

    def compress(self, data: Data, mode: int = CONTINUE) -> bytes:
        """Takes a buffer or an array, and returns what is ready, which may be nothing."""
        if checked_integer("mode", mode) not in (self.CONTINUE, self.FLUSH_BLOCK, self.FLUSH_FRAME):
            raise ValueError("mode must be Compressor.CONTINUE, FLUSH_BLOCK or FLUSH_FRAME")
        memory = readable(data)
        with self._lock:
            writer = self._writer = self._writer or Writer(self._pieces, self._encoding)
            self._check_pledge(writer.position + memory.nbytes, mode == self.FLUSH_FRAME)
            writer.write(memory)
            if mode == self.FLUSH_BLOCK:
                writer.end_block()
            elif mode == self.FLUSH_FRAME:
                writer.finish()
                self._writer = self._pledged_size = None
            self.last_mode = mode
            ready = b"".join(self._pieces)
            self._pieces.clear()
            return ready

    def flush(self, mode: int = FLUSH_FRAME) -> bytes:
        """Ends the frame, or only the block, and returns all that was held back."""
        if checked_integer("mode", mode) not in (self.FLUSH_BLOCK, self.FLUSH_FRAME):
            raise ValueError("mode must be Compressor.FLUSH_BLOCK or FLUSH_FRAME")
        return self.compress(b"", mode)

    def set_pledged_input_size(self, size: int | None, /) -> None:
        """Makes it a ValueError to give the next frame another size. Frames always record it."""
        if size is not None and checked_integer("size", size) < 0:
            raise ValueError("size must not be negative")
        with self._lock:
            if self.last_mode != self.FLUSH_FRAME:
                raise ValueError("a size can only be pledged before a frame begins")
            self._pledged_size = size

    def _check_pledge(self, size: int, final: bool) -> None:
        pledged = self._pledged_size
        if pledged is not None and (size != pledged if final else size > pledged):
            raise ValueError(f"the frame would have {size} bytes, but {pledged} were pledged")


class FrameDecoder:
    """Decodes one frame, from input that stays unchanged until it has been used."""

    def __init__(self, threads: int) -> None:
        self._stream = _native.Stream.decoder(threads)
        self._scanner = _native.FrameScanner()
        self._input = memoryview(b"")
        self._given = 0
        self.unused = memoryview(b"")
        self.needs_input = True
        self.ended = False

    @property
    def content_left(self) -> int | None:
        """Known once the whole frame has been fed, and its footer agrees with its blocks."""
        return self._scanner.content_size - self._given if self._scanner.ended else None

    def feed(self, data: memoryview) -> None:
        if not data:
            return
        self.needs_input = False
        count = self._scanner.scan(data)
        self._input = _joined(self._input, data[:count])
        self.unused = _joined(self.unused, data[count:])

    def copy_input(self) -> None:
        """Lets go of any input that its owner could change."""
        self._input, self.unused = (view if isinstance(view.obj, bytes) else memoryview(bytes(view))
                                    for view in (self._input, self.unused))

    def read(self, most: int) -> bytes:
        ready = self._scanner.content_size - self._given
        taken, content, done = self._stream.advance_to_bytes(
            self._input, ready if most < 0 else min(most, ready), _native.FLUSH)
        self._advanced(taken, len(content), done)
        return content

    def read_into(self, out: memoryview) -> int:
        taken, written, done = self._stream.advance(self._input, out, _native.FLUSH)
        self._advanced(taken, written, done)
        return written

    def _advanced(self, taken: int, written: int, done: bool) -> None:
        self._input = self._input[taken:]
        self._given += written
        self.ended = done and self._scanner.ended
        self.needs_input = done and not self.ended


def _joined(first: memoryview, second: memoryview) -> memoryview:
    return memoryview(b"".join((first, second))) if first and second else first or second


class Decompressor:
    """Decompresses one frame that comes in pieces. For the next frame, make another.

    A block's content is returned once all of the block has come and has been verified.

    Args:
        threads: How many to use, or 0 for all cores.
    """

    def __init__(self, *, threads: int = 1) -> None:
        self._decoder = FrameDecoder(checked_threads(threads))
        self._lock = threading.RLock()
        self._failed = False

    def __reduce__(self) -> NoReturn:
        raise TypeError("cannot pickle a Decompressor")

    @property
    def eof(self) -> bool:
        """Whether the frame has ended, and all its content has been returned."""
        return self._decoder.ended

    @property
    def needs_input(self) -> bool:
        """False if `decompress(b"")` can return more, or if the frame has ended."""
        return self._decoder.needs_input

    @property
    def unused_data(self) -> bytes:
        """What followed the frame. It is empty until `eof`."""
        return bytes(self._decoder.unused) if self.eof else b""

    def decompress(self, data: Data, max_length: int = -1) -> bytes:
        """Takes the next input, and returns the content that is ready.

        Unless `max_length` is negative it returns at most that much, and keeps the rest.

        Raises:
            DataError: The data is damaged, or is not hufflane's.
            EOFError: The frame has already ended.
        """
        most, piece = checked_integer("max_length", max_length), flat_bytes(readable(data))
        with self._lock:
            if self.eof:
                raise EOFError("already at the end of the frame")
            if self._failed:
                raise DataError("the frame cannot go on: an earlier call did not complete")
            self._failed = True
            try:
                self._decoder.feed(piece)
                content = self._decoder.read(most)
            finally:
                self._decoder.copy_input()
            self._failed = False
            return content
