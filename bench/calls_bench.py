#!/usr/bin/env python3
"""Times small calls of the library that follow one another. Prints Markdown.

The input is the files below FOLDER, joined. Range reads go through it from front to back, and are
compared with it.
"""

import argparse
import ctypes
import sys
import tempfile
import time
from pathlib import Path

from files_bench import best_of, make_large_file, print_table
from threads_bench import HFL_THREADS, Library

SIZE = 8 << 20
READ = 4 << 10
BUDGET = 0.1


def read_in_steps(library: Library, frames: bytes, size: int) -> float:
    out = ctypes.create_string_buffer(size)
    source = library.context, frames, ctypes.c_size_t(len(frames))
    steps = [(*source, ctypes.c_uint64(start), ctypes.byref(out, start), ctypes.c_size_t(READ),
              ctypes.byref(ctypes.c_size_t())) for start in range(0, size, READ)]
    began = time.perf_counter()
    failed = any(library.calls.hfl_decompress_range(*step) for step in steps)
    seconds = time.perf_counter() - began
    if failed or out.raw != library.content[:size]:
        sys.exit("the ranges did not come back as they were")
    return seconds


def joined_frames(library: Library, piece: int) -> bytes:
    frames = []
    for start in range(0, SIZE, piece):
        content = library.content[start:start + piece]
        library.timed("hfl_compress", 1, content, ctypes.c_size_t(len(content)), library.coded,
                      ctypes.c_size_t(len(library.coded)), ctypes.byref(library.coded_size))
        frames.append(ctypes.string_at(library.coded, library.coded_size.value))
    return b"".join(frames)


def ask_for_all_cores(library: Library) -> float:
    calls = 200
    began = time.perf_counter()
    for _ in range(calls):
        library.calls.hfl_set(library.context, HFL_THREADS, ctypes.c_int64(0))
    return (time.perf_counter() - began) / calls


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="real data to make the input from")
    parser.add_argument("--library", type=Path, required=True, help="the path of libhufflane.so")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        make_large_file(options.folder, source, SIZE)
        library = Library(options.library, source.read_bytes())

    whole = best_of(lambda: library.decompress(1), BUDGET)
    library.verify()
    rows = [["Call", "Microseconds", "All the reads, in whole decodes of one frame"]]
    # Among many frames a read is so slow that only the first few are timed.
    for piece, size in (SIZE, SIZE), (64 << 10, SIZE), (100, 32 * READ):
        frames = joined_frames(library, piece)
        each = best_of(lambda: read_in_steps(library, frames, size), BUDGET) / (size / READ)
        rows.append([f"Read 4 KiB; frames: {-(-SIZE // piece):,}", f"{each * 1e6:.1f}",
                     f"{each * SIZE / READ / whole:.1f}"])
    each = best_of(lambda: ask_for_all_cores(library), BUDGET)
    rows.append(["Set `HFL_THREADS` to 0", f"{each * 1e6:.1f}", ""])
    print_table(f"{SIZE >> 20} MiB on one thread. Each time includes a call through ctypes.", rows)


if __name__ == "__main__":
    main()
