"""A fast Huffman codec for numeric arrays.

`save` and `load` store arrays, `compress` and `decompress` code buffers, `Compressor` and
`Decompressor` code them in pieces, and `open` codes files. All read and write the frames of the
`hufflane` command. The modules `hufflane.zarr`, `hufflane.numcodecs`, `hufflane.hdf5` and
`hufflane.safetensors` load on first use, and each needs the packages of its extra.
"""

import importlib
from typing import TYPE_CHECKING

from . import _native
from ._buffers import compress, content_size, decompress
from ._errors import DataError, Error, SizeError, TruncatedError
from ._files import HufflaneFile, open
from ._incremental import Compressor, Decompressor
from ._npy import load, save

__all__ = ["Compressor", "DataError", "Decompressor", "Error", "HufflaneFile", "SizeError",
           "TruncatedError", "compress", "content_size", "decompress", "load", "open", "save",
           "target"]
__version__: str = _native.VERSION


def target() -> str:
    """Returns the name of the kernels in use: "avx512", "avx2", "sse4", "neon" or "scalar"."""
    return _native.target()


if TYPE_CHECKING:
    from . import hdf5 as hdf5, numcodecs as numcodecs  # noqa: F401
    from . import safetensors as safetensors, zarr as zarr  # noqa: F401
else:
    def __getattr__(name: str) -> object:
        if name in ("hdf5", "numcodecs", "safetensors", "zarr"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
