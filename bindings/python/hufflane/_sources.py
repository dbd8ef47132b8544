"""Files as callers give them, and their compressed bytes at any offset."""

from __future__ import annotations

import io
import mmap
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Protocol, TypeAlias, cast

from ._errors import TruncatedError


class _Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class _Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | _Readable | _Writable

_SHRUNK = "truncated data: the file has shrunk since it was opened"
# A request costs more than this many bytes do, and most indexes fit in them.
_LEAST_FETCH = 4 << 10
# How far ahead a source is read, once many reads have followed one another.
_MOST_AHEAD = 1 << 20
_KEPT_PIECES = 4
# The files of these modules go backward by decoding again from their start.
_REWINDING_MODULES = ("bz2", "compression", "gzip", "lzma", "zipfile")


def opened(file: File, mode: str, buffering: int = -1) -> tuple[Any, bool]:
    """Returns a binary file object, and whether it was opened here and so must be closed."""
    if isinstance(file, (str, bytes, os.PathLike)):
        return io.open(os.fspath(file), mode, buffering), True
    if not hasattr(file, "read" if mode == "rb" else "write"):
        raise TypeError("file must be a path or a binary file object")
    return file, False


@contextmanager
def using(file: File, mode: str) -> Iterator[Any]:
    """Gives a file object for large reads or writes, and closes it if it was opened here."""
    binary, owned = opened(file, mode, buffering=0)
    try:
        yield binary
    finally:
        if owned:
            binary.close()


class MappedSource:
    """A file that is all in memory, or mapped into it."""

    rewinds = False

    def __init__(self, file: mmap.mmap | bytes | memoryview, origin: int) -> None:
        self._file = file
        self.memory = memoryview(file)[origin:]
        self.size = len(self.memory)

    def fetch(self, offset: int, size: int) -> tuple[int, memoryview]:
        # Touching a mapping past its file's end would kill the process.
        if isinstance(self._file, mmap.mmap) and self._file.size() < len(self._file):
            raise TruncatedError(_SHRUNK)
        return 0, self.memory


class SeekingSource:
    """A file that is read piece by piece, where each read may be a request to a server."""

    def __init__(self, read: Callable[[int, int], bytes], origin: int, size: int,
                 rewinds: bool) -> None:
        self._read = read
        self._origin = origin
        self.size = size
        self.rewinds = rewinds
        self._lock = threading.RLock()
        self._pieces: list[tuple[int, memoryview]] = []  # the newest first
        self._last = (size, size)  # the bounds of the last read
        self._reach = _LEAST_FETCH // 2

    def fetch(self, offset: int, size: int) -> tuple[int, memoryview]:
        with self._lock:
            known = memoryview(b"")
            for start, piece in self._pieces:
                if start <= offset < start + len(piece):
                    if offset + size <= start + len(piece):
                        return start, piece
                    known = piece[offset - start:]
            start, end = self._widened(offset, offset + size, forward=bool(known))
            piece = self._read_between(start, end, known)
            self._last = (start, end)
            if len(piece) <= 2 * _MOST_AHEAD:
                self._pieces = [(start, piece), *self._pieces[:_KEPT_PIECES - 1]]
            return start, piece

    def _widened(self, start: int, end: int, forward: bool) -> tuple[int, int]:
        """Reads that follow one another, in either direction, get ever more than they ask for."""
        last_start, last_end = self._last
        near = last_start - _LEAST_FETCH <= end and start <= last_end + _LEAST_FETCH
        self._reach = min(2 * self._reach, _MOST_AHEAD) if near else _LEAST_FETCH
        if forward or start >= last_start:
            return start, min(max(end, start + self._reach), self.size)
        # Frames are found from the back, and a frame's first block follows its header.
        end = min(end + 64, self.size)
        return max(min(start, end - self._reach), 0), end

    def _read_between(self, start: int, end: int, known: memoryview) -> memoryview:
        parts: list[bytes | memoryview] = [known] if known else []
        at = start + len(known)
        while at < end:
            parts.append(self._read(self._origin + at, self._origin + end))
            if not parts[-1]:
                raise TruncatedError(_SHRUNK)
            at += len(parts[-1])
        return memoryview(b"".join(parts))


Source: TypeAlias = MappedSource | SeekingSource


def mapped_source(file: object, origin: int) -> MappedSource | None:
    if type(file) is io.BytesIO:
        return MappedSource(file.getvalue(), origin)
    # A wrapper or a subclass has a descriptor too, but perhaps not the descriptor's bytes.
    raw = getattr(file, "raw") if type(file) in (io.BufferedReader, io.BufferedRandom) else file
    if type(raw) is not io.FileIO:
        return None
    try:
        return MappedSource(mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ), origin)
    except (OSError, ValueError):
        return None


def _seek_and_read(file: Any, start: int, end: int) -> bytes:
    file.seek(start)
    piece: bytes = file.read(end - start)
    return piece


def _range_fetcher(file: Any) -> Callable[[int, int], bytes] | None:
    # fsspec's read() fetches 5 MiB or more at a time. Only a cache of the whole file is worth that.
    cache = getattr(getattr(file, "cache", None), "name", None)
    ranged = hasattr(file, "_fetch_range") and cache not in ("all", "mmap", "parts")
    return file._fetch_range if ranged and file.size and file.seekable() else None


def in_order_reader(file: Any, size: int) -> Callable[[], bytes]:
    """Returns a function that gives up to `size` of the file's next bytes, and none at its end."""
    # read1 takes what a pipe has, where read would wait for more.
    read = partial(file.read1 if isinstance(file, io.BufferedReader) else file.read, size)
    fetch = _range_fetcher(file)
    if fetch is None:
        return read
    # Many readers look at the first bytes, and then seek.
    sparing_until = min(file.tell() + _MOST_AHEAD, file.size)

    def read_sparingly() -> bytes:
        nonlocal sparing_until
        start = file.tell()
        if start < sparing_until:
            try:
                piece = fetch(start, min(start + _MOST_AHEAD // 4, file.size))
                file.seek(start + len(piece))
                return piece
            except ValueError:
                # The server takes no ranges, so fsspec's cache can only be filled from the start.
                sparing_until = 0
                file.seek(0)
                file.read(start)
        return cast(bytes, read())

    return read_sparingly


def source_of(file: Any, origin: int) -> Source | None:
    """Returns the file's bytes from `origin` on, or None if it must be read in order.

    The file's position may move.
    """
    if (mapped := mapped_source(file, origin)) is not None:
        return mapped
    try:
        if hasattr(file, "seekable") and not file.seekable():
            return None
        file.seek(0, io.SEEK_END)
    except (AttributeError, NotImplementedError, OSError, TypeError, ValueError):
        return None
    rewinds = type(file).__module__.partition(".")[0] in _REWINDING_MODULES
    read = _range_fetcher(file) or partial(_seek_and_read, file)
    return SeekingSource(read, origin, max(file.tell() - origin, 0), rewinds)
