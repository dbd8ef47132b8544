#!/usr/bin/env python3
"""Times the Python package: its calls beside C's, `save` and `load` beside those calls, and Zarr
and h5py beside their usual codecs.

It needs the package with its zarr and hdf5 extras, hdf5plugin, and the release build's library.
"""

import argparse
import csv
import ctypes
import io
import itertools
import multiprocessing
import tempfile
import time
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import h5py
import hdf5plugin
import numpy as np
import zarr
from zarr.codecs import BloscCodec, GzipCodec, ZstdCodec
from zarr.codecs.numcodecs import Shuffle

import hufflane
from hufflane._hints import hints_of
from report import markdown

Array = np.ndarray[Any, Any]
MIB = 1 << 20
CHECKOUT = Path(__file__).resolve().parents[1]


def read_array(path: Path, layout: Mapping[str, str]) -> Array:
    content = path.read_bytes()[int(layout["offset"]):]
    name, record = layout["type"], int(layout["record"])
    width = record or int(name[1:].removesuffix("be")) // 8
    items: Array = np.frombuffer(content, f"V{width}", len(content) // width)
    if name == "i24":
        # NumPy has no such type, so audio libraries widen it.
        items = np.pad(items.view("u1").reshape(-1, 3), ((0, 0), (1, 0))).view("<i4").ravel() >> 8
    elif not record:
        items = items.view(f"{'>' if name.endswith('be') else '<'}{name[0]}{width}")
    axes = [length for length in (int(layout["row"]), int(layout["channels"])) if length > 1]
    row_size = int(np.prod(axes))
    return items[:len(items) // row_size * row_size].reshape(-1, *axes)


def read_arrays(table: Path | None) -> dict[str, Array]:
    if table is None:
        steps = np.random.default_rng(0).integers(-3, 4, (600, 1000))
        return {"random walk": steps.cumsum(axis=0).astype("i2")}
    with table.open(newline="") as file:
        return {row["file"]: read_array(table.with_suffix("") / row["file"], row)
                for row in csv.DictReader(file, delimiter="\t")}


def best_times(calls: Mapping[str, Callable[[], object]], budget: float,
               least: int = 2) -> dict[str, float]:
    """Takes the calls in turn, until each has run `least` times and for `budget` seconds."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    while due := [name for name, each in times.items() if len(each) < least or sum(each) < budget]:
        for name in due:
            start = time.perf_counter()
            calls[name]()
            times[name].append(time.perf_counter() - start)
    return {name: min(each) for name, each in times.items()}


def verify(same: bool, what: str) -> None:
    if not same:
        raise SystemExit(f"{what} gave the wrong bytes")


def resized(data: Array, size: int) -> Array:
    """Cuts or repeats the rows. Blocks are coded apart, so repeating flatters nothing."""
    return np.resize(data, (-(-size // data[0].nbytes), *data.shape[1:]))


def c_call(function: Any, context: ctypes.c_void_p, source: Array, out: Array) -> Callable[[], int]:
    written = ctypes.c_size_t()
    arguments = (context, ctypes.c_void_p(source.ctypes.data), ctypes.c_size_t(source.nbytes),
                 ctypes.c_void_p(out.ctypes.data), ctypes.c_size_t(out.nbytes),
                 ctypes.byref(written))
    return lambda: written.value if function(*arguments) == 0 else 0


def call_times(library: ctypes.CDLL, data: Array, budget: float) -> dict[str, float]:
    """C has the same hints, and keeps its context and its buffers from call to call."""
    first_hint_option = 5  # HFL_TYPE
    library.hfl_create.restype = ctypes.c_void_p
    context = ctypes.c_void_p(library.hfl_create())
    for option, value in enumerate(hints_of(data), first_hint_option):
        library.hfl_set(context, option, ctypes.c_int64(value))
    frame = np.frombuffer(hufflane.compress(data), "u1")
    room, out = np.empty(data.nbytes + MIB, "u1"), np.zeros_like(data)
    encode = c_call(library.hfl_compress, context, data, room)
    decode = c_call(library.hfl_decompress, context, frame, out)
    verify(np.array_equal(room[:encode()], frame), "hfl_compress")
    verify(hufflane.decompress(frame, out=out).tobytes() == data.tobytes(), "decompress")
    verify(decode() == data.nbytes, "hfl_decompress")
    times = best_times({"C encode": encode, "encode": lambda: hufflane.compress(data)}, budget, 4)
    times |= best_times({"C decode": decode, "bytes": lambda: hufflane.decompress(frame),
                         "decode": lambda: hufflane.decompress(frame, out=out)}, budget)
    library.hfl_destroy(context)
    return times


def calls_table(arrays: Mapping[str, Array], library: Path, sizes: list[int], budget: float) -> str:
    rows = []
    for size in sizes:
        runs = [call_times(ctypes.CDLL(str(library)), resized(data, size), budget)
                for data in arrays.values()]
        mean = {name: geometric_mean(run[name] for run in runs) for name in runs[0]}
        rows.append([markdown.byte_count(size),
                     markdown.speed(size / mean["C encode"] / 1e9),
                     f"{mean['C encode'] / mean['encode']:.0%}",
                     markdown.speed(size / mean["C decode"] / 1e9),
                     f"{mean['C decode'] / mean['decode']:.0%}",
                     f"{mean['C decode'] / mean['bytes']:.0%}"])
    return markdown.table(["Size", "C encode, GB/s", "`compress`", "C decode, GB/s",
                           "`decompress` to `out`", "to new bytes"], rows)


def file_times(data: Array, folder: Path, budget: float) -> dict[str, float]:
    """Every file is a new one, since emptying an old one is the file system's work alone."""
    frame, memory, kept = hufflane.compress(data), io.BytesIO(), folder / "kept"
    hufflane.save(kept, data)
    verify(hufflane.load(kept).tobytes() == data.tobytes(), "load")
    paths = (folder / str(number) for number in itertools.count())

    def save_to_memory() -> None:
        memory.seek(0)
        hufflane.save(memory, data)

    times = best_times({"compress": lambda: hufflane.compress(data), "memory": save_to_memory,
                        "file": lambda: hufflane.save(next(paths), data),
                        "written": lambda: next(paths).write_bytes(hufflane.compress(data))},
                       budget, 4)
    verify(memory.getvalue() == kept.read_bytes(), "save")
    return times | best_times({"decompress": lambda: hufflane.decompress(frame),
                               "load": lambda: hufflane.load(kept)}, budget, 4)


def files_table(arrays: Mapping[str, Array], sizes: list[int], budget: float) -> str:
    rows = []
    for size in sizes:
        runs = []
        for data in arrays.values():
            with tempfile.TemporaryDirectory() as folder:
                runs.append(file_times(resized(data, size), Path(folder), budget))
        mean = {name: geometric_mean(run[name] for run in runs) for name in runs[0]}
        rows.append([markdown.byte_count(size),
                     *(f"{mean['compress'] / mean[name]:.0%}"
                       for name in ("memory", "file", "written")),
                     f"{mean['decompress'] / mean['load']:.0%}"])
    return markdown.table(["Size", "`save` to memory", "`save` to a file",
                           "`compress`, then write", "`load` from a file"], rows)


def parallel_gains(work: Callable[[int], None]) -> dict[str, float]:
    """Processes share no interpreter lock, so they show what the machine allows."""
    forking = multiprocessing.get_context("fork")
    meeting = forking.Barrier(2)

    def side_by_side(side: int) -> None:
        meeting.wait()
        work(side)
        meeting.wait()

    def serve() -> None:
        while True:
            side_by_side(1)

    child = forking.Process(target=serve, daemon=True)
    child.start()
    with ThreadPoolExecutor(2) as pool:
        times = best_times({"one": lambda: list(map(work, range(2))),
                            "threads": lambda: list(pool.map(work, range(2))),
                            "processes": lambda: side_by_side(0)}, 0, 7)
    child.kill()
    child.join()
    return {kind: times["one"] / each for kind, each in times.items()}


def threads_table(arrays: Mapping[str, Array], budget: float) -> str:
    pieces = [resized(data, MIB) for data in arrays.values()]
    frames = [hufflane.compress(piece) for piece in pieces]
    outs = [[np.empty_like(piece) for piece in pieces] for _ in range(2)]

    # Long enough for the system to move the second thread to a core of its own.
    rounds = 1 + int(250 * budget)

    def encode(_: int) -> None:
        for piece in rounds * pieces:
            hufflane.compress(piece)

    def decode(thread: int) -> None:
        for frame, out in rounds * list(zip(frames, outs[thread])):
            hufflane.decompress(frame, out=out)

    gains = [parallel_gains(work) for work in (encode, decode)]
    verify(all(out.tobytes() == piece.tobytes() for out, piece in zip(outs[1], pieces)), "a thread")
    rows = [[f"Two {kind} against one", *(markdown.times(gain[kind]) for gain in gains)]
            for kind in ("threads", "processes")]
    return markdown.table(["Calls of 1 MiB", "`compress`", "`decompress` to `out`"], rows)


class Stored(NamedTuple):
    array: Any
    size: Callable[[], int]


def chunk_shape(data: Array) -> tuple[int, ...]:
    return (-(-len(data) // max(1, round(data.nbytes / MIB))), *data.shape[1:])


def zarr_arrays(data: Array) -> dict[str, Stored]:
    def create(*codecs: Any) -> Stored:
        store: dict[str, Any] = {}
        array = zarr.create_array(store, shape=data.shape, dtype=data.dtype,
                                  chunks=chunk_shape(data), compressors=codecs)
        return Stored(array, lambda: sum(len(store[key]) for key in store if key != "zarr.json"))

    shuffle = Shuffle(elementsize=data.itemsize)
    return {"hufflane": create(hufflane.zarr.HufflaneCodec()),
            "zstd 3 (Zarr's default)": create(ZstdCodec(level=3)),
            "Blosc, lz4 5, shuffle": create(BloscCodec(cname="lz4", shuffle="shuffle")),
            "Blosc, zstd 5, shuffle": create(BloscCodec(cname="zstd", shuffle="shuffle")),
            "gzip 4, shuffle": create(shuffle, GzipCodec(level=4))}


def hdf5_arrays(data: Array) -> dict[str, Stored]:
    # Without a chunk cache, every write and read passes through the filter.
    file = h5py.File(f"memory-{time.monotonic_ns()}", "w", driver="core", backing_store=False,
                     rdcc_nbytes=0)

    def create(**options: Any) -> Stored:
        dataset = file.create_dataset(str(len(file)), data.shape, data.dtype,
                                      chunks=chunk_shape(data), **options)
        return Stored(dataset, dataset.id.get_storage_size)

    return {"hufflane": create(**hufflane.hdf5.Hufflane()),
            "zstd 3": create(**hdf5plugin.Zstd(clevel=3)),
            "zstd 3, shuffle": create(**hdf5plugin.Zstd(clevel=3), shuffle=True),
            "Blosc, lz4 5, shuffle": create(**hdf5plugin.Blosc("lz4", 5)),
            "Blosc, zstd 5, shuffle": create(**hdf5plugin.Blosc("zstd", 5)),
            "gzip 4, shuffle": create(compression="gzip", compression_opts=4, shuffle=True)}


class Figures(NamedTuple):
    """Each for one byte of the array."""

    size: float
    write_time: float
    read_time: float


def measure_store(data: Array, stores: Mapping[str, Stored], budget: float) -> dict[str, Figures]:
    writes = best_times({name: partial(stored.array.__setitem__, ..., data)
                         for name, stored in stores.items()}, budget)
    reads = best_times({name: partial(stored.array.__getitem__, ...)
                        for name, stored in stores.items()}, budget)
    for name, stored in stores.items():
        verify(stored.array[...].astype(data.dtype).tobytes() == data.tobytes(), name)
    return {name: Figures(stored.size() / data.nbytes, writes[name] / data.nbytes,
                          reads[name] / data.nbytes) for name, stored in stores.items()}


def store_table(arrays: Mapping[str, Array], create: Callable[[Array], dict[str, Stored]],
                budget: float) -> str:
    runs = [measure_store(data, create(data), budget) for data in arrays.values()]
    means = {name: Figures(*map(geometric_mean, zip(*(run[name] for run in runs))))
             for name in runs[0]}
    ours, rows = means["hufflane"], []
    for name, mean in means.items():
        wins = sum(run["hufflane"].size < run[name].size for run in runs)
        against = [f"{wins} of {len(runs)}", markdown.times(mean.write_time / ours.write_time),
                   markdown.times(mean.read_time / ours.read_time)]
        rows.append([name, f"{mean.size:.1%}", f"{mean.write_time * MIB * 1e3:.2f}",
                     f"{mean.read_time * MIB * 1e3:.2f}", *(3 * [""] if mean is ours else against)])
    return markdown.table(["Codec", "Size", "Write, ms a MiB", "Read, ms a MiB",
                           "hufflane is smaller on", "writes at", "reads at"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path, nargs="?", help=(
        "NAME.tsv, which lists the files of the folder NAME under the headings file, offset, type, "
        "channels, row and record; without it, a generated array"))
    parser.add_argument("--only", choices=["calls", "files", "threads", "zarr", "h5py"],
                        action="append")
    parser.add_argument("--quick", action="store_true", help="only check that it all runs")
    parser.add_argument("--docs", type=Path, help="write the tables into python.md in this folder")
    parser.add_argument("--library", type=Path,
                        default=CHECKOUT / "build-release/lib/libhufflane.so")
    arguments = parser.parse_args()
    warnings.filterwarnings("ignore", ".*Zarr (V3|version 3) specification")

    arrays = read_arrays(arguments.table)
    budget, sizes = (0.0, [MIB]) if arguments.quick else (0.03, [MIB, 8 * MIB, 64 * MIB])
    tables = {"calls": lambda: calls_table(arrays, arguments.library, sizes, budget),
              "files": lambda: files_table(arrays, sizes, budget),
              "threads": lambda: threads_table(arrays, budget),
              "zarr": lambda: store_table(arrays, zarr_arrays, budget),
              "h5py": lambda: store_table(arrays, hdf5_arrays, budget)}
    blocks = {f"python {name}": tables[name]() for name in arguments.only or tables}
    for name, block in blocks.items():
        print(f"{name}\n{block}\n")
    if arguments.docs:
        markdown.rewrite_pages([arguments.docs / "python.md"], blocks)


if __name__ == "__main__":
    main()
