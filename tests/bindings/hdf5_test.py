"""The filter, in h5py's own HDF5 and in the system's, with its tools."""

import os
import re
import subprocess

import h5py
import numpy as np
import pytest

import hufflane
from hufflane.hdf5 import FILTER_ID, PLUGIN_PATH, Hufflane
from support import (AUTO, BE, BF16, CHECKOUT, F16, F32, F64, I8, I16, I24, I32, U8, U16, U64,
                     assert_same, field, flipped, frame_with, python, run, skewed)

DATA = field((200, 300))
WITH_PLUGIN = {**os.environ, "HDF5_PLUGIN_PATH": PLUGIN_PATH}


@pytest.fixture
def file(tmp_path):
    # Without a cache, every access goes through the filter.
    with h5py.File(tmp_path / "data.h5", "w", rdcc_nbytes=0) as opened:
        yield opened


def values(dataset):
    return dataset.id.get_create_plist().get_filter_by_id(FILTER_ID)[1]


def first_chunk(dataset):
    skipped_filters, chunk = dataset.id.read_direct_chunk((0,) * dataset.ndim)
    assert skipped_filters == 0
    return chunk


@pytest.mark.parametrize("dtype, chunks, hints", [
    ("i1", (500,), (I8, 0, 0, 0)),
    ("u1", (20, 30), (U8, 1, 30, 0)),
    ("?", (20, 30), (I8, 1, 30, 0)),
    (">i2", (99, 12), (I16 | BE, 12, 0, 0)),
    ("u2", (20, 30, 3), (U16, 3, 30, 0)),
    ("u8", (1, 500), (U64, 0, 0, 0)),
    ("f2", (20, 30), (F16, 1, 30, 0)),
    (">f4", (2, 20, 30), (F32 | BE, 1, 30, 0)),
    ("c16", (20, 30), (F64, 2, 30, 0)),
    (h5py.enum_dtype({"a": 0, "b": 7}, "i4"), (500,), (I32, 0, 0, 0)),
    ([("at", "f4", (3,)), ("mass", "f4")], (500,), (F32, 4, 0, 0)),
    ("i4,f8,u1", (500,), (AUTO, 0, 0, 13)),
    ({"names": ["x"], "formats": ["f4"], "itemsize": 6}, (500,), (AUTO, 0, 0, 6)),
    ("V9", (20, 30), (AUTO, 0, 30, 9)),
    ("V300", (50,), (U8, 300, 0, 0)),
], ids=str)
def test_hints_come_from_the_dataset(file, dtype, chunks, hints):
    shape = (2 * chunks[0] + 1, *chunks[1:])
    data = np.frombuffer(skewed(np.empty(shape, dtype).nbytes), dtype).reshape(shape)
    dataset = file.create_dataset("d", data=data, chunks=chunks, **Hufflane(level=4))
    content = data[:chunks[0]].tobytes()
    assert values(dataset) == (4, 1, *hints, len(content), 3)
    assert first_chunk(dataset) == frame_with(hints, content, level=4)
    assert_same(dataset[...], data)


def test_types_that_numpy_lacks(file):
    bfloat16, int24 = h5py.h5t.IEEE_F32LE.copy(), h5py.h5t.STD_I32BE.copy()
    bfloat16.set_fields(15, 7, 8, 0, 7)
    for datatype, size, hint in (bfloat16, 2, BF16), (int24, 3, I24 | BE):
        datatype.set_precision(8 * size)
        datatype.set_size(size)
        creation = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        creation.set_chunk((100,))
        creation.set_filter(FILTER_ID)
        made = h5py.h5d.create(file.id, b"%d" % size, datatype, h5py.h5s.create_simple((100,)),
                               creation)
        assert values(h5py.Dataset(made)) == (5, 1, hint, 0, 0, 0, 100 * size, 3)


def test_hints_make_chunks_smaller(file):
    data = field((60, 3001), "i2")
    dataset = file.create_dataset("d", data=data, chunks=data.shape, **Hufflane())
    assert dataset.id.get_storage_size() < 0.5 * len(hufflane.compress(data.tobytes()))


@pytest.mark.parametrize("options", [{"shuffle": True}, {"fletcher32": True}, {"scaleoffset": 0}])
def test_among_other_filters(file, options):
    data = DATA.astype("i4")
    dataset = file.create_dataset("d", data=data, chunks=(64, 100), **Hufflane(), **options)
    assert_same(dataset[...], data)
    assert len(first_chunk(dataset)) < 0.6 * 64 * 100 * 4
    assert values(dataset)[2] == (I32 if "fletcher32" in options else AUTO)


def test_growing_copying_and_strings(file):
    dataset = file.create_dataset("d", data=DATA, chunks=(64, 100), maxshape=(None, 300),
                                  compression=Hufflane(checksum=False))
    assert first_chunk(dataset) == hufflane.compress(DATA[:64, :100], checksum=False)
    dataset.resize(400, axis=0)
    dataset[200:] = DATA
    assert_same(dataset[...], np.vstack([DATA, DATA]))
    other = file.create_dataset("e", data=np.arange(999, dtype="i2"), chunks=(500,),
                                compression=FILTER_ID, compression_opts=values(dataset))
    assert values(other) == (5, 0, I16, 0, 0, 0, 1000, 3)
    for name, dtype in ("s", h5py.string_dtype()), ("t", [("s", h5py.string_dtype())]):
        words = np.array([b"a", b"", b"b" * 99] * 50, object).astype(dtype)
        assert list(file.create_dataset(name, data=words, **Hufflane())[...]) == list(words)
        first_chunk(file[name])


@pytest.mark.parametrize("options, cause", [((10,), "level"), ((5, 2), "checksum")])
def test_bad_values_fail_at_creation(file, options, cause):
    with pytest.raises(ValueError, match=f"hufflane: the {cause}"):
        file.create_dataset("d", data=DATA, compression=FILTER_ID, compression_opts=options)
    with pytest.raises(ValueError, match="level"):
        Hufflane(level=10)


@pytest.mark.parametrize("damage, cause", [
    (lambda chunk: flipped(chunk, 100), "checksum"),
    (lambda chunk: chunk[:-9], "truncated"),
    (lambda chunk: hufflane.compress(b"short"), "size"),
    (lambda chunk: hufflane.compress(bytes(1 << 20)) * 9999, "size")], ids=lambda _: "")
def test_a_bad_chunk_names_the_cause(file, damage, cause):
    dataset = file.create_dataset("d", data=DATA, chunks=(100, 300), **Hufflane())
    dataset.id.write_direct_chunk((0, 0), damage(first_chunk(dataset)))
    assert_same(dataset[100:], DATA[100:])
    with pytest.raises(OSError, match="filter returned failure|hufflane"):
        dataset[...]
    # HDF5 2.0 drops the errors that a filter reports; the system's shows them.
    path = file.filename
    file.close()
    dump = subprocess.run(["h5dump", "--enable-error-stack", path], env=WITH_PLUGIN,
                          capture_output=True, text=True)
    assert dump.returncode != 0 and re.search(f"hufflane: .*{cause}", dump.stderr)


def test_h5repack_and_h5dump(tmp_path):
    plain, packed, back, raw = (tmp_path / name for name in ("plain", "packed", "back", "raw"))
    with h5py.File(plain, "w") as file:
        file["d"] = DATA
    run("h5repack", "-l", "CHUNK=64x100", "-f", f"UD={FILTER_ID},0,1,7", plain, packed,
        env=WITH_PLUGIN)
    with h5py.File(packed, "r+") as file:
        assert first_chunk(file["d"]) == hufflane.compress(DATA[:64, :100], level=7)
        assert_same(file["d"][...], DATA)
        file.create_dataset("e", data=DATA.T, **Hufflane())

    header = run("h5dump", "-pH", "-d", "d", packed, env=WITH_PLUGIN).decode()
    assert re.search(r"ID 35144\s+COMMENT hufflane\s+PARAMS { 7 1 3 1 100 0 25600 3 }", header)
    run("h5dump", "-d", "e", "-b", "LE", "-o", raw, packed, env=WITH_PLUGIN)
    assert raw.read_bytes() == DATA.T.tobytes()
    without = {**os.environ, "HDF5_PLUGIN_PRELOAD": "::"}
    assert subprocess.run(["h5dump", packed], env=without, capture_output=True).returncode != 0

    run("h5repack", "-f", "NONE", packed, back, env=WITH_PLUGIN)
    with h5py.File(back) as file:
        assert file["d"].id.get_create_plist().get_nfilters() == 0
        assert_same(file["d"][...], DATA)


def test_a_reader_needs_the_import_or_the_path(file):
    file.create_dataset("d", data=np.arange(1000), **Hufflane())
    path = file.filename
    file.close()
    code = "import sys, h5py; print(h5py.File(sys.argv[1])['d'][:].sum())"
    assert python("import hufflane.hdf5;" + code, path) == "499500\n"
    assert python(code, path, env=WITH_PLUGIN) == "499500\n"


def test_two_copies_of_hdf5_in_one_process(file, tmp_path, monkeypatch):
    """Each must be asked about its own identifiers."""
    monkeypatch.chdir(tmp_path)
    source = re.search(r"```c\n(.*?)```", (CHECKOUT / "docs/hdf5.md").read_text(), re.DOTALL)[1]
    flags = run("pkg-config", "--cflags", "--libs", "hdf5").decode().split()
    run("cc", "-shared", "-fPIC", "-xc", "-", "-o", "example.so", *flags, input=source.encode())
    assert python("""
import ctypes, h5py, hufflane.hdf5
def write(name):
    dataset = h5py.File(name, "w").create_dataset("d", (9, 99), "u2", **hufflane.hdf5.Hufflane())
    return dataset.id.get_create_plist().get_filter(0)[2][2]
print(write("a.h5"), ctypes.CDLL("./example.so").main(), write("b.h5"))
""", env=WITH_PLUGIN) == f"{U16} 0 {U16}\n"
    with h5py.File("terrain.h5") as written:
        assert values(written["height"])[2:5] == (I16, 1, 512)
