"""The codec for numcodecs and Zarr format 2. Its id is "hufflane"."""

from typing import Any

from ._buffers import checked_options, compress, decompress
from ._errors import needs_extra

with needs_extra("zarr"):
    import numpy as np
    from numcodecs.abc import Codec

__all__ = ["Hufflane"]


def _in_memory_order(buffer: Any) -> Any:
    """numcodecs stores a Fortran-ordered array as it lies, which is its transpose row by row."""
    if isinstance(buffer, memoryview) and not buffer.c_contiguous:
        buffer = np.asarray(buffer)
    if isinstance(buffer, np.ndarray) and buffer.flags.f_contiguous:
        return buffer if buffer.flags.c_contiguous else buffer.T
    return buffer


class Hufflane(Codec):  # type: ignore[misc]
    """Compresses each chunk into one frame, with hints from the chunk's type and shape.

    Args:
        level: From 1 (fastest) to 9 (smallest).
        checksum: Whether each block carries a checksum.
    """

    codec_id = "hufflane"

    def __init__(self, level: int = 5, checksum: bool = True) -> None:
        self.level, self.checksum = checked_options(level, checksum)

    def encode(self, buf: Any) -> bytes:
        """Returns the frame for a buffer or an array."""
        return compress(_in_memory_order(buf), level=self.level, checksum=self.checksum)

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Returns the content as bytes, or fills and returns `out`, which must be of its size."""
        if out is None:
            return decompress(buf)
        decompress(buf, out=_in_memory_order(out))
        return out
