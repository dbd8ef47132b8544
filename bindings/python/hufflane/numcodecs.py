"""The codec for numcodecs and Zarr format 2. Its id is "hufflane"."""

from typing import Any, Self

from ._buffers import compress, decompress
from ._errors import needs_extra
from ._options import (DEFAULT_FORMAT_VERSION, VERSION_OF_1_1, checked_configuration, from_metadata,
                       to_metadata, version_argument)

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
        format_version: 3, or 2 or 1 for readers that have release 1.1 or 1.0.
    """

    codec_id = "hufflane"
    format_version = VERSION_OF_1_1  # of a codec that release 1.1 has pickled

    def __init__(self, level: int = 5, checksum: bool = True,
                 format_version: int = DEFAULT_FORMAT_VERSION) -> None:
        self.level, self.checksum, self.format_version = checked_configuration(level, checksum,
                                                                               format_version)

    def __repr__(self) -> str:
        return (f"Hufflane(checksum={self.checksum}, level={self.level}"
                f"{version_argument(self.format_version)})")

    @classmethod
    def from_config(cls, config: dict[str, Any]) -> Self:
        """Returns the codec that an array's metadata describes."""
        return cls(**from_metadata(config))

    def get_config(self) -> dict[str, Any]:
        """Returns the codec's entry in an array's metadata."""
        return {"id": self.codec_id, **to_metadata(self.level, self.checksum, self.format_version)}

    def encode(self, buf: Any) -> bytes:
        """Returns the frame for a buffer or an array."""
        return compress(_in_memory_order(buf), level=self.level, checksum=self.checksum,
                        format_version=self.format_version)

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Returns the content as bytes, or fills and returns `out`, which must be of its size."""
        if out is None:
            return decompress(buf)
        decompress(buf, out=_in_memory_order(out))
        return out
