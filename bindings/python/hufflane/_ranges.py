"""Reading any part of the content, through the frames' indexes."""

import io
import mmap

from . import _native
from ._errors import Error, TruncatedError

# The encoder's block size. Reading any byte of a block costs as much as reading all of it.
_WINDOW = 512 << 10


def map_file(file: object) -> mmap.mmap | bytes | None:
    """Returns all of a file as a buffer, or None if it has to be read in order."""
    if type(file) is io.BytesIO:
        return file.getvalue()
    # A wrapper such as GzipFile has a descriptor too, but not the descriptor's bytes.
    raw = file.raw if isinstance(file, (io.BufferedReader, io.BufferedRandom)) else file
    if not isinstance(raw, io.FileIO):
        return None
    try:
        return mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError):
        return None


class RangeReader:
    """Decodes only the blocks that a read touches. Any number of threads may share it."""

    def __init__(self, file: mmap.mmap | bytes, origin: int, threads: int) -> None:
        self._file = file
        self._frames = memoryview(file)[origin:]
        self._threads = threads
        # The start and content of the last window, for small reads that follow one another.
        self._window = (-1, memoryview(b""))
        self.size = _native.content_size(self._frames)

    def read_into(self, start: int, out: memoryview) -> None:
        """Fills `out`, which must lie within the content."""
        while out:
            skip = start % _WINDOW
            if skip == 0 and len(out) >= _WINDOW:
                count = len(out) - len(out) % _WINDOW
                self._decode(start, out[:count])
            else:
                count = min(len(out), _WINDOW - skip)
                self._read_within_window(start, out[:count])
            start, out = start + count, out[count:]

    def _read_within_window(self, start: int, out: memoryview) -> None:
        skip = start % _WINDOW
        window_start, window = self._window
        if window_start != start - skip:
            window_start = start - skip
            window = memoryview(bytearray(min(_WINDOW, self.size - window_start)))
            try:
                self._decode(window_start, window)
            except Error:
                # After a flush or a join a window spans blocks, and the wanted ones may be sound.
                return self._decode(start, out)
            self._window = (window_start, window)
        out[:] = window[skip:skip + len(out)]

    def _decode(self, start: int, out: memoryview) -> None:
        # Touching a mapping past its file's end would kill the process.
        shrunk = isinstance(self._file, mmap.mmap) and self._file.size() < len(self._file)
        if shrunk or _native.decompress_range(self._frames, start, out, self._threads) < len(out):
            raise TruncatedError("truncated data: the file has shrunk since it was opened")
