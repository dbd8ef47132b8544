"""The codec for Zarr format 3. For format 2, see `hufflane.numcodecs`."""

from __future__ import annotations

import asyncio
import threading
from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from typing import TYPE_CHECKING, Any, Self

from . import _native
from ._buffers import decompress
from ._errors import needs_extra
from ._hints import NO_HINTS, Hints, array_hints
from ._options import DEFAULT_FORMAT_VERSION, checked_configuration, from_metadata, to_metadata

with needs_extra("zarr"):
    import numpy as np
    from zarr.abc.codec import BytesBytesCodec

if TYPE_CHECKING:
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer
    from zarr.core.common import JSON

__all__ = ["HufflaneCodec"]

_NAME = "hufflane"
# What `zarr migrate v3` asks for when it meets the codec of format 2.
_MIGRATED_NAME = "numcodecs.hufflane"


def _chunk_hints(serialized: np.ndarray[Any, Any], spec: ArraySpec) -> Hints:
    dtype = spec.dtype.to_native_dtype()
    # Strings of varying length, or the output of another compressor, are not the chunk's items.
    if dtype.hasobject or serialized.nbytes != prod(spec.shape) * dtype.itemsize:
        return NO_HINTS
    # The serializer decides the byte order, not the array's type, and by default it is little.
    # A codec cannot ask it, but its bytes are a view of an array that has the order it chose.
    big, source = dtype.newbyteorder(">"), serialized.base
    is_big = isinstance(source, np.ndarray) and source.dtype == big
    return array_hints(big if is_big else dtype.newbyteorder("<"), spec.shape)


async def _in_thread(code: Callable[[Buffer, ArraySpec], Buffer], chunk: Buffer,
                     spec: ArraySpec) -> Buffer:
    # Thread pools take no more work by the time that exit handlers run.
    if not threading.main_thread().is_alive():
        return code(chunk, spec)
    return await asyncio.to_thread(code, chunk, spec)


@dataclass(frozen=True)
class HufflaneCodec(BytesBytesCodec):
    """Compresses each chunk into one frame, with hints from the chunk's type and shape.

    Args:
        level: From 1 (fastest) to 9 (smallest).
        checksum: Whether each block carries a checksum.
        format_version: 3, or 2 or 1 for readers that have release 1.1 or 1.0.
    """

    is_fixed_size = False

    level: int = 5
    checksum: bool = True
    format_version: int = DEFAULT_FORMAT_VERSION

    def __init__(self, *, level: int = 5, checksum: bool = True,
                 format_version: int = DEFAULT_FORMAT_VERSION) -> None:
        level, checksum, format_version = checked_configuration(level, checksum, format_version)
        object.__setattr__(self, "level", level)
        object.__setattr__(self, "checksum", checksum)
        object.__setattr__(self, "format_version", format_version)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        """Returns the codec that an entry of an array's metadata describes."""
        configuration: Any = data.get("configuration", {})
        if data.get("name") not in (_NAME, _MIGRATED_NAME) or not isinstance(configuration, dict):
            raise ValueError(f"not the metadata of a {_NAME} codec: {data!r}")
        return cls(**from_metadata(configuration))

    def to_dict(self) -> dict[str, JSON]:
        """Returns the codec's entry in an array's metadata."""
        return {"name": _NAME,
                "configuration": to_metadata(self.level, self.checksum, self.format_version)}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raises NotImplementedError, as Zarr asks of a compressor."""
        raise NotImplementedError("a frame's size depends on the data")

    def _encode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        serialized = chunk_bytes.as_numpy_array()
        hints = _chunk_hints(serialized, chunk_spec)
        frame = _native.compress(serialized, hints, self.level, 1, self.checksum,
                                 self.format_version)
        return chunk_spec.prototype.buffer.from_bytes(frame)

    def _decode_sync(self, chunk_bytes: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return chunk_spec.prototype.buffer.from_bytes(decompress(chunk_bytes.as_numpy_array()))

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await _in_thread(self._encode_sync, chunk_data, chunk_spec)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await _in_thread(self._decode_sync, chunk_data, chunk_spec)
