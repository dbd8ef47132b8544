"""From an array's type and shape to the layout hints."""

import array
import ctypes

import ml_dtypes
import numpy as np
import pytest

import hufflane
from hufflane._arrays import hints_of, readable
from support import (AUTO, BE, BF16, F16, F32, F64, I8, I16, I32, I64, U8, U16, U32, U64, command,
                     field)


@pytest.mark.parametrize("dtype, shape, hints", [
    ("i1", (99,), (I8, 0, 0, 0)),
    ("u1", (99,), (AUTO, 0, 0, 0)),
    (">i4", (), (I32 | BE, 0, 0, 0)),
    ("u8", (99,), (U64, 0, 0, 0)),
    ("f2", (1, 99, 1), (F16, 0, 0, 0)),
    ("f4", (0, 99), (AUTO, 0, 0, 0)),
    ("?", (20, 30), (U8, 1, 30, 0)),
    (">f4", (5, 20, 30), (F32 | BE, 1, 30, 0)),
    ("i2", (99, 16), (I16, 16, 0, 0)),
    ("i2", (99, 17), (I16, 1, 17, 0)),
    ("u2", (20, 30, 3), (U16, 3, 30, 0)),
    ("u1", (7, 20, 30, 1, 4), (U8, 4, 30, 0)),
    ("u1", (2, 1 << 31), (U8, 1, 0, 0)),
    ("c8", (99,), (F32, 2, 0, 0)),
    (">c16", (20, 30), (F64 | BE, 2, 30, 0)),
    ("c8", (99, 4), (F32, 8, 0, 0)),
    ("M8[ns]", (99,), (I64, 0, 0, 0)),
    (">m8[s]", (99,), (I64 | BE, 0, 0, 0)),
    (ml_dtypes.bfloat16, (20, 30), (BF16, 1, 30, 0)),
    (ml_dtypes.float8_e4m3fn, (20, 30), (U8, 1, 30, 0)),
    (ml_dtypes.float8_e5m2, (20, 30), (U8, 1, 30, 0)),
    ("U5", (99,), (U32, 5, 0, 0)),
    ("U70000", (2,), (U32, 0, 0, 0)),
    ("S5", (99,), (AUTO, 0, 0, 5)),
    ("f4,f4,f4", (99,), (F32, 3, 0, 0)),
    ([("at", "f8", (3,)), ("mass", "f8")], (99,), (F64, 4, 0, 0)),
    ("<f4,>f4", (99,), (AUTO, 0, 0, 8)),
    ("i4,f8,u1", (20, 3), (AUTO, 0, 3, 13)),
    ({"names": ["x"], "formats": ["f4"], "itemsize": 6}, (99,), (AUTO, 0, 0, 6)),
    ("V255", (99,), (AUTO, 0, 0, 255)),
    ("V256", (99,), (U8, 256, 0, 0)),
    ("V70000", (2,), (U8, 0, 0, 0)),
], ids=str)
def test_arrays(dtype, shape, hints):
    assert hints_of(np.broadcast_to(np.zeros((), dtype), shape)) == hints


@pytest.mark.parametrize("buffer, hints", [
    (b"bytes", (AUTO, 0, 0, 0)),
    (array.array("d", [1, 2]), (F64, 0, 0, 0)),
    (memoryview(bytes(1200)).cast("h", (20, 30)), (I16, 1, 30, 0)),
    (memoryview(np.zeros(9, "c8")), (F32, 2, 0, 0)),
    (memoryview(np.zeros(9, [("Odd", "i4"), ("b", "u1")])), (AUTO, 0, 0, 5)),
    ((ctypes.c_uint32.__ctype_be__ * 3 * 99)(), (U32 | BE, 3, 0, 0)),
], ids=lambda _: "")
def test_other_buffers(buffer, hints):
    assert hints_of(readable(buffer)) == hints


@pytest.mark.parametrize("data, flags", [
    (field((300, 200), ">f4"), "--type f32be --channels 1 --row 200"),
    (field((100, 200, 3), "u2"), "--type u16 --channels 3 --row 200"),
    (field((9000, 9), "u2").view("i4,i2,V12"), "--record 18"),
], ids=lambda _: "")
def test_the_hints_reach_the_codec(data, flags):
    assert hufflane.compress(data) == command("-c", *flags.split(), input=data.tobytes())


def test_an_array_is_smaller_than_its_bytes_and_leaves_no_hint_behind():
    data = field((60, 3001), "i2")
    plain = command("-c", input=data.tobytes())
    assert len(hufflane.compress(data)) < 0.5 * len(plain)
    assert hufflane.compress(data.tobytes()) == plain


@pytest.mark.parametrize("dtype, described", [
    ("i2", "int16"), ("i2", np.int16), (">f4", ">f4"), ("u1", "uint8"), ("c8", "complex64"),
    ("i4,i2", np.dtype("i4,i2")), (ml_dtypes.bfloat16, "bfloat16"),
    (ml_dtypes.bfloat16, ml_dtypes.bfloat16)], ids=str)
def test_dtype_and_shape_describe_plain_bytes(dtype, described):
    data = field((60, 3001), "i2").astype(dtype)
    content, frame = data.tobytes(), hufflane.compress(data)
    for shape in (60, 3001), [-1, 3001], np.array([60, -1]):
        assert hufflane.compress(content, dtype=described, shape=shape) == frame
    assert hufflane.compress(data.ravel(), shape=data.shape) == frame
    assert hufflane.compress(data.view(f"V{data.itemsize}"), dtype=described) == frame
    for shape in None, data.size:
        assert hufflane.compress(content, dtype=described, shape=shape) == hufflane.compress(
            data.ravel())


@pytest.mark.parametrize("options, error, cause", [
    ({"dtype": "f8"}, ValueError, "12 bytes are not whole items"),
    ({"dtype": "i2", "shape": (2, 2)}, ValueError, "does not fit the data's 6 items"),
    ({"shape": (-1, 5)}, ValueError, "does not fit"),
    ({"shape": (-3, -4)}, ValueError, "does not fit"),
    ({"shape": (3, 4.0)}, TypeError, "length of shape"),
    ({"dtype": object}, TypeError, "fixed size"),
    ({"dtype": "none such"}, TypeError, "none such")], ids=lambda _: "")
def test_a_description_must_fit(options, error, cause):
    with pytest.raises(error, match=cause):
        hufflane.compress(bytes(12), **options)
