#!/usr/bin/env python3
"""Times two threads against one, on a quiet machine and with one core busy. Prints Markdown.

The input is the files below FOLDER, joined and repeated. Every result is restored and compared.
Each round runs every case on one thread and on two, and the median of the rounds' ratios counts:
under load the best run would only show how lucky a run can be.
"""

import argparse
import contextlib
import ctypes
import filecmp
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from files_bench import make_large_file, print_table, run_once
from report import projection

BLOCK = 512 << 10
HFL_THREADS = 0

# Takes a thread count, and returns seconds.
Case = Callable[[int], float]
# For each round, the seconds on one thread and on two.
Times = list[tuple[float, float]]


class Library:
    """hfl_compress and hfl_decompress on buffers that have been touched before."""

    def __init__(self, path: Path, content: bytes) -> None:
        self.calls = ctypes.CDLL(str(path))
        self.calls.hfl_create.restype = ctypes.c_void_p
        self.calls.hfl_compress_bound.restype = ctypes.c_size_t
        self.context = ctypes.c_void_p(self.calls.hfl_create())
        self.content = content
        self.coded = ctypes.create_string_buffer(
            self.calls.hfl_compress_bound(ctypes.c_size_t(len(content))))
        self.restored = ctypes.create_string_buffer(len(content))
        self.coded_size = ctypes.c_size_t()
        self.compress(2)
        self.decompress(2)
        self.verify()

    def timed(self, name: str, threads: int, *arguments: object) -> float:
        self.calls.hfl_set(self.context, HFL_THREADS, ctypes.c_int64(threads))
        start = time.perf_counter()
        if self.calls[name](self.context, *arguments) != 0:
            sys.exit(f"{name} failed")
        return time.perf_counter() - start

    def compress(self, threads: int) -> float:
        return self.timed("hfl_compress", threads, self.content, ctypes.c_size_t(len(self.content)),
                          self.coded, ctypes.c_size_t(len(self.coded)),
                          ctypes.byref(self.coded_size))

    def decompress(self, threads: int) -> float:
        return self.timed("hfl_decompress", threads, self.coded, self.coded_size, self.restored,
                          ctypes.c_size_t(len(self.restored)), ctypes.byref(ctypes.c_size_t()))

    def verify(self) -> None:
        if self.restored.raw != self.content:
            sys.exit("the buffer did not come back as it was")


class Command:
    def __init__(self, program: Path, source: Path) -> None:
        self.program = program
        self.source = source
        self.coded = source.with_name("coded")
        self.output = source.with_name("output")
        run_once([program, source, "-o", self.coded])
        # Otherwise it would be written back in the middle of a measurement.
        with self.coded.open("rb") as coded:
            os.fsync(coded.fileno())

    def case(self, direction: str, to_file: bool) -> Case:
        source, expected = (self.source, self.coded)[::1 if direction == "-z" else -1]
        verified: set[int] = set()

        def run(threads: int) -> float:
            target: list[str | Path] = ["-o", self.output] if to_file else ["-c"]
            seconds = run_once([self.program, direction, f"-T{threads}", source, *target])
            if to_file and threads not in verified:
                verified.add(threads)
                filecmp.clear_cache()
                if not filecmp.cmp(expected, self.output, shallow=False):
                    sys.exit("the command wrote other bytes")
            self.output.unlink(missing_ok=True)
            return seconds

        return run


@contextlib.contextmanager
def one_core_busy() -> Iterator[None]:
    spin = "import os; os.sched_setaffinity(0, {max(os.sched_getaffinity(0))}); print(flush=True)"
    with subprocess.Popen([sys.executable, "-c", f"{spin}\nwhile True: pass"],
                          stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout
            process.stdout.readline()
            yield
        finally:
            process.kill()


def measure(cases: dict[str, Case], rounds: int) -> dict[str, Times]:
    times: dict[str, Times] = {name: [] for name in cases}
    for _ in range(rounds):
        for name, case in cases.items():
            times[name].append((case(1), case(2)))
    return times


def ratios_of(times: Times) -> list[float]:
    return [one / two for one, two in times]


def gain(times: Times) -> str:
    ratios = ratios_of(times)
    return f"{statistics.median(ratios):.2f}x ({min(ratios):.2f} to {max(ratios):.2f})"


def on_one_thread(times: Times) -> float:
    return statistics.median(one for one, _ in times)


def fixed_and_serial_seconds(command: Command, rounds: int) -> tuple[float, float]:
    """To start the command, and to go from header to header as its first stage does."""
    empty = command.source.with_name("empty")
    run_once([command.program, "-c", os.devnull], empty)

    def listing(path: Path, copies: int) -> float:
        return statistics.median(run_once([command.program, "-l", "-T1", *copies * [path]])
                                 for _ in range(3 * rounds))

    # One walk is lost in the noise of a start.
    copies = 50
    return listing(empty, 1), (listing(command.coded, copies) - listing(empty, copies)) / copies


def hand_over_seconds(library: Library, rounds: int) -> float:
    """An upper bound on the serial stages of a block: all that a block of one byte costs."""
    blocks = 4096
    frame = ctypes.create_string_buffer(64)
    size = ctypes.c_size_t()
    library.timed("hfl_compress", 1, b"a", ctypes.c_size_t(1), frame, ctypes.c_size_t(64),
                  ctypes.byref(size))
    frames = frame.raw[:size.value] * blocks
    # Room for under 8 MiB, so that blocks are claimed singly.
    room = ctypes.create_string_buffer(2 * BLOCK)
    seconds = statistics.median(
        library.timed("hfl_decompress", 2, frames, ctypes.c_size_t(len(frames)), room,
                      ctypes.c_size_t(len(room)), ctypes.byref(size)) for _ in range(rounds))
    if room.raw[:size.value] != b"a" * blocks:
        sys.exit("the short frames did not come back as they were")
    return seconds / blocks


def write_seconds(source: Path, blocks: int, rounds: int) -> float:
    """To write the file's bytes to a new one as the command does, with one call for each block."""
    content, copy = memoryview(source.read_bytes()), source.with_name("copy")
    piece = -(-len(content) // blocks)
    times = []
    for _ in range(rounds):
        with copy.open("xb") as file:
            start = time.perf_counter()
            written = sum(os.pwrite(file.fileno(), content[at:at + piece], at)
                          for at in range(0, len(content), piece))
            times.append(time.perf_counter() - start)
        copy.unlink()
        if written != len(content):
            sys.exit(f"{copy}: could not be written whole")
    return statistics.median(times)


def report_projection(quiet: dict[str, Times], library: Library, command: Command,
                      rounds: int) -> None:
    blocks = len(library.content) // BLOCK
    hand_over = hand_over_seconds(library, rounds) * blocks
    start_up, listing = fixed_and_serial_seconds(command, rounds)
    rows = [projection.HEAD]
    for name, times in quiet.items():
        seconds, serial = on_one_thread(times), {"handing over": hand_over}
        if name.startswith("Command"):
            seconds -= start_up
        if name.startswith("Command, restore"):
            serial["finding the blocks"] = listing
        if name.endswith("to a file"):
            output = command.source if "restore" in name else command.coded
            serial["writing"] = write_seconds(output, blocks, rounds)
        rows.append(projection.row(name, seconds, serial, statistics.median(ratios_of(times))))
    print_table(projection.TITLE, rows)


def report_gains(quiet: dict[str, Times], busy: dict[str, Times], size: int, rounds: int) -> None:
    rows = [["Case", "One thread, GB/s", "Two over one, quiet", "Two over one, one core busy"]]
    rows += [[name, f"{size / on_one_thread(times) / 1e9:.2f}", gain(times), gain(busy[name])]
             for name, times in quiet.items()]
    print_table(f"{size >> 20} MiB on two cores. The median of {rounds} rounds, and their range.",
                rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="real data to make the input from")
    parser.add_argument("--bin", type=Path, required=True, help="the folder that holds hufflane")
    parser.add_argument("--library", type=Path, help="default: ../lib/libhufflane.so from there")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--scratch", type=Path, help="work below this folder, not $TMPDIR")
    parser.add_argument("--quick", action="store_true", help="a small input, timed once")
    options = parser.parse_args()

    program = (options.bin / "hufflane").resolve()
    library_path = options.library or program.parent.parent / "lib/libhufflane.so"
    for path in (program, library_path):
        if not path.exists():
            parser.error(f"{path} is missing")
    cores = sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        print("Not measured: this needs two cores.")
        return
    # With a third core, no thread would meet the load.
    os.sched_setaffinity(0, cores[:2])

    size, rounds = (16 << 20, 1) if options.quick else (256 << 20, options.rounds)
    with tempfile.TemporaryDirectory(dir=options.scratch) as scratch:
        source = Path(scratch, "source")
        make_large_file(options.folder, source, size)
        library = Library(library_path, source.read_bytes())
        command = Command(program, source)
        cases: dict[str, Case] = {"Library, compress": library.compress,
                                  "Library, restore": library.decompress}
        for to_file, place in ((False, "discarded"), (True, "to a file")):
            for direction, verb in (("-z", "compress"), ("-d", "restore")):
                cases[f"Command, {verb}, {place}"] = command.case(direction, to_file)
        quiet = measure(cases, rounds)
        with one_core_busy():
            busy = measure(cases, rounds)
        library.verify()
        report_gains(quiet, busy, size, rounds)
        report_projection(quiet, library, command, rounds)


if __name__ == "__main__":
    main()
