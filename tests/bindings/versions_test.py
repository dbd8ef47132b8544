"""format_version, and arrays that older releases must go on reading."""

import io
import json
import pickle

import h5py
import numcodecs
import numpy as np
import pytest
import zarr

import hufflane
from hufflane.numcodecs import Hufflane
from hufflane.zarr import HufflaneCodec
from support import assert_same, command, field

DATA = field((200, 300))
# The whole of what release 1.1 stores, and accepts.
OLD_CONFIGURATION = {"level": 5, "checksum": True}
FIRST_CHUNK = {2: "0.0", 3: "c/0/0"}
every_version = pytest.mark.parametrize("options, version", [
    ({}, 3), ({"format_version": 3}, 3), ({"format_version": 2}, 2), ({"format_version": 1}, 1)])


def versions_in(frames, folder):
    (folder / "frames.hfl").write_bytes(frames)
    return json.loads(command("-l", "--json", folder / "frames.hfl"))[0]["format_versions"]


def written_by(write):
    write(file := io.BytesIO())
    return file.getvalue()


@every_version
def test_every_writer(tmp_path, options, version):
    def through_open(sink):
        with hufflane.open(sink, "wt", **options) as file:
            file.write("text")

    compressor = hufflane.Compressor(**options)
    for frames in (hufflane.compress(DATA, **options), written_by(through_open),
                   compressor.compress(DATA) + compressor.flush(),
                   written_by(lambda sink: hufflane.save(sink, DATA, **options)),
                   written_by(lambda sink: hufflane.safetensors.save_file({"t": DATA}, sink,
                                                                          **options))):
        assert versions_in(frames, tmp_path) == [version]
    assert hufflane.compress(b"")[4] == 3


@pytest.mark.parametrize("data, flags", [
    (DATA, ["--type", "f32"]), (DATA.astype(">f4"), []), (DATA.view("i4,i2,V6"), [])])
def test_version_1_keeps_the_hints_that_it_can(data, flags):
    frame = hufflane.compress(data, format_version=1)
    assert frame == command("-c", "--format-version", 1, *flags, input=data.tobytes())
    assert hufflane.decompress(frame) == data.tobytes()


def configuration_in(path, zarr_format):
    if zarr_format == 3:
        return json.loads((path / "zarr.json").read_text())["codecs"][-1]["configuration"]
    entry = json.loads((path / ".zarray").read_text())["compressor"]
    return {key: value for key, value in entry.items() if key != "id"}


@every_version
@pytest.mark.parametrize("zarr_format, codec", [(2, Hufflane), (3, HufflaneCodec)])
def test_a_zarr_array_keeps_its_version(tmp_path, zarr_format, codec, options, version):
    zarr.create_array(tmp_path, shape=(0, 300), chunks=DATA.shape, dtype=DATA.dtype,
                      zarr_format=zarr_format, compressors=codec(**options))
    array = zarr.open_array(tmp_path, mode="a")
    array.append(DATA)
    assert array.compressors == (codec(**options),) == pickle.loads(pickle.dumps(array.compressors))
    assert (tmp_path / FIRST_CHUNK[zarr_format]).read_bytes() == hufflane.compress(
        DATA, format_version=version)
    named = {} if version == 2 else {"format_version": version}
    assert configuration_in(tmp_path, zarr_format) == OLD_CONFIGURATION | named
    assert_same(zarr.open_array(tmp_path)[...], DATA)


def test_only_the_whole_old_configuration_means_version_2():
    for configuration, version in (OLD_CONFIGURATION, 2), ({"level": 5}, 3), ({}, 3):
        assert numcodecs.get_codec({"id": "hufflane", **configuration}).format_version == version
        assert HufflaneCodec.from_dict(
            {"name": "hufflane", "configuration": configuration}).format_version == version
    assert repr(Hufflane(format_version=2)) == "Hufflane(checksum=True, level=5, format_version=2)"


@every_version
def test_an_hdf5_dataset_keeps_its_version(tmp_path, options, version):
    with h5py.File(tmp_path / "data.h5", "w") as file:
        file.create_dataset("data", DATA.shape, DATA.dtype, chunks=DATA.shape,
                            **hufflane.hdf5.Hufflane(**options))
    with h5py.File(tmp_path / "data.h5", "a") as file:
        file["data"][...] = DATA
    with h5py.File(tmp_path / "data.h5") as file:
        assert file["data"].id.read_direct_chunk((0, 0))[1] == hufflane.compress(
            DATA, format_version=version)
        assert np.array_equal(file["data"], DATA)


@pytest.mark.parametrize("codec", [Hufflane, HufflaneCodec, hufflane.hdf5.Hufflane])
@pytest.mark.parametrize("value, error", [(0, ValueError), (4, ValueError), (True, TypeError)])
def test_a_version_that_does_not_exist(codec, value, error):
    with pytest.raises(error, match="format_version"):
        codec(format_version=value)
