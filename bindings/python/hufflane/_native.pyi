from collections.abc import Callable, Sequence
from typing import TypeAlias

_Hints: TypeAlias = tuple[int, int, int, int]
# From an offset and a size to a buffer that holds at least those bytes, and the offset of its own.
_Fetch: TypeAlias = Callable[[int, int], tuple[int, memoryview]]

VERSION: str
NEWEST_FORMAT_VERSION: int
CONTINUE: int
FLUSH: int
FINISH: int


def target() -> str: ...


def hints_for(kind: str, width: int, count: int, big_endian: bool, shape: Sequence[int],
              /) -> _Hints:
    """The type, channels, row and record of an array whose items are `count` numbers each.

    `kind` is "i" (signed), "u" (unsigned), "f" (float) or "b" (bfloat); any other is opaque.
    """


def compress(data: object, hints: _Hints, level: int, threads: int, checksum: bool,
             format_version: int = ..., /) -> bytes: ...


def decompress(frames: object, max_size: int | None, threads: int, /) -> bytes: ...


def decompress_into(frames: object, out: object, max_size: int | None, threads: int, /) -> None: ...


def content_size(frames: object, /) -> int:
    """The content's size, once all headers agree with each other."""


class Stream:
    @staticmethod
    def encoder(hints: _Hints, level: int, threads: int, checksum: bool, format_version: int,
                /) -> Stream: ...

    @staticmethod
    def decoder(threads: int, /) -> Stream: ...

    def advance(self, data: object, out: object, step: int, /) -> tuple[int, int, bool]:
        """Returns the bytes taken, the bytes written, and whether `step` is done."""

    def advance_to_bytes(self, data: object, most: int, step: int, /) -> tuple[int, bytes, bool]:
        """The same, into new bytes. It raises at a fault even if there was output before it."""

    def reset(self) -> None: ...


class FrameScanner:
    def scan(self, data: object, /) -> int:
        """Takes the next input, and returns how much of it belongs to the first frame."""

    @property
    def ended(self) -> bool: ...

    @property
    def content_size(self) -> int:
        """Of the blocks that were scanned in full."""


class ContentIndex:
    def __init__(self, fetch: _Fetch, source_size: int, /) -> None:
        """Reads the indexes of all frames."""

    @property
    def size(self) -> int: ...

    def decode(self, fetch: _Fetch, start: int, out: object, threads: int,
               /) -> tuple[int, int, bytes | None]:
        """Fills the front of `out` with whole blocks from `start`, and returns their size first.

        If the block at `start` begins before it or does not fit, that size is 0, and the other
        results are the block's offset and content.
        """
