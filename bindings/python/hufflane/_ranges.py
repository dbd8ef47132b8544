"""Reading any part of the content, through the frames' indexes."""

import itertools

from . import _native
from ._errors import Error
from ._sources import Source

# The most content that is fetched and decoded at once. Signal handlers run between such steps.
_STEP = 32 << 20


def _index_of(source: Source) -> _native.ContentIndex:
    if not source.rewinds:
        return _native.ContentIndex(source.fetch, source.size)
    fetches = itertools.count()

    def fetch(offset: int, size: int) -> tuple[int, memoryview]:
        # Each may cost a pass over the file. These are enough for a few frames.
        if next(fetches) > 16:
            raise Error("too many frames to find in a file that cannot seek backward quickly")
        return source.fetch(offset, size)

    return _native.ContentIndex(fetch, source.size)


class RangeReader:
    """Decodes only the blocks that a read touches. Any number of threads may share it."""

    def __init__(self, source: Source, threads: int) -> None:
        self._fetch = source.fetch
        self._threads = threads
        self._index = _index_of(source)
        # The offset and content of the last block that was read in part, for the reads that follow.
        self._block = (0, memoryview(b""))
        self.size = self._index.size

    def read_some(self, start: int, out: memoryview) -> int:
        """Fills the front of `out`, and returns the count, which is 0 only at the end of either."""
        if start >= self.size or not out:
            return 0
        offset, block = self._block
        if not offset <= start < offset + len(block):
            step = _STEP if self._threads == 1 else 4 * _STEP
            count, offset, content = self._index.decode(self._fetch, start, out[:step],
                                                        self._threads)
            if content is None:
                return count
            block = memoryview(content)
            self._block = (offset, block)
        part = block[start - offset:start - offset + len(out)]
        out[:len(part)] = part
        return len(part)

    def read_into(self, start: int, out: memoryview) -> None:
        """Fills `out`, which must lie within the content."""
        while count := self.read_some(start, out):
            start, out = start + count, out[count:]
