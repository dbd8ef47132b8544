"""What is installed, how it is built, and the manual's examples."""

import importlib.metadata
import inspect
import os
import re
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import h5py
import pytest

import hufflane
from hufflane.hdf5 import PLUGIN_PATH
from support import CHECKOUT, COMMAND, command, python, run, skewed

INSTALLED_COMMAND = Path(sys.executable).with_name("hufflane")
PAGES = ["README.md", "docs/python.md", "docs/hdf5.md"]


def blocks(page, language):
    text = (CHECKOUT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


EXAMPLES = [pytest.param(code, id=f"{page} {number}") for page in PAGES
            for number, code in enumerate(blocks(page, "python"), 1)]


@pytest.mark.parametrize("code", EXAMPLES)
def test_example(code, tmp_path, request):
    settings = {**os.environ, "PATH": f"{INSTALLED_COMMAND.parent}:{os.environ['PATH']}"}
    if "Client(" in code:
        settings["DASK_SCHEDULER_ADDRESS"] = request.getfixturevalue("cluster").scheduler_address
    python(code, cwd=tmp_path, env=settings)


def test_the_manual_has_examples():
    assert len(blocks("docs/python.md", "python")) >= 6


def test_versions_agree():
    assert importlib.metadata.version("hufflane") == hufflane.__version__
    assert {hufflane.__version__, hufflane.target()} <= set(
        re.findall(r"[\w.]+", command("--version").decode()))


@pytest.mark.parametrize("program", [[INSTALLED_COMMAND], [sys.executable, "-m", "hufflane"]])
def test_the_package_has_the_command(program, tmp_path):
    content, path = skewed(1 << 20), tmp_path / "data.hfl"
    path.write_bytes(run(*program, input=content, env={}))
    assert path.read_bytes() == hufflane.compress(content)
    assert run(*program, "--help") == command("--help")
    for arguments in ["--none-such"], ["-d", tmp_path / "absent.hfl"]:
        ours, built = (subprocess.run([*each, *arguments], capture_output=True)
                       for each in (program, [COMMAND]))
        assert (ours.returncode, ours.stderr) == (built.returncode, built.stderr) != (0, b"")
    with subprocess.Popen([*program, "-dc", path], stdout=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.wait() == -signal.SIGPIPE


def test_typed_and_documented():
    assert Path(hufflane.__file__).with_name("py.typed").exists()
    for module in hufflane, hufflane.hdf5, hufflane.numcodecs, hufflane.safetensors, hufflane.zarr:
        public = [getattr(module, name) for name in module.__all__]
        assert all(inspect.getdoc(each) for each in [module, *filter(callable, public)])


def test_extras_are_optional_and_say_what_to_install():
    output = python("""
import sys
sys.modules.update(dict.fromkeys(["numpy", "h5py", "numcodecs", "zarr"]))
import hufflane
assert hufflane.decompress(hufflane.compress(b"abc"), out=bytearray(3)) == b"abc"
assert hufflane.content_size(hufflane.compress(bytes(12), dtype="bfloat16", shape=(2, 3))) == 12
for name in "hdf5", "numcodecs", "safetensors", "zarr":
    try:
        getattr(hufflane, name)
    except ImportError as error:
        print(error)
try:
    hufflane.save("never", b"")
except ImportError as error:
    print(error)
""")
    assert re.findall(r"extra \[(\w+)\]", output) == [
        "hdf5", "zarr", "safetensors", "zarr", "numpy"]


def test_the_wheel_carries_its_libraries_and_their_licences():
    if "HUFFLANE_TEST_WHEEL" not in os.environ:
        pytest.skip("not installed from the wheel")
    assert CHECKOUT not in Path(hufflane.__file__).parents
    with zipfile.ZipFile(os.environ["HUFFLANE_TEST_WHEEL"]) as wheel:
        licences = {Path(name).name: wheel.read(name) for name in wheel.namelist()
                    if "/licenses/" in name}
    for name in ("oneTBB", "Highway", "Apache-2.0", "xxHash", "nanobind", "robin-map", "CLI11",
                 "nlohmann-json"):
        assert b"copyright" in licences[f"{name}.txt"].lower()
    assert licences["LICENSE"] == (CHECKOUT / "LICENSE").read_bytes()
    for binary in (hufflane._native.__file__, Path(PLUGIN_PATH, "libh5hufflane.so"),
                   Path(hufflane.__file__).parent / "bin/hufflane"):
        found = dict(re.findall(r"lib(tbb|hwy|hdf5|hufflane)\S* => (\S+)",
                                run("ldd", binary).decode()))
        assert "tbb" in found and found.keys() <= {"tbb", "hwy"}
        assert all("hufflane.libs" in path for path in found.values())


def test_a_missing_library_says_what_to_install(tmp_path):
    result = subprocess.run(["cmake", "-S", CHECKOUT / "bindings", "-B", tmp_path,
                             "-DCMAKE_DISABLE_FIND_PACKAGE_TBB=ON",
                             "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON"], capture_output=True, text=True)
    assert result.returncode != 0
    assert "sudo apt-get install libtbb-dev libhwy-dev\n" in result.stderr


def test_the_plugin_serves_c_without_python(tmp_path):
    library = Path(COMMAND).parents[1] / "lib/libhufflane.a"
    run("cmake", "-S", CHECKOUT / "bindings", "-B", tmp_path / "build", "-GNinja",
        "-DCMAKE_DISABLE_FIND_PACKAGE_Python=ON", f"-DHUFFLANE_STATIC_LIBRARY={library}")
    run("cmake", "--build", tmp_path / "build")
    run("cmake", "--install", tmp_path / "build", "--prefix", tmp_path)
    flags = run("pkg-config", "--cflags", "--libs", "hdf5").decode().split()
    run("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-xc", "-", "-o", tmp_path / "example",
        *flags, input=blocks("docs/hdf5.md", "c")[0].encode())
    run(tmp_path / "example", cwd=tmp_path,
        env={"HDF5_PLUGIN_PATH": str(tmp_path / "hdf5/lib/plugin")})
    with h5py.File(tmp_path / "terrain.h5") as file:
        height = file["height"]
        assert height[3, 5] == 8
        assert height.id.read_direct_chunk((0, 0))[1] == hufflane.compress(height[:256])


def test_the_plugin_folder_can_be_asked_for():
    assert run(sys.executable, "-m", "hufflane.hdf5").decode() == PLUGIN_PATH + "\n"
