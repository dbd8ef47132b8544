"""Calls from exit handlers and finalizers, and files that are never closed."""

import subprocess
import sys

import pytest

import hufflane

PRELUDE = """
import atexit, gc, io, sys, threading
early = []
atexit.register(lambda: [call() for call in early])
import hufflane, numpy as np
data = np.arange(400_000).reshape(400, 1000).astype("M8[s]")
masked = np.ma.masked_array([1, 2], [0, 1])
def work():
    frame = hufflane.compress(data, threads=2)
    assert hufflane.decompress(frame, out=np.empty_like(data)).tobytes() == data.tobytes()
    with hufflane.open("text.hfl", "wt", encoding="utf-8") as file:
        file.write("abc")
    with hufflane.open("text.hfl") as file:
        assert file.seek(1) == 1 and file.read() == b"bc"
    hufflane.save("data.hfl", data)
    assert hufflane.load("data.hfl").tobytes() == data.tobytes()
    assert hufflane.Decompressor().decompress(hufflane.Compressor().flush()) == b""
    for call, error in ((lambda: hufflane.decompress(frame[:-1]), hufflane.TruncatedError),
                        (lambda: hufflane.compress(masked), TypeError)):
        try:
            call()
        except error:
            print("refused")
class Finalized:
    def __del__(self):
        work()
"""


def output_of(code, folder):
    """An exception at exit leaves the status 0, and shows only on the standard error."""
    result = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True,
                            text=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@pytest.mark.parametrize("arrangement", [
    "atexit.register(work)",
    "early.append(work)",
    "last = Finalized()",
    "cycle = Finalized(); cycle.me = cycle; hufflane.compress(data)",
    """
local = threading.local()
def keep():
    hufflane.compress(data)
    local.value = Finalized()
threading.Thread(target=keep).start()
"""], ids=["handler", "handler older than the import", "global", "cycle", "thread's end"])
def test_calls_at_exit(tmp_path, arrangement):
    assert output_of(PRELUDE + arrangement, tmp_path) == 2 * "refused\n"


@pytest.mark.parametrize("mode, content", [("wb", b"abc"), ("wt", "abc")])
@pytest.mark.parametrize("ending", ["", "holder.append(holder); del holder; gc.collect()",
                                    "def function(): pass"], ids=["exit", "cycle", "cycle at exit"])
def test_a_file_that_is_never_closed_is_whole(tmp_path, mode, content, ending):
    output_of(f"import gc, hufflane\nholder = [hufflane.open('open.hfl', {mode!r})]\n"
              f"holder[0].write({content!r})\n{ending}", tmp_path)
    assert hufflane.decompress((tmp_path / "open.hfl").read_bytes()) == b"abc"


def test_zarr_from_an_exit_handler(tmp_path):
    assert output_of("""
import atexit, hufflane, zarr
array = zarr.create_array({}, shape=(9,), dtype="i4", compressors=hufflane.zarr.HufflaneCodec())
@atexit.register
def store():
    array[:] = 3
    print(array[:].sum())
""", tmp_path) == "27\n"
