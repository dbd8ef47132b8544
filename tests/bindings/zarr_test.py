"""The codecs for numcodecs and both Zarr formats."""

import json
import pickle
import sys
from pathlib import Path

import numcodecs
import numpy as np
import pytest
import xarray
import zarr
from zarr.codecs import BytesCodec, Crc32cCodec, GzipCodec, TransposeCodec

import hufflane
from hufflane.numcodecs import Hufflane
from hufflane.zarr import HufflaneCodec
from support import MAGIC, assert_same, field, flipped, python, run

CODECS = {2: Hufflane, 3: HufflaneCodec}
FIRST_CHUNK = {2: "0.0", 3: "c/0/0"}
both_formats = pytest.mark.parametrize("version", [2, 3])
pytestmark = pytest.mark.filterwarnings("ignore:.*Zarr (V3|format 3) specification")


def stored(path, data, version=3, chunks=None, **options):
    options.setdefault("compressors", CODECS[version]())
    zarr.create_array(path, shape=data.shape, dtype=data.dtype, chunks=chunks or data.shape,
                      zarr_format=version, **options)[...] = data
    return zarr.open_array(path)


def test_with_the_test_helpers_of_numcodecs():
    common = pytest.importorskip("numcodecs.tests.common", reason="this numcodecs has no helpers")
    arrays = [np.arange(1000, dtype="i4"), np.linspace(1, 2, 1000), field((10, 100), ">f4"),
              np.asfortranarray(field((10, 20, 30), "?")), np.asfortranarray(field((70, 90))),
              np.array([b"a", b"bb", b"ccc"] * 99), field((99, 2), "i8").view("M8[ns]"),
              field((99, 2), "i8").view("m8[m]")]
    for codec in Hufflane(), Hufflane(level=1, checksum=False), Hufflane(9):
        for array in arrays:
            common.check_encode_decode(array, codec)
        common.check_config(codec)
        common.check_err_encode_object_buffer(codec)
        common.check_err_decode_object_buffer(codec)


def test_numcodecs_keeps_the_order_of_memory():
    codec, data = numcodecs.get_codec({"id": "hufflane"}), np.asfortranarray(field((70, 90)))
    assert repr(codec) == "Hufflane(checksum=True, level=5)"
    assert codec.encode(data) == codec.encode(memoryview(data)) == hufflane.compress(data.T)
    out = np.empty_like(data)
    assert codec.decode(codec.encode(data), out) is out
    assert_same(out, data)


@both_formats
@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "f2", "f4", "f8", "c8", "M8[s]", "S5", "U4"])
def test_round_trip_with_partial_chunks(tmp_path, version, dtype):
    data = field((70, 90), "i8").astype(dtype)
    array = stored(tmp_path, data, version, chunks=(32, 50))
    assert_same(array[...], data)
    assert_same(array[30:35, 49:], data[30:35, 49:])
    assert (tmp_path / FIRST_CHUNK[version]).read_bytes() == hufflane.compress(data[:32, :50])


@both_formats
def test_records_strings_and_scalars(tmp_path, version):
    records = field((50, 30), "i2").view("i4,i2,f4")
    assert_same(stored(tmp_path / "r", records, version)[...], records)
    assert (tmp_path / "r" / FIRST_CHUNK[version]).read_bytes() == hufflane.compress(records)
    strings = np.array(["a", "", "größe" * 9], np.dtypes.StringDType())
    assert list(stored(tmp_path / "s", strings, version)[...]) == list(strings)
    assert stored(tmp_path / "n", np.array(2.5), version)[...] == 2.5


DATA = field((200, 300))


@pytest.mark.parametrize("version, dtype, options, as_stored", [
    (2, ">f4", {}, DATA.astype(">f4")),
    (2, "<f4", {"order": "F"}, DATA.T),
    (2, "<f4", {"filters": [numcodecs.AsType("i2", "f4")]}, DATA.astype("i2")),
    (3, ">f4", {}, DATA),
    (3, "<f4", {"serializer": BytesCodec(endian="big")}, DATA.astype(">f4")),
    (3, "<f4", {"filters": TransposeCodec(order=(1, 0))}, DATA.T),
    (3, "<f4", {"config": {"order": "F"}}, DATA),
], ids=lambda _: "")
def test_hints_follow_the_chunk_as_it_is_stored(tmp_path, version, dtype, options, as_stored):
    array = stored(tmp_path, DATA.astype(dtype), version, **options)
    assert np.array_equal(array[...], DATA)
    assert (tmp_path / FIRST_CHUNK[version]).read_bytes() == hufflane.compress(as_stored)


def test_hints_make_chunks_smaller(tmp_path):
    data = field((60, 3001), "i2")
    stored(tmp_path, data)
    assert (tmp_path / "c/0/0").stat().st_size < 0.5 * len(hufflane.compress(data.tobytes()))


@pytest.mark.parametrize("chain", [
    [HufflaneCodec(), Crc32cCodec()], [Crc32cCodec(), HufflaneCodec()],
    [GzipCodec(level=1), HufflaneCodec()]])
def test_among_other_codecs(tmp_path, chain):
    assert_same(stored(tmp_path, DATA, compressors=chain)[...], DATA)


def test_sharding(tmp_path):
    array = stored(tmp_path, DATA, chunks=(50, 100), shards=(100, 300))
    assert_same(array[...], DATA)
    assert hufflane.compress(DATA[50:100, 100:200]) in (tmp_path / "c/0/0").read_bytes()
    array[60:70, 90:110] = 0
    assert array[59:61, 95].tolist() == [DATA[59, 95], 0]


@both_formats
def test_xarray(tmp_path, version):
    dataset = xarray.Dataset({"t": (("y", "x"), DATA)}, {"y": np.arange(200).astype("M8[ns]")})
    encoding = {"t": {"compressors": [CODECS[version](level=7)], "chunks": (100, 300)}}
    dataset.to_zarr(tmp_path / "a", zarr_format=version, encoding=encoding, consolidated=False)
    opened = xarray.open_zarr(tmp_path / "a", consolidated=False)
    xarray.testing.assert_identical(opened.compute(), dataset)
    opened.to_zarr(tmp_path / "b", zarr_format=version, consolidated=False)
    assert (tmp_path / "b/t" / FIRST_CHUNK[version]).read_bytes().startswith(MAGIC)


def test_a_reader_needs_no_import(tmp_path):
    for version in 2, 3:
        stored(tmp_path / str(version), np.arange(1000), version)
    code = "import sys, zarr; print([int(zarr.open(path)[:].sum()) for path in sys.argv[1:]])"
    assert python(code, tmp_path / "2", tmp_path / "3") == "[499500, 499500]\n"


def test_metadata(tmp_path):
    codec = HufflaneCodec(level=np.int64(2), checksum=False)
    assert stored(tmp_path, DATA, compressors=codec).compressors == (codec,)
    assert json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1] == {
        "name": "hufflane", "configuration": {"level": 2, "checksum": False, "format_version": 3}}
    assert (tmp_path / "c/0/0").read_bytes() == hufflane.compress(DATA, level=2, checksum=False)
    assert pickle.loads(pickle.dumps(codec)) == codec != HufflaneCodec()
    assert HufflaneCodec.from_dict({"name": "hufflane"}) == HufflaneCodec(level=5)
    with pytest.raises(ValueError, match="not the metadata"):
        HufflaneCodec.from_dict({"name": "zstd"})
    assert Hufflane(2, False).get_config() == {
        "id": "hufflane", "level": 2, "checksum": False, "format_version": 3}


@both_formats
@pytest.mark.parametrize("name, value, error", [
    ("level", 0, ValueError), ("level", 10, ValueError), ("level", "5", TypeError),
    ("level", 5.0, TypeError), ("checksum", "no", TypeError), ("speed", 1, TypeError)])
def test_bad_options_fail_before_anything_is_written(version, name, value, error):
    with pytest.raises(error, match=name):
        CODECS[version](**{name: value})


@both_formats
def test_a_damaged_chunk(tmp_path, version):
    array = stored(tmp_path, DATA, version, chunks=(100, 300))
    chunk = tmp_path / FIRST_CHUNK[version]
    chunk.write_bytes(flipped(chunk.read_bytes(), 100))
    assert_same(array[100:], DATA[100:])
    with pytest.raises(hufflane.DataError, match="checksum"):
        array[...]


@pytest.mark.parametrize("options", [{}, {"order": "F"}])
def test_migration_to_format_3(tmp_path, options):
    stored(tmp_path, DATA, 2, chunks=(100, 300), compressors=Hufflane(7), **options)
    run(Path(sys.executable).with_name("zarr"), "migrate", "v3", tmp_path)
    array = zarr.open_array(tmp_path, zarr_format=3)
    assert array.compressors == (HufflaneCodec(level=7),)
    assert np.array_equal(array[...], DATA)
    assert json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1]["name"] == "hufflane"
