"""save and load. np.save and np.load are the judges."""

import io
import os
import pickle
from concurrent.futures import ThreadPoolExecutor

import ml_dtypes
import numpy as np
import pytest

import hufflane
from support import assert_same, command, field, flipped, peak_allocation, python, skewed

DATA = field((700, 500))
pytestmark = pytest.mark.filterwarnings("ignore:Stored array in format")


def npy(array, **options):
    np.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


def saved(array, **options):
    hufflane.save(file := io.BytesIO(), array, **options)
    return file.getvalue()


def loaded(frames, **options):
    return hufflane.load(io.BytesIO(frames), **options)


def with_header(text):
    return hufflane.compress(b"\x93NUMPY\1\0" + len(text).to_bytes(2, "little") + text.encode())


@pytest.mark.parametrize("dtype", [
    "?", "u1", ">i2", "f4", "g", ">c16", "M8[ns]", "S7", "U3", "V5", "i2,>f8,S3",
    np.dtype("u1,f8", align=True), [("größe", "i2", (2, 3))], [("長さ", "f4")]], ids=str)
@pytest.mark.parametrize("shape", [(), (3, 0, 2), (1000,), (9, 20, 3)], ids=str)
def test_every_type_and_shape_comes_back(dtype, shape):
    data = np.frombuffer(skewed(np.empty(shape, dtype).nbytes), dtype).reshape(shape)
    frame = saved(data)
    assert hufflane.decompress(frame) == npy(data)
    restored = loaded(frame)
    assert_same(restored, data)
    assert restored.flags.writeable and restored.flags.owndata


def test_a_header_too_long_for_version_1():
    data = np.ones(2, [(f"field {number}", "u1") for number in range(4000)])
    assert hufflane.decompress(saved(data)) == npy(data)
    assert_same(loaded(saved(data)), data)


@pytest.mark.parametrize("data", [
    DATA, DATA.T, DATA[::-1], DATA[:, 1:], DATA.ravel()[::-1],
    DATA.reshape(1, 700, 500)[..., ::-1]], ids=lambda _: "")
@pytest.mark.parametrize("threads", [1, 2])
def test_any_order_and_strides(tmp_path, data, threads):
    hufflane.save(tmp_path / "data", data, threads=threads)
    assert command("-dc", tmp_path / "data") == npy(data)
    restored = hufflane.load(tmp_path / "data", threads=threads)
    assert_same(restored, data)
    assert restored.flags.f_contiguous == np.load(io.BytesIO(npy(data))).flags.f_contiguous


@pytest.mark.parametrize("level", [1, 5])
def test_the_hints_are_those_of_compress(level):
    data = field((60, 3001), "i2")
    expected = len(hufflane.compress(data, level=level))
    assert expected < 0.6 * len(hufflane.compress(npy(data), level=level))
    for each in data, data.T:
        assert expected < len(saved(each, level=level)) < expected + 200


@pytest.mark.parametrize("name", ["bfloat16", "float8_e5m2", "int4"])
def test_the_types_of_ml_dtypes(tmp_path, name):
    data = (field((7, 11)) % 7).astype(getattr(ml_dtypes, name))
    hufflane.save(tmp_path / "data", data)
    assert_same(hufflane.load(tmp_path / "data"), data)
    assert_same(np.load(io.BytesIO(command("-dc", tmp_path / "data"))), data)


def test_load_imports_ml_dtypes_itself(tmp_path):
    hufflane.save(tmp_path / "data", np.zeros(3, ml_dtypes.bfloat16))
    code = "import hufflane, sys; print(hufflane.load(sys.argv[1]).dtype)"
    assert python(code, tmp_path / "data") == "bfloat16\n"


def test_there_is_no_second_copy(tmp_path):
    data = np.tile(DATA, (12, 2))
    for each in data, data.T, data[:, 1:]:
        assert peak_allocation(lambda: hufflane.save(tmp_path / "data", each)) < data.nbytes / 4
        assert peak_allocation(lambda: hufflane.load(tmp_path / "data")) < 1.05 * data.nbytes


def test_files_of_other_writers():
    content = npy(DATA)
    joined = b"".join(hufflane.compress(content[start:end])
                      for start, end in [(0, 3), (3, 3), (3, 99_999), (99_999, None)])
    for frames in command("-c", input=content), joined:
        assert_same(loaded(frames), DATA)


def test_through_a_pipe():
    def send(descriptor):
        with open(descriptor, "wb") as sink:
            hufflane.save(sink, DATA)

    read_end, write_end = os.pipe()
    with ThreadPoolExecutor(1) as pool, open(read_end, "rb") as source:
        pool.submit(send, write_end)
        assert_same(hufflane.load(source), DATA)


def test_arrays_one_after_another(tmp_path):
    class Unmappable(io.BytesIO):
        pass

    path, arrays = tmp_path / "data", [DATA, DATA[0], DATA[:0], DATA.T]
    path.write_bytes(b"".join(map(saved, arrays)) + b"rest")
    for file in open(path, "rb"), io.BytesIO(path.read_bytes()), Unmappable(path.read_bytes()):
        with file:
            for data in arrays:
                assert_same(hufflane.load(file), data)
            assert file.read() == b"rest"
    with pytest.raises(hufflane.DataError, match="once for each"):
        hufflane.load(path)
    path.write_bytes(saved(DATA) + bytes(512))
    assert_same(hufflane.load(path), DATA)


@pytest.mark.parametrize("data, cause", [
    (np.array([1, "a"], object), "Python objects"), (np.ma.masked_all(2), "mask"),
    (np.zeros(2, [("x", ml_dtypes.bfloat16)]), "cannot describe"), ([1, 2], "bytes-like")],
    ids=lambda _: "")
def test_what_cannot_come_back_leaves_the_file_alone(tmp_path, data, cause):
    (tmp_path / "data").write_bytes(b"old")
    with pytest.raises(TypeError, match=cause):
        hufflane.save(tmp_path / "data", data)
    assert (tmp_path / "data").read_bytes() == b"old"


def test_max_size():
    frame = saved(DATA)
    assert_same(loaded(frame, max_size=DATA.nbytes), DATA)

    def attempt():
        with pytest.raises(hufflane.SizeError, match="max_size"):
            loaded(frame, max_size=DATA.nbytes - 1)

    assert peak_allocation(attempt) < 100_000


FRAME = saved(DATA)
HEADER = "{'descr': %s, 'fortran_order': False, 'shape': %s}"


@pytest.mark.parametrize("frames, error, cause", [
    (b"", hufflane.TruncatedError, "empty"),
    (FRAME[:-1], hufflane.TruncatedError, "inside a frame"),
    (FRAME[:50_000], hufflane.TruncatedError, "inside a frame"),
    (flipped(FRAME, 5000), hufflane.DataError, "checksum"),
    (flipped(FRAME, -12), hufflane.DataError, "corrupt"),
    (npy(DATA), hufflane.DataError, "not in hufflane format"),
    (hufflane.compress(DATA), hufflane.DataError, "not an .npy file"),
    (hufflane.compress(pickle.dumps(DATA)), hufflane.DataError, "not an .npy file"),
    (hufflane.compress(npy(np.array([{}]))), hufflane.DataError, "only pickle"),
    (hufflane.compress(npy(DATA)[:-1]), hufflane.TruncatedError, "1399999 of its 1400000 bytes"),
    (hufflane.compress(npy(DATA) + b"x"), hufflane.DataError, "goes on after the array"),
    (hufflane.compress(npy(DATA)[:40]), hufflane.DataError, "header is invalid"),
    (hufflane.compress(b"\x93NUMPY\2\0\xff\xff\xff\xff"), hufflane.DataError, "claims"),
    (with_header("print()"), hufflane.DataError, "header is invalid"),
    (with_header("{}"), hufflane.DataError, "needs descr"),
    (with_header(HEADER % ("'none_such'", ())), hufflane.DataError, "header is invalid"),
    (with_header(HEADER % ("'u1'", (-1,))), hufflane.DataError, "shape is not"),
    (with_header(HEADER % ("'u1'", (1 << 50,))), hufflane.TruncatedError, "has 0 of"),
    (with_header(HEADER % ("'u1'", (1 << 99,))), hufflane.TruncatedError, "has 0 of"),
    (with_header(HEADER % ("'u1'", (0, 1 << 99))), hufflane.DataError, "header is invalid"),
], ids=lambda _: "")
def test_bad_data_names_the_cause(tmp_path, frames, error, cause):
    (tmp_path / "data").write_bytes(frames)
    with pytest.raises(error, match=cause):
        hufflane.load(tmp_path / "data")
