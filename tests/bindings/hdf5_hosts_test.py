"""The filter in C programs: while they end, linked statically, and on data of release 1.1."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest

from hufflane.hdf5 import FILTER_ID, PLUGIN_PATH
from support import CHECKOUT, I32, MAGIC, assert_same, run, skewed

HERE = Path(__file__).parent
WITH_PLUGIN = {**os.environ, "HDF5_PLUGIN_PATH": PLUGIN_PATH}
CHUNK = 5000
LINKINGS = ["shared", "static"]


@pytest.fixture(scope="module")
def hosts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hosts")
    for linking, flag in ("shared", "-shlib"), ("static", "-noshlib"):
        run("h5cc", flag, "-Wall", "-Wextra", "-Werror", HERE / "hdf5_host.c", "-pthread",
            "-o", linking, cwd=folder)
    assert b"libhdf5" not in run("ldd", folder / "static")
    return folder


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.h5"


@pytest.fixture
def host(hosts, path):
    return lambda linking, action, *values: run(hosts / linking, action, path, *values,
                                                env=WITH_PLUGIN)


def values(dataset):
    return dataset.id.get_create_plist().get_filter_by_id(FILTER_ID)[1]


def chunks_of(dataset):
    return [dataset.id.read_direct_chunk(dataset.id.get_chunk_info(i).chunk_offset)[1]
            for i in range(dataset.id.get_num_chunks())]


def format_versions(dataset):
    return {chunk[len(MAGIC)] for chunk in chunks_of(dataset)}


def assert_items(dataset, count):
    assert_same(dataset[...], np.arange(count, dtype="i4") % 1000)


@pytest.mark.parametrize("linking", LINKINGS)
@pytest.mark.parametrize("ending", ["unused", "return", "atexit", "destructor", "thread"])
def test_chunks_are_written_while_a_program_ends(host, path, linking, ending):
    host(linking, ending)
    with h5py.File(path) as file:
        assert_items(file["d"], (2 if ending == "unused" else 4) * CHUNK)


@pytest.mark.parametrize("linking", LINKINGS)
@pytest.mark.parametrize("chunk", [999, CHUNK, 8000])
def test_a_copied_creation_list_takes_another_chunk_shape(host, path, linking, chunk):
    host("shared", "create", 4, 1, 2)
    host(linking, "copy", chunk)
    for reader in LINKINGS:
        host(reader, "check", "copy")
    with h5py.File(path) as file:
        assert_items(file["copy"], 2 * CHUNK)
        assert format_versions(file["copy"]) == {2}
        stale = linking == "static" and chunk != CHUNK
        assert values(file["copy"])[6] == 4 * (CHUNK if stale else chunk)
        assert {stored[-1] == 0 for stored in chunks_of(file["copy"])} == {stale}


@pytest.mark.parametrize("linking", LINKINGS)
@pytest.mark.parametrize("given, version", [
    ((), 3), ((5, 1), 3), ((5, 1, 0), 3), ((5, 1, 3), 3), ((5, 1, 2), 2), ((5, 1, 1), 1)], ids=str)
def test_the_format_version_is_the_third_value(host, path, linking, given, version):
    host(linking, "create", *given)
    if linking == "shared" or len(given) == 3:
        host("static" if linking == "shared" else "shared", "append")
    with h5py.File(path) as file:
        assert format_versions(file["d"]) == {version}
        assert_items(file["d"], len(file["d"]))
        completed = (5, 1, I32, 0, 0, 0, 4 * CHUNK, version)
        assert values(file["d"]) == (completed if linking == "shared" else given)


@pytest.mark.parametrize("linking", LINKINGS)
def test_an_unknown_format_version_is_refused(hosts, path, linking):
    result = subprocess.run([hosts / linking, "create", path, "5", "1", "4"], env=WITH_PLUGIN,
                            capture_output=True, text=True)
    assert result.returncode == 1
    assert ("hufflane: the format version" in result.stderr) == (linking == "shared")


@pytest.mark.parametrize("dtype, chunks", [
    ("f4", (20, 30)), (">i2", (600,)), ("u2", (20, 30, 3)), ("i4,f8,u1", (600,))], ids=str)
def test_version_1_leaves_out_the_hints_that_it_lacks(path, dtype, chunks):
    data = np.frombuffer(skewed(np.empty(chunks, dtype).nbytes), dtype).reshape(chunks)
    with h5py.File(path, "w", rdcc_nbytes=0) as file:
        dataset = file.create_dataset("d", data=data, chunks=chunks, compression=FILTER_ID,
                                      compression_opts=(5, 1, 1))
        assert format_versions(dataset) == {1}
        assert_same(dataset[...], data)


@pytest.mark.parametrize("linking", LINKINGS)
@pytest.mark.parametrize("maker", LINKINGS)
def test_a_dataset_of_release_1_1_keeps_its_format_version(host, path, maker, linking):
    """The files are what `hdf5_host create` wrote with that release's plugin."""
    shutil.copy(HERE / f"release-1.1-{maker}.h5", path)
    host(linking, "check", "d")
    host(linking, "append")
    with h5py.File(path) as file:
        assert_items(file["d"], 4 * CHUNK)
        assert format_versions(file["d"]) == {2}
        assert values(file["d"]) == ((5, 1, I32, 0, 0, 0, 4 * CHUNK) if maker == "shared" else ())


def exports_in_the_manual():
    return re.findall(r"^export HDF5_PLUGIN_PATH=.*", (CHECKOUT / "docs/hdf5.md").read_text(), re.M)


def shell(script, *arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "HDF5_PLUGIN_PATH"}
    environment["PATH"] = f"{Path(sys.executable).parent}:{environment['PATH']}"
    return run("sh", "-ec", script, *arguments, env=environment | variables).decode()


def test_the_manual_appends_to_the_plugin_path():
    installed, packaged = exports_in_the_manual()
    show = "; printenv HDF5_PLUGIN_PATH"
    assert shell(installed + show) == "/usr/local/hdf5/lib/plugin\n"
    assert shell(installed + show, HDF5_PLUGIN_PATH="/a") == "/a:/usr/local/hdf5/lib/plugin\n"
    assert shell(packaged + show, HDF5_PLUGIN_PATH="/a") == f"/a:{PLUGIN_PATH}\n"


def test_the_manuals_path_serves_netcdf4_with_its_plugins_and_ours(host, path):
    host("shared", "create")
    code = """
import sys, netCDF4
with netCDF4.Dataset(sys.argv[1] + ".nc", "w") as file:
    file.createDimension("x", 999)
    file.createVariable("v", "i4", "x", compression="zstd")[:] = range(999)
print(netCDF4.Dataset(sys.argv[1] + ".nc")["v"][998], netCDF4.Dataset(sys.argv[1])["d"][5997])
"""
    assert shell(exports_in_the_manual()[1] + '; python -c "$0" "$1"', code, path) == "998 997\n"
