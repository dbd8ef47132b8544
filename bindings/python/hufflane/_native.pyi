from collections.abc import Sequence

VERSION: str
CONTINUE: int
FLUSH: int
FINISH: int


def target() -> str: ...


def hints_for(kind: str, width: int, count: int, big_endian: bool, shape: Sequence[int],
              /) -> tuple[int, int, int, int]:
    """The type, channels, row and record of an array whose items are `count` numbers each.

    `kind` is "i" (signed), "u" (unsigned), "f" (float) or "b" (bfloat); any other is opaque.
    """


def compress(data: object, hints: tuple[int, int, int, int], level: int, threads: int,
             checksum: bool, /) -> bytes: ...


def decompress(frames: object, max_size: int | None, threads: int, /) -> bytes: ...


def decompress_into(frames: object, out: object, max_size: int | None, threads: int, /) -> None: ...


def decompress_range(frames: object, start: int, out: object, threads: int, /) -> int:
    """Fills `out` from offset `start`, or as far as the content goes, and returns the count."""


def content_size(frames: object, /) -> int:
    """The content's size, read from the frames' indexes where they are credible."""


class Stream:
    @staticmethod
    def encoder(level: int, threads: int, checksum: bool, /) -> Stream: ...

    @staticmethod
    def decoder(threads: int, /) -> Stream: ...

    def advance(self, data: object, out: object, step: int, /) -> tuple[int, int, bool]:
        """Returns the bytes taken, the bytes written, and whether `step` is done."""

    def reset(self) -> None: ...
