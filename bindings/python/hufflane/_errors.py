"""The exceptions. Each is also the built-in one that gzip raises in its place."""

from collections.abc import Iterator
from contextlib import contextmanager


class Error(Exception):
    """The base of all that bad data raises."""


class DataError(Error, OSError):
    """The data is damaged, is not hufflane's, or needs a newer release or a shared table."""


class TruncatedError(Error, EOFError):
    """The data ends early."""


class SizeError(Error, ValueError):
    """The content is larger than `max_size`, or is not the size of `out`."""


for _class in (Error, DataError, TruncatedError, SizeError):
    _class.__module__ = "hufflane"


@contextmanager
def needs_extra(extra: str) -> Iterator[None]:
    """Makes a failed import say what to install."""
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or extra).partition(".")[0]
        raise ModuleNotFoundError(
            f"{error}: hufflane's extra [{extra}] installs it, or: pip install --upgrade {package}",
            name=error.name) from error
