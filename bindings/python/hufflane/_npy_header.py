"""The header of an .npy file, as numpy.lib.format specifies it.

NumPy's public functions neither read nor write version 3, which has field names outside Latin-1.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from contextlib import suppress
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

from ._errors import DataError
from ._packages import required
from ._torch import foreign_type_name

if TYPE_CHECKING:
    import numpy as np

_MAGIC = b"\x93NUMPY"
# For each version, the size of the header's length and the encoding of its text.
_VERSIONS = {b"\1\0": (2, "latin-1"), b"\2\0": (4, "latin-1"), b"\3\0": (4, "utf-8")}
_ALIGNMENT = 64
# NumPy leaves room for the slowest axis to grow to this many digits.
_GROWING_DIGITS = 21
# Parsing takes far more memory than the text, and this allows about 10,000 fields.
_LARGEST_HEADER = 256 << 10
_USUAL_HEADER = re.compile(r"\{'descr': '([<>|][biufc]\d+)', 'fortran_order': (True|False), "
                           r"'shape': \((\d+,|\d+(?:, \d+)+)\), \} *\n")


class Header(NamedTuple):
    dtype: np.dtype[Any]
    fortran_order: bool
    shape: tuple[int, ...]

    @property
    def data_size(self) -> int:
        return prod(self.shape) * self.dtype.itemsize


def _description(dtype: np.dtype[Any]) -> Any:
    # np.save would make these plain bytes. By name, np.load finds them once ml_dtypes is imported.
    if (name := foreign_type_name(dtype)) is not None and dtype.isnative:
        if not name.startswith(("bfloat", "float8")) and dtype.metadata:
            raise TypeError(f"an .npy file cannot describe PyTorch's type {name}")
        return name
    if dtype.kind in "biufcmMSU":
        return dtype.str
    npy = required("numpy", "numpy").lib.format
    description = npy.dtype_to_descr(dtype)
    try:
        if npy.descr_to_dtype(description) == dtype:
            return description
    except TypeError:
        pass
    raise TypeError(f"an .npy file cannot describe the type {dtype}")


def header_bytes(header: Header) -> bytes:
    """Returns what np.save writes before such an array."""
    text = (f"{{'descr': {_description(header.dtype)!r}, 'fortran_order': {header.fortran_order}, "
            f"'shape': {header.shape}, }}")
    if header.shape:
        text += " " * (_GROWING_DIGITS - len(str(header.shape[-1 if header.fortran_order else 0])))
    for version, (length_size, encoding) in _VERSIONS.items():
        try:
            body = text.encode(encoding)
        except UnicodeEncodeError:
            continue
        used = len(_MAGIC) + len(version) + length_size + len(body) + 1
        body += b" " * (_ALIGNMENT - used % _ALIGNMENT) + b"\n"
        if len(body) < min(1 << 8 * length_size, _LARGEST_HEADER):
            return _MAGIC + version + len(body).to_bytes(length_size, "little") + body
    raise ValueError("the array's type has too many fields for an .npy header")


def _type_of(description: Any) -> Any:
    numpy = required("numpy", "numpy")
    with suppress(TypeError):
        return numpy.lib.format.descr_to_dtype(description)
    if isinstance(description, str) and description.isidentifier():
        required("ml_dtypes", "safetensors")
    return numpy.lib.format.descr_to_dtype(description)


def _parsed(text: str) -> Header:
    # Python's parser takes as long as decoding a few hundred kilobytes.
    if usual := _USUAL_HEADER.fullmatch(text):
        return Header(_type_of(usual[1]), usual[2] == "True",
                      tuple(map(int, usual[3].replace(",", " ").split())))
    fields = ast.literal_eval(text)
    if not isinstance(fields, dict) or fields.keys() != {"descr", "fortran_order", "shape"}:
        raise ValueError("it needs descr, fortran_order and shape")
    shape, fortran_order = fields["shape"], fields["fortran_order"]
    if not isinstance(shape, tuple) or any(type(each) is not int or each < 0 for each in shape):
        raise ValueError("its shape is not a tuple of lengths")
    if not isinstance(fortran_order, bool):
        raise ValueError("its fortran_order is neither True nor False")
    dtype = _type_of(fields["descr"])
    if dtype.subdtype is not None:
        raise ValueError("its descr has a shape of its own")
    return Header(dtype, fortran_order, shape)


def read_header(read: Callable[[int], bytes]) -> Header:
    """`read` gives as many bytes as it is asked for, unless the content ends."""
    opening = read(len(_MAGIC) + 2)
    if not opening.startswith(_MAGIC) or opening[len(_MAGIC):] not in _VERSIONS:
        raise DataError("the content is not an .npy file of version 1, 2 or 3")
    length_size, encoding = _VERSIONS[opening[len(_MAGIC):]]
    length = int.from_bytes(read(length_size), "little")
    if length > _LARGEST_HEADER:
        raise DataError(f"the .npy header claims {length} bytes, more than {_LARGEST_HEADER}")
    text = read(length)
    try:
        header = _parsed(text.decode(encoding))
    except (IndexError, MemoryError, RecursionError, SyntaxError, TypeError, ValueError) as error:
        raise DataError(f"the .npy header is invalid: {error}") from None
    if header.dtype.hasobject:
        raise DataError("the array holds Python objects, which only pickle could load")
    return header
