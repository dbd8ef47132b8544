"""The options that the calls share, checked before anything is opened or written."""

import operator
import sys
from typing import Any, NamedTuple

from . import _native

DEFAULT_LEVEL = 5
DEFAULT_FORMAT_VERSION = _native.NEWEST_FORMAT_VERSION


def checked_integer(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None


def _from_one_to(most: int, name: str, value: object) -> int:
    number = checked_integer(name, value)
    if not 1 <= number <= most:
        raise ValueError(f"{name} must be from 1 to {most}, not {number}")
    return number


def checked_threads(threads: object) -> int:
    number = checked_integer("threads", threads)
    if not 0 <= number <= 1024:
        raise ValueError(f"threads must be from 1 to 1024, or 0 for all cores, not {number}")
    return number


def checked_max_size(max_size: object) -> int | None:
    if max_size is None:
        return None
    number = checked_integer("max_size", max_size)
    if number < 0:
        raise ValueError("max_size must not be negative")
    return min(number, sys.maxsize)


class Encoding(NamedTuple):
    """In the order in which _native takes them."""

    level: int
    threads: int
    checksum: bool
    format_version: int


def checked_encoding(level: object, threads: object, checksum: object,
                     format_version: object) -> Encoding:
    return Encoding(_from_one_to(9, "level", level), checked_threads(threads), bool(checksum),
                    _from_one_to(_native.NEWEST_FORMAT_VERSION, "format_version", format_version))


def checked_configuration(level: object, checksum: object,
                          format_version: object) -> tuple[int, bool, int]:
    """The same for a codec. It is stricter, since what it accepts is stored for good."""
    for name, value in ("level", level), ("format_version", format_version):
        if isinstance(value, bool):
            raise TypeError(f"{name} must be an integer, not {value!r}")
    if checksum not in (True, False):
        raise TypeError(f"checksum must be True or False, not {checksum!r}")
    encoding = checked_encoding(level, 1, checksum, format_version)
    return encoding.level, encoding.checksum, encoding.format_version


def version_argument(format_version: int) -> str:
    """Returns the end of a codec's repr, which leaves the default version unsaid."""
    return "" if format_version == DEFAULT_FORMAT_VERSION else f", format_version={format_version}"


# Release 1.1 stores exactly these keys, refuses any other, and reads up to this version. So these
# keys alone stand for that version, and an array that it made stays readable to it.
_KEYS_OF_1_1 = {"level", "checksum"}
VERSION_OF_1_1 = 2


def to_metadata(level: int, checksum: bool, format_version: int) -> dict[str, Any]:
    """Returns a codec's configuration as Zarr stores it."""
    version = {} if format_version == VERSION_OF_1_1 else {"format_version": format_version}
    return {"level": level, "checksum": checksum, **version}


def from_metadata(configuration: dict[str, Any]) -> dict[str, Any]:
    """Returns the arguments for the codec that a stored configuration describes."""
    arguments = {key: value for key, value in configuration.items() if key != "id"}
    if arguments.keys() == _KEYS_OF_1_1:
        arguments["format_version"] = VERSION_OF_1_1
    return arguments
