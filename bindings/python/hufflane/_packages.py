"""Other packages' types, without importing them: whoever has an array has imported NumPy."""

import atexit
import importlib
import sys
from typing import Any

from ._errors import needs_extra

_KNOWN = ("ml_dtypes", "numpy", "pandas", "torch", "xarray")
_kept: dict[str, Any] = {}


def imported(name: str) -> Any:
    """Returns one of the known packages if the program has imported it, or else None."""
    return sys.modules.get(name) or _kept.get(name)


def required(name: str, extra: str) -> Any:
    """Returns one of the known packages, and imports it if need be."""
    if (package := imported(name)) is not None:
        return package
    with needs_extra(extra):
        return importlib.import_module(name)


@atexit.register
def _keep_for_finalizers() -> None:
    """Python empties sys.modules, and allows no import, before the last finalizers run."""
    _kept.update({name: sys.modules.get(name) for name in _KNOWN})
