"""Compressed files, with the interface of the gzip module."""

from __future__ import annotations

import io
import operator
import os
import stat
import sys
from contextlib import suppress
from types import FrameType
from typing import Any, Literal, overload

from ._arrays import Data, fill, readable
from ._options import DEFAULT_FORMAT_VERSION, checked_encoding, checked_threads
from ._sources import File, opened
from ._streams import Reader, Writer

_BINARY_MODES = ("r", "rb", "w", "wb", "x", "xb", "a", "ab")
_TEXT_MODES = ("rt", "wt", "xt", "at")
_READ_BUFFER_SIZE = 32 << 10


def _reopened_read_only(descriptor: int) -> int:
    # A pipe would get another reader, which hides the loss of the real one.
    if stat.S_ISREG(os.fstat(descriptor).st_mode):
        with suppress(OSError):
            return os.open(f"/proc/self/fd/{descriptor}", os.O_RDONLY)
    raise io.UnsupportedOperation("the file has no descriptor while it is written: "
                                  "data must pass through write() to be compressed")


def _is_zipfile(caller: FrameType | None) -> bool:
    return caller is not None and caller.f_globals.get("__name__") == "zipfile"


class HufflaneFile(io.BufferedIOBase):
    """A binary file object that compresses what is written, or decompresses what is read.

    The arguments are those of `hufflane.open`. A file object that is passed in stays open.
    """

    # An instance whose __init__ failed is still closed when it is collected.
    _file: Any = None
    _owns_file = False
    _reader: io.BufferedReader[Reader] | None = None
    _writer: Writer | None = None
    _read_only: int | None = None

    def __init__(self, file: File, mode: str = "rb", *, level: int = 5, threads: int = 1,
                 checksum: bool = True, format_version: int = DEFAULT_FORMAT_VERSION) -> None:
        if mode not in _BINARY_MODES:
            raise ValueError(f"invalid mode: {mode!r}")
        self.mode = mode[0] + "b"
        # Options come first, so that a bad one does not cost the file its contents.
        threads = checked_threads(threads)
        encoding = None
        if self.writable():
            encoding = checked_encoding(level, threads, checksum, format_version)
        self._file, self._owns_file = opened(file, self.mode)
        self.name = getattr(self._file, "name", "")
        if encoding is None:
            self._reader = io.BufferedReader(Reader(self._file, threads), _READ_BUFFER_SIZE)
        else:
            self._writer = Writer(self._file, encoding)

    def __repr__(self) -> str:
        return f"<hufflane.HufflaneFile {self._file!r}>"

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> io.BufferedReader[Reader]:
        if self._reader is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _writing(self) -> Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer

    def readable(self) -> bool:
        return self.mode == "rb"

    def writable(self) -> bool:
        return self.mode != "rb"

    def seekable(self) -> bool:
        return True

    def fileno(self) -> int:
        """Returns a descriptor of the compressed file.

        While writing it is a read-only one. That serves `os.fsync` and `os.fstat`, and fails what
        would write past the compressor, such as `ndarray.tofile`.
        """
        self._check_open()
        descriptor: int = self._file.fileno()
        if self.readable():
            return descriptor
        if self._read_only is None:
            self._read_only = _reopened_read_only(descriptor)
        return self._read_only

    def read(self, size: int | None = -1, /) -> bytes:
        return self._reading().read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._reading().read1(size)

    def readinto(self, buffer: Any, /) -> int:
        reader: Any = self._reading()
        count: int = fill(buffer, reader.readinto)
        return count

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._reading().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Returns some of the next bytes, without moving on."""
        return self._reading().peek(size)

    def write(self, data: Data, /) -> int:
        """Writes a buffer or an array, in row-major order, and returns its size in bytes."""
        writer, memory = self._writing(), readable(data)
        writer.write(memory)
        return memory.nbytes

    def flush(self) -> None:
        """Ends the block, so that all that was written so far can be read."""
        self._check_open()
        if self._writer is not None:
            self._writer.flush()

    def tell(self) -> int:
        return self._reading().tell() if self.readable() else self._writing().position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Moves within the content. When writing it can only go forward, and writes zeros."""
        if self.readable():
            return self._reading().seek(offset, whence)
        writer = self._writing()
        if whence not in (io.SEEK_SET, io.SEEK_CUR):
            raise ValueError("cannot seek from the end while writing")
        gap = operator.index(offset) - (writer.position if whence == io.SEEK_SET else 0)
        # zipfile, and so np.savez, seeks on the spot to learn whether it may go back later.
        if gap < 0 or (gap == 0 and _is_zipfile(sys._getframe().f_back)):
            raise io.UnsupportedOperation("cannot seek backward while writing")
        zeros = memoryview(bytes(min(gap, 1 << 20)))
        for left in range(gap, 0, -(1 << 20)):
            writer.write(zeros[:left])
        return writer.position

    def rewind(self) -> None:
        """Goes back to the start of a file that is being read."""
        self._reading().seek(0)

    def close(self) -> None:
        """Ends the frame, if writing, and closes a file that was opened by its path."""
        reader, writer, self._reader, self._writer = self._reader, self._writer, None, None
        try:
            if reader is not None:
                reader.close()
            if writer is not None:
                writer.finish()
        finally:
            super().close()
            read_only, self._read_only = self._read_only, None
            if read_only is not None:
                os.close(read_only)
            if self._owns_file:
                self._file.close()


@overload
def open(filename: File | None = None,
         mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = "rb",
         compresslevel: int | None = None, encoding: None = None, errors: None = None,
         newline: None = None, *, level: int = 5, threads: int = 1, checksum: bool = True,
         format_version: int = ..., file: File | None = None) -> HufflaneFile: ...


@overload
def open(filename: File | None = None, mode: Literal["rt", "wt", "xt", "at"] = ...,
         compresslevel: int | None = None, encoding: str | None = None, errors: str | None = None,
         newline: str | None = None, *, level: int = 5, threads: int = 1, checksum: bool = True,
         format_version: int = ..., file: File | None = None) -> io.TextIOWrapper: ...


@overload
def open(filename: File | None = None, mode: str = "rb", compresslevel: int | None = None,
         encoding: str | None = None, errors: str | None = None, newline: str | None = None, *,
         level: int = 5, threads: int = 1, checksum: bool = True, format_version: int = ...,
         file: File | None = None) -> HufflaneFile | io.TextIOWrapper: ...


def open(filename: File | None = None, mode: str = "rb", compresslevel: int | None = None,
         encoding: str | None = None, errors: str | None = None, newline: str | None = None, *,
         level: int = 5, threads: int = 1, checksum: bool = True,
         format_version: int = DEFAULT_FORMAT_VERSION,
         file: File | None = None) -> HufflaneFile | io.TextIOWrapper:
    """Opens a compressed file in binary or text mode, as `gzip.open` does.

    When reading from any source that can seek, a seek costs one block however far it goes. Other
    sources decode their way there.

    Args:
        filename: A path, or a binary file object.
        mode: "r", "w", "x" or "a", then "b" (the default) or "t". "a" adds a frame.
        compresslevel: gzip's name for `level`.
        encoding, errors, newline: For text mode, as in `io.TextIOWrapper`.
        level, threads, checksum, format_version: As in `compress`.
        file: Another name for `filename`.
    """
    file = filename if file is None else file if filename is None else None
    if file is None:
        raise TypeError("open() takes exactly one of filename and file")
    text = mode in _TEXT_MODES
    if text:
        encoding = io.text_encoding(encoding)
        # A bad text option, too, must fail before the file is emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif mode in _BINARY_MODES and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline need a text mode")
    # The collector closes a cycle's objects oldest first, and the wrapper holds text back.
    wrapper = io.TextIOWrapper.__new__(io.TextIOWrapper) if text else None
    binary = HufflaneFile(file, mode[0] if text else mode, threads=threads, checksum=checksum,
                          level=level if compresslevel is None else compresslevel,
                          format_version=format_version)
    if wrapper is None:
        return binary
    io.TextIOWrapper.__init__(wrapper, binary, encoding, errors, newline)
    return wrapper
