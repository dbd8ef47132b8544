"""Threads, fork and exit."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hufflane
from support import field, python, skewed


def test_many_threads_with_different_options():
    jobs = [(field((200 + i, 700), dtype, i), {"level": 1 + i % 9, "threads": 1 + i % 3})
            for i, dtype in enumerate(["f4", ">i2", "f8", "u1"] * 3)]
    expected = [hufflane.compress(data, **options) for data, options in jobs]

    def work(i):
        data, options = jobs[i % len(jobs)]
        frame = hufflane.compress(data, **options)
        assert hufflane.decompress(frame, threads=options["threads"]) == data.tobytes()
        return frame

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(8 * len(jobs)))) == 8 * expected


@pytest.mark.parametrize("call", ["compress", "decompress", "decompress into"])
def test_the_interpreter_lock_is_released(call):
    content = skewed(4 << 20)
    frame, out = hufflane.compress(content), np.empty(len(content), "u1")
    work = {"compress": lambda: hufflane.compress(content),
            "decompress": lambda: hufflane.decompress(frame),
            "decompress into": lambda: hufflane.decompress(frame, out=out)}[call]
    gate, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(gate.wait()))
    interval = sys.getswitchinterval()
    # The other thread now runs only if this one gives up the lock of its own accord.
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.set()
        for _ in range(2000):
            if not ran:
                work()
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_fork_while_threads_are_coding():
    assert python("""
import os, signal, threading, hufflane
content = bytes(range(0, 200, 3)) * 40_000 + os.urandom(999)
frame = hufflane.compress(content, threads=2)
stop = threading.Event()
def churn():
    while not stop.is_set():
        hufflane.decompress(hufflane.compress(content, threads=2), threads=2)
thread = threading.Thread(target=churn)
thread.start()
statuses = set()
for _ in range(10):
    if os.fork() == 0:
        signal.alarm(120)
        same = hufflane.compress(content, threads=2) == frame == hufflane.compress(content)
        os._exit(0 if same and hufflane.decompress(frame, threads=0) == content else 1)
    statuses.add(os.wait()[1])
stop.set()
thread.join()
print(statuses)
""") == "{0}\n"


def test_exit_while_daemon_threads_are_coding():
    assert python("""
import threading, time, hufflane
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
started = threading.Barrier(3)
code = '''
started.wait()
while True:
    hufflane.decompress(hufflane.compress(bytes(range(99)) * 9999))
'''
for _ in range(2):
    scope = {"started": started, "hufflane": hufflane}
    threading.Thread(target=exec, args=(code, scope), daemon=True).start()
slow_exit = SlowExit()
started.wait()
print("done")
""") == "done\n"


INTERRUPTED = """
import io, os, signal, hufflane, numpy as np
rows = np.random.default_rng(0).integers(0, 16, 1 << 19, np.uint8)
class Sink:
    def write(self, data):
        pass
def interrupt(*_):
    # A handler may make calls of its own.
    assert hufflane.decompress(hufflane.compress(rows, level=1)) == rows.tobytes()
    raise KeyboardInterrupt
signal.signal(signal.SIGPROF, interrupt)
%s
signal.setitimer(signal.ITIMER_PROF, 0.02)
try:
    %s
except KeyboardInterrupt:
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(%s)
assert hufflane.decompress(hufflane.compress(rows)) == rows.tobytes()
"""
# Each would take a minute or more of the processor, and the system ends the process before that.
LIMIT = "import resource; resource.setrlimit(resource.RLIMIT_CPU, (15, 15)); "
ENDLESS = LIMIT + "data = np.broadcast_to(rows, (2048, len(rows)))"
# One file's pages, mapped again and again, give a large buffer that takes no memory.
LARGE = LIMIT + """
import ctypes, mmap
data = np.frombuffer(mmap.mmap(-1, 2048 * len(rows)), np.uint8)
os.write(pages := os.memfd_create("rows"), rows)
for start in range(data.ctypes.data, data.ctypes.data + len(data), len(rows)):
    ctypes.CDLL(None).mmap(ctypes.c_void_p(start), ctypes.c_size_t(len(rows)), mmap.PROT_READ,
                           mmap.MAP_SHARED | 0x10, pages, ctypes.c_long(0))    # MAP_FIXED
"""


@pytest.mark.parametrize("setup, call", [
    (LARGE, "hufflane.compress(data, level=9)"),
    (LARGE, "hufflane.compress(data, level=9, threads=2)"),
    (LARGE, "hufflane.save(Sink(), data, level=9)"),
    (LARGE, "hufflane.Compressor(9).compress(data)"),
    (ENDLESS, "hufflane.compress(data, level=9)")], ids=lambda _: "")
def test_ctrl_c_ends_a_long_compression(setup, call):
    assert python(INTERRUPTED % (setup, call, "'interrupted'")) == "interrupted\n"


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_ends_a_long_decompression(threads):
    # Untouched pages take no memory, and the last one shows whether the call ran to its end.
    setup = ("frames = hufflane.compress(np.full(1 << 26, 7, 'u1')) * 64\n"
             "out = np.zeros(1 << 32, 'u1')")
    call = f"hufflane.decompress(frames, out=out, threads={threads})"
    assert python(INTERRUPTED % (setup, call, "out[0], out[-1]")) == "7 0\n"


def test_a_handler_that_returns_changes_nothing():
    assert python("""
import signal, hufflane, numpy as np
data = np.random.default_rng(0).integers(0, 16, 3 << 20, np.uint8)
expected, calls = hufflane.compress(data, level=9), []
signal.signal(signal.SIGPROF, lambda *_: calls.append(hufflane.compress(data[:99].view("S3"))))
signal.setitimer(signal.ITIMER_PROF, 0.01, 0.01)
same = hufflane.compress(data, level=9) == expected
signal.setitimer(signal.ITIMER_PROF, 0)
print(same, bool(calls))
""") == "True True\n"
