"""compress and decompress."""

import array
import ctypes
import mmap
import pickle
from functools import partial

import ml_dtypes
import numpy as np
import pytest

import hufflane
from support import (BLOCK, CHECKOUT, assert_same, command, field, flipped, forged_total,
                     peak_allocation, skewed)

CONTENT = skewed(2 * BLOCK + 1000)
FRAME = hufflane.compress(CONTENT)


def mapped(content):
    memory = mmap.mmap(-1, len(content))
    memory[:] = content
    return memory


@pytest.mark.parametrize("make", [
    bytes, bytearray, memoryview, mapped, pickle.PickleBuffer, lambda b: array.array("B", b),
    lambda b: np.frombuffer(b, "u1"), lambda b: (ctypes.c_ubyte * len(b)).from_buffer_copy(b)])
def test_any_buffer_goes_in_and_stays_as_it_was(make):
    content, frame = make(CONTENT), make(FRAME)
    compressed, restored = hufflane.compress(content), hufflane.decompress(frame)
    assert type(compressed) is type(restored) is bytes
    assert (compressed, restored) == (FRAME, CONTENT)
    assert (bytes(content), bytes(frame)) == (CONTENT, FRAME)


@pytest.mark.parametrize("options, flags", [
    ({}, []), ({"level": 1}, ["-1"]), ({"level": 9, "threads": 2}, ["-9"]), ({"threads": 0}, []),
    ({"checksum": False}, ["--no-check"])])
def test_frames_are_the_commands(options, flags):
    content = (CHECKOUT / "docs/format.md").read_bytes() * 100 + CONTENT
    frame = hufflane.compress(content, **options)
    assert frame == command("-c", *flags, input=content)
    assert hufflane.decompress(frame, threads=options.get("threads", 1)) == content


@pytest.mark.parametrize("dtype", [
    "?", "i1", "u1", "<i2", ">u2", "i4", ">i8", "f2", ">f4", "f8", "g", "c8", ">c16", "M8[ns]",
    "m8[s]", "S1", "S7", "S300", "U3", "V5", "i2,>f8,S3", np.dtype("u1,f8", align=True), "f4,f4,f4",
    [("Object", "M8[s]"), ("grid", "i2", (2, 3))], ml_dtypes.bfloat16, ml_dtypes.float8_e4m3fn,
    ml_dtypes.float8_e5m2, ml_dtypes.int4], ids=str)
@pytest.mark.parametrize("shape", [(), (0,), (3, 0, 2), (1000,), (40, 50), (9, 20, 3)], ids=str)
def test_every_type_and_shape_comes_back(dtype, shape):
    out = np.empty(shape, dtype)
    content = skewed(out.nbytes)
    frame = hufflane.compress(np.frombuffer(content, dtype).reshape(shape))
    assert hufflane.decompress(frame) == content
    assert hufflane.decompress(frame, out=out) is out
    assert out.tobytes() == content


VIEWS = {
    "fortran": np.asfortranarray,
    "transposed": lambda a: a.transpose(1, 2, 0),
    "every other item": lambda a: a[..., ::2],
    "every other row": lambda a: a[:, ::2],
    "long runs": lambda a: a[::2],
    "reversed": lambda a: a[::-1, ::-1, ::-1],
    "cropped": lambda a: a[1:, 5:-7, 3:],
    "one column": lambda a: a[:, :, 4:5],
    "flat": lambda a: a.reshape(-1)[::3],
}


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "M8[s]", "S3"])
@pytest.mark.parametrize("view", VIEWS)
def test_strided_arrays_are_taken_row_by_row(view, dtype):
    whole = np.frombuffer(skewed(5 * 301 * 199 * np.dtype(dtype).itemsize), dtype)
    data = VIEWS[view](whole.reshape(5, 301, 199))
    frame = hufflane.compress(data)
    assert frame == hufflane.compress(data.copy("C")) == hufflane.compress(data, threads=2)

    actual, expected = np.zeros((2, 5, 301, 199), dtype)
    out = VIEWS[view](actual)
    VIEWS[view](expected)[...] = data
    hufflane.decompress(frame, out=out)
    assert_same(out, data)
    assert_same(actual, expected)


def test_other_things_that_hold_numbers():
    class Tensor:
        def __array__(self, dtype=None, copy=None):
            return field((30, 40))

    assert hufflane.compress(Tensor()) == hufflane.compress(field((30, 40)))
    for data in np.float32(1.5), np.datetime64("2020-01-01"), np.broadcast_to(7, (300, 400)):
        assert hufflane.decompress(hufflane.compress(data)) == data.tobytes()
    assert hufflane.decompress(hufflane.compress(memoryview(CONTENT)[::-3])) == CONTENT[::-3]


@pytest.mark.parametrize("order", "CF")
def test_nothing_is_copied(order):
    data = np.zeros((2048, 2048), "i2", order)
    frame = hufflane.compress(data)
    # The frame is allocated at its bound, which is a little above the data's size.
    assert peak_allocation(lambda: hufflane.compress(data)) < 1.1 * data.nbytes
    assert peak_allocation(lambda: hufflane.decompress(frame, out=data)) < 10_000


@pytest.mark.parametrize("data", [
    np.array([1, "a"], object), np.zeros(2, "i4,O"), np.array(["a"], np.dtypes.StringDType()),
    memoryview(np.array([1, 2], object)), (ctypes.py_object * 2)(1, 2)], ids=lambda _: "")
def test_objects_are_refused(data):
    with pytest.raises(TypeError, match="Python objects"):
        hufflane.compress(data)
    with pytest.raises(TypeError, match="Python objects"):
        hufflane.decompress(hufflane.compress(bytes(16)), out=data)


@pytest.mark.parametrize("data", ["text", 5, None, [1, 2]])
def test_what_is_no_buffer_is_refused(data):
    for call in hufflane.compress, hufflane.decompress:
        with pytest.raises(TypeError, match="bytes-like"):
            call(data)


@pytest.mark.parametrize("name, value", [
    ("level", 0), ("level", 10), ("threads", -1), ("threads", 1025), ("level", 1 << 70),
    ("format_version", 0), ("format_version", 4)])
def test_options_out_of_range(name, value):
    with pytest.raises(ValueError, match=name):
        hufflane.compress(b"", **{name: value})
    assert hufflane.compress(CONTENT) == FRAME


@pytest.mark.parametrize("value", [None, "5", 5.0])
def test_an_option_of_the_wrong_type_is_named(value, tmp_path):
    path = tmp_path / "never"
    for name, call in [
            ("level", partial(hufflane.compress, b"")),
            ("threads", partial(hufflane.compress, b"")),
            ("format_version", partial(hufflane.compress, b"")),
            ("threads", partial(hufflane.decompress, FRAME)), ("threads", hufflane.Decompressor),
            ("level", partial(hufflane.open, path, "w")), ("threads", partial(hufflane.open, path)),
            ("level", partial(hufflane.save, path, b"")), ("threads", partial(hufflane.load, path)),
            ("threads", partial(hufflane.safetensors.safe_open, path))]:
        with pytest.raises(TypeError, match=f"^{name} must be an integer, not {value!r}$"):
            call(**{name: value})
    assert not path.exists()


def test_content_size():
    assert hufflane.content_size(FRAME) == len(CONTENT)
    assert hufflane.content_size(bytearray(2 * FRAME + bytes(5))) == 2 * len(CONTENT)
    assert hufflane.content_size(hufflane.compress(b"")) == 0
    for frames in b"", FRAME[:-1], b"plain text", forged_total(1 << 21):
        with pytest.raises(hufflane.Error):
            hufflane.content_size(frames)


def test_out_must_be_writable_apart_and_of_the_right_size():
    for size in 0, len(CONTENT) - 1, len(CONTENT) + 1:
        out = bytearray(size)
        with pytest.raises(hufflane.SizeError, match=f"{len(CONTENT)} bytes, but out has {size}"):
            hufflane.decompress(FRAME, out=out)
        assert out == bytes(size)
    for out in CONTENT, np.frombuffer(CONTENT, "u1"):
        with pytest.raises(TypeError, match="read-only"):
            hufflane.decompress(FRAME, out=out)
    shared = memoryview(bytearray(FRAME + CONTENT))
    frame = shared[:len(FRAME)]
    for out in shared[len(FRAME) - 1:-1], shared[-2:len(FRAME) - 2:-1]:
        with pytest.raises(ValueError, match="overlaps"):
            hufflane.decompress(frame, out=out)
    assert hufflane.decompress(frame, out=shared[len(FRAME):]) == CONTENT


def test_max_size():
    for size in len(CONTENT), np.int64(len(CONTENT)), 1 << 100:
        assert hufflane.decompress(FRAME, max_size=size) == CONTENT
    for out in None, bytearray(len(CONTENT)):
        with pytest.raises(hufflane.SizeError, match="max_size"):
            hufflane.decompress(FRAME, out=out, max_size=len(CONTENT) - 1)
    with pytest.raises(hufflane.SizeError):
        hufflane.decompress(hufflane.compress(b"a"), max_size=0)
    with pytest.raises(ValueError, match="negative"):
        hufflane.decompress(FRAME, max_size=-1)


def test_nothing_is_allocated_for_too_much_or_on_a_headers_word():
    bomb = hufflane.compress(bytes(1 << 20)) * 1000

    def attempt(frames, **options):
        with pytest.raises(hufflane.Error):
            hufflane.decompress(frames, **options)

    assert peak_allocation(lambda: attempt(bomb, max_size=1 << 20)) < 100_000
    for damaged in bomb[:-1], flipped(bomb, -20), bomb + b"x":
        assert peak_allocation(lambda: attempt(damaged)) < 100_000


def test_joined_frames():
    assert hufflane.decompress(FRAME + hufflane.compress(b"") + FRAME + bytes(9)) == 2 * CONTENT


@pytest.mark.parametrize("frames, error, cause", [
    (b"", hufflane.TruncatedError, "truncated"),
    (FRAME[:-1], hufflane.TruncatedError, "truncated"),
    (b"plain text", hufflane.DataError, "not in hufflane format"),
    (flipped(FRAME, 5000), hufflane.DataError, "checksum"),
    (flipped(FRAME, 4), hufflane.DataError, "version"),
    (FRAME + b"x", hufflane.DataError, "trailing")], ids=lambda _: "")
def test_bad_data_names_the_cause(frames, error, cause):
    for out in None, bytearray(len(CONTENT)), np.empty(2 * len(CONTENT), "u1")[::2]:
        with pytest.raises(error, match=cause) as caught:
            hufflane.decompress(frames, out=out)
        assert isinstance(caught.value, hufflane.Error)
    assert type(pickle.loads(pickle.dumps(caught.value))) is error
    assert hufflane.decompress(FRAME, out=out).tobytes() == CONTENT


def test_every_invalid_golden_file_is_refused():
    # A file that was invalid only for its version is valid once that version exists.
    golden = CHECKOUT / "tests/golden"
    entries = [line.split() for line in (golden / "manifest.txt").read_text().splitlines()
               if line.startswith("invalid/")]
    files = [golden / name for name, _, status, *_ in entries if status != "0"]
    assert len(files) > 50
    for file in files:
        with pytest.raises(hufflane.Error):
            hufflane.decompress(file.read_bytes())
        with pytest.raises(hufflane.Error), hufflane.open(file) as reader:
            reader.read()


def test_past_4_gib():
    size = (1 << 32) + 12345
    with open("/proc/meminfo") as facts:
        available = next(int(line.split()[1]) for line in facts if "MemAvailable" in line) << 10
    if available < 1.5 * size:
        pytest.skip("needs 6 GiB of free memory")
    data = np.zeros(size, "u1")
    marks = [0, 1 << 31, (1 << 32) - 1, 1 << 32, size - 1]
    data[marks] = range(1, 6)
    frame = hufflane.compress(data)
    restored = np.frombuffer(hufflane.decompress(frame), "u1")
    assert restored.size == size and np.count_nonzero(restored) == 5
    assert list(restored[marks]) == [1, 2, 3, 4, 5]
