"""Turns what only converts to an array into one, unless that would change a value."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ._packages import imported

if TYPE_CHECKING:
    import numpy as np


def without_mask(array: np.ndarray[Any, Any]) -> np.ndarray[Any, Any]:
    """Returns a plain view of an array of any subclass. A mask must hide nothing."""
    numpy = imported("numpy")
    mask = getattr(array, "mask") if hasattr(type(array), "mask") else None
    # By bytes, since the mask of a structured array has fields too.
    if mask is not None and numpy.count_nonzero(numpy.ascontiguousarray(mask).view("u1")):
        raise TypeError("a masked array would lose its mask; pass its data and its mask apart, "
                        "or array.filled()")
    plain: np.ndarray[Any, Any] = numpy.asarray(array)
    return plain


def _has_missing_values(column: Any) -> bool:
    """Whether it has values that NumPy has no form for. NaN and NaT are not among them."""
    if (nulls := getattr(column, "null_count", None)) is not None:  # Arrow and Polars
        return bool(nulls() if callable(nulls) else nulls)
    dtype = column.dtype
    if not hasattr(dtype, "na_value") or (dtype.kind == "f" and isinstance(dtype.na_value, float)):
        return False
    return bool(imported("pandas").isna(column).any())


def _check_complete(column: Any, subject: str) -> None:
    # By class, since pandas takes the labels of a Series for attributes.
    pandas = imported("pandas")
    if pandas is not None and isinstance(column, (pandas.Series, pandas.Index)):
        column = column.array
    if hasattr(column, "null_count") or hasattr(column, "dtype"):
        if _has_missing_values(column):
            raise TypeError(f"{subject} has missing values, which an array cannot hold; "
                            "fill them, or pass their mask apart")


def _columns(table: Any) -> Iterable[tuple[object, Any]] | None:
    pandas = imported("pandas")
    if pandas is not None and isinstance(table, pandas.DataFrame):
        columns: Iterable[tuple[object, Any]] = table.items()
        return columns
    if hasattr(type(table), "get_columns"):  # Polars
        return zip(table.columns, table.get_columns())
    if hasattr(type(table), "column_names"):  # Arrow
        return zip(table.column_names, table.columns)
    return None


def _same_values(own: np.ndarray[Any, Any], converted: np.ndarray[Any, Any]) -> bool:
    numpy = imported("numpy")
    if own.dtype == converted.dtype:
        return True
    if own.dtype.kind in "iu" and converted.dtype.kind in "fc":
        converted = converted.real
        # Rounded past the type's end, a number may saturate back to where it was.
        if (converted >= float(numpy.iinfo(own.dtype).max + 1)).any():
            return False
    elif own.dtype.kind != "c" and converted.dtype.kind == "c":
        converted = converted.real
    return bool(numpy.array_equal(converted.astype(own.dtype), own,
                                  equal_nan=own.dtype.kind in "fcmM"))


def exact_array(data: Any) -> np.ndarray[Any, Any]:
    """Returns the array of anything that has `__array__`. It may hold Python objects."""
    numpy, xarray = imported("numpy"), imported("xarray")
    if xarray is not None and isinstance(data, (xarray.DataArray, xarray.Variable)):
        data = data.data
    if hasattr(type(data), "__dask_graph__"):
        # Converting it directly would skip the checks on what it stands for.
        data = data.compute()
    columns = _columns(data)
    if columns is None:
        _check_complete(data, "the data")
    array = without_mask(numpy.asanyarray(data))
    if columns is not None and not array.dtype.hasobject:
        for place, (name, column) in enumerate(columns):
            _check_complete(column, f"column {name!r}")
            if not _same_values(numpy.asarray(column), array[:, place]):
                raise TypeError(f"column {name!r} would change as {array.dtype}, the table's "
                                "common type; pass each column apart, or a record array")
    return array
