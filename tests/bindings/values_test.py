"""No value changes on its way in or out: what would is refused."""

import io
import os
import subprocess

import dask.array
import numpy as np
import pandas as pd
import pytest
import xarray

import hufflane
from support import assert_same, field

ID = 1700000000123456789
MASKED = np.ma.masked_array([1, 2, 3], [0, 1, 0])
RECORDS = np.dtype([("x", "i4"), ("y", "i4"), ("z", "i4")])
PADDED = np.dtype("u1,f8", align=True)


class Variable:
    """Converts to a masked array, as a variable of netCDF4 does."""

    def __array__(self, dtype=None, copy=None):
        return MASKED


def written(data):
    with hufflane.open(sink := io.BytesIO(), "w") as file:
        file.write(data)
    return sink.getvalue()


@pytest.mark.parametrize("code", [hufflane.compress, written])
@pytest.mark.parametrize("data, cause", [
    (pd.DataFrame({"id": [ID], "v": [0.5]}), "column 'id' would change as float64"),
    (pd.DataFrame({"v": [0.5], "id": [2**63 - 1]}), "column 'id' would change"),
    (pd.DataFrame({"v": [1j], "id": [ID]}), "column 'id' would change"),
    (pd.DataFrame({"u": np.array([2**64 - 1], "u8"), "i": [-1]}), "column 'u' would change"),
    (pd.DataFrame({"id": pd.array([ID, None], "Int64")}), "missing values|Python objects"),
    (pd.DataFrame({"id": pd.Categorical([ID, None])}), "missing values|Python objects"),
    (pd.Series([ID, None], dtype="Int64"), "missing values"),
    (pd.Series([0.5, None], dtype="Float64"), "missing values"),
    (pd.Index([ID, None], dtype="Int64"), "missing values"),
    (pd.array([ID, None], "Int64"), "missing values"),
    (pd.Categorical([ID, None]), "missing values"),
    (MASKED, "lose its mask"),
    (np.ma.masked, "lose its mask"),
    (np.ma.masked_array(np.zeros(2, RECORDS), [(0, 0, 0), (0, 1, 0)]), "lose its mask"),
    (Variable(), "lose its mask"),
    (dask.array.from_array(MASKED, 2, asarray=False), "lose its mask"),
], ids=lambda _: "")
def test_what_would_change_is_refused(code, data, cause):
    with pytest.raises(TypeError, match=cause):
        code(data)


@pytest.mark.parametrize("code", [hufflane.compress, written])
@pytest.mark.parametrize("data, values", [
    (pd.DataFrame({"a": [ID, 2], "b": [3, 4]}), [[ID, 3], [2, 4]]),
    (pd.DataFrame({"n": [7, 2**60], "v": [0.5, np.nan]}), [[7, 0.5], [2**60, np.nan]]),
    (pd.DataFrame({"s": np.array([np.nan], "f4"), "d": [0.1]}), [[np.nan, 0.1]]),
    (pd.Series([ID, 2], dtype="Int64"), [ID, 2]),
    (pd.Series([0.5, np.nan], ["null_count", "mask"]), [0.5, np.nan]),
    (pd.Series([0.5, np.nan], dtype="Sparse[float]"), [0.5, np.nan]),
    (pd.Series(np.array([5, "NaT"], "M8[s]")), np.array([5, "NaT"], "M8[s]")),
    (xarray.DataArray([ID, 2]), [ID, 2]),
    (dask.array.arange(5, chunks=2), range(5)),
    (np.ma.masked_array([1, 2]), [1, 2]),
    (np.ma.masked_array([1, 2], [0, 0]), [1, 2]),
    (np.rec.fromarrays([[1, 2]], names="mask"), [1, 2]),
    (np.bytes_(b""), []),
    (np.str_(""), []),
    (np.bytes_(b"a\0"), np.array([97, 0], "u1")),
], ids=lambda _: "")
def test_what_converts_exactly_is_taken(code, data, values):
    assert hufflane.decompress(code(data)) == np.array(values).tobytes()


def read_into(frame, out):
    hufflane.open(io.BytesIO(frame)).readinto(out)


@pytest.mark.parametrize("decode", [hufflane.decompress, read_into])
def test_other_fields_are_not_overwritten(decode):
    records = np.ones(5, RECORDS)
    frame = hufflane.compress(np.zeros(5, RECORDS))
    for out in records[["x", "z"]], records[["x"]], memoryview(records[["x", "z"]]):
        with pytest.raises(TypeError, match="only some fields"):
            decode(frame, out=out)
    assert_same(records, np.ones(5, RECORDS))
    # Nothing tells whose the gaps are in a view of plain memory.
    memory = np.ones((5, 3), "i4")
    decode(frame, out=memory.view(RECORDS)[["x", "z"]])
    assert memory.tolist() == 5 * [[0, 1, 0]]


def test_padded_records_are_filled():
    data = np.array([(1, 2.5), (3, 4.5)], PADDED)
    for out in (np.zeros(2, PADDED), np.zeros(9, PADDED)[3:7:2],
                np.frombuffer(bytearray(32), PADDED),
                np.zeros(2, [("a", PADDED), ("b", "i2")])["a"]):
        assert hufflane.decompress(hufflane.compress(data), out=out).tolist() == data.tolist()


def test_an_out_that_cannot_show_the_content_is_refused():
    frame = hufflane.compress(np.arange(3))
    with pytest.raises(TypeError, match="mask"):
        hufflane.decompress(frame, out=MASKED.copy())
    for stride in 0, 4:
        with pytest.raises(TypeError, match="overlap"):
            hufflane.decompress(frame, out=np.ndarray(3, "i8", bytearray(24), strides=[stride]))
    assert hufflane.decompress(frame, out=np.ma.zeros(3, "i8")).tolist() == [0, 1, 2]


def test_nothing_is_written_past_the_compressor(tmp_path):
    data, path = field((300, 200)), tmp_path / "data.hfl"
    with hufflane.open(path, "w") as file:
        file.write(b"before")
        with pytest.raises(OSError):
            data.tofile(file)
        assert subprocess.run(["echo", "text"], stdout=file, stderr=subprocess.PIPE).returncode != 0
        os.fsync(file.fileno())
        assert os.path.samestat(os.fstat(file.fileno()), path.stat())
        file.write(data)
    assert hufflane.decompress(path.read_bytes()) == b"before" + data.tobytes()

    read_end, write_end = os.pipe()
    with open(read_end, "rb"), open(write_end, "wb") as pipe, hufflane.open(pipe, "w") as file:
        with pytest.raises(io.UnsupportedOperation, match="through write"):
            file.fileno()
