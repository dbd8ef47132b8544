"""The HDF5 filter, for h5py. Importing this module is all that reading needs.

`python -m hufflane.hdf5` prints the folder that other programs need in HDF5_PLUGIN_PATH.
"""

import ctypes
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from . import _native
from ._errors import needs_extra
from ._options import DEFAULT_FORMAT_VERSION, checked_configuration, version_argument

with needs_extra("hdf5"):
    import h5py

__all__ = ["FILTER_ID", "PLUGIN_PATH", "Hufflane"]

FILTER_ID = 35144
"""From HDF5's range for private use. It is not registered with The HDF Group."""

PLUGIN_PATH = str(Path(_native.__file__).with_name("hdf5_plugin"))
"""The folder that holds the plugin."""


class Hufflane(h5py.filters.FilterRefBase, Mapping[str, Any]):  # type: ignore[misc]
    """The arguments that make `create_dataset` use the filter: `**Hufflane()`.

    `compression=Hufflane()` works too. The filter takes its hints from the dataset's type and
    chunk shape; leave `shuffle` off, since it hides them.

    Args:
        level: From 1 (fastest) to 9 (smallest).
        checksum: Whether each block carries a checksum.
        format_version: 3, or 2 or 1 for readers that have release 1.1 or 1.0.
    """

    filter_id = FILTER_ID

    def __init__(self, level: int = 5, checksum: bool = True,
                 format_version: int = DEFAULT_FORMAT_VERSION) -> None:
        self.level, self.checksum, self.format_version = checked_configuration(level, checksum,
                                                                               format_version)
        self.filter_options = (self.level, int(self.checksum), self.format_version)

    def __repr__(self) -> str:
        return (f"Hufflane(level={self.level}, checksum={self.checksum}"
                f"{version_argument(self.format_version)})")

    def __getitem__(self, key: str) -> Any:
        return {"compression": self.filter_id, "compression_opts": self.filter_options}[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("compression", "compression_opts"))

    def __len__(self) -> int:
        return 2


def _register() -> None:
    plugin = ctypes.CDLL(str(Path(PLUGIN_PATH, "libh5hufflane.so")))
    plugin.H5PLget_plugin_info.restype = ctypes.c_void_p
    h5py.h5z.register_filter(plugin.H5PLget_plugin_info())


_register()

if __name__ == "__main__":
    print(PLUGIN_PATH)
