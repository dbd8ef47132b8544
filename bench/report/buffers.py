"""The bytes model by buffer size and thread count."""

import os

from . import charts
from .markdown import Aim, Blocks, Limit, aims_table, byte_count, change, speed, table, times
from .results import DIRECTIONS, Results, hufflane
from .runner import Runner, codec_options

KIB, MIB = 1 << 10, 1 << 20
SMALL = [256, KIB, 4 * KIB, 16 * KIB, 64 * KIB, 256 * KIB]
LARGE = [MIB, 4 * MIB, 16 * MIB, 64 * MIB, 256 * MIB]
ONE_THREAD, TWO_THREADS = hufflane(), hufflane(threads=2)
LINES = {
    ONE_THREAD: ("hufflane", charts.BLUE),
    TWO_THREADS: ("hufflane, 2 threads", charts.PALE_BLUE),
    "huff0": ("huff0", charts.ORANGE),
    "memcpy": ("memcpy", charts.GREY),
}


def small_buffer_aims(results: Results, size: int, must: float, goal: float,
                      growth: float) -> list[Aim]:
    results, name = results.at(size), f"{byte_count(size)} buffers"
    return [*(Aim(f"{name}, {direction}", results.speedup(ONE_THREAD, direction), must, goal)
              for direction in DIRECTIONS),
            Limit(f"{name}, size", results.growth(ONE_THREAD), growth)]


def aims(results: Results) -> list[Aim]:
    huge = results.at(256 * MIB)
    return [
        *small_buffer_aims(results, 64 * KIB, 3, 5, 0.01),
        *small_buffer_aims(results, 4 * KIB, 1.5, 2.5, 0.04),
        Aim("256 MiB, encode on 2 threads over 1",
            huge.speedup(TWO_THREADS, "encode", ONE_THREAD), 1.7, 1.95),
        Aim("256 MiB, decode on 2 threads over one thread's memcpy",
            huge.speedup(TWO_THREADS, "decode", "memcpy"), 1, 1.5),
    ]


def sizes_table(results: Results, sizes: list[int]) -> str:
    def row(size: int) -> list[str]:
        view = results.at(size)
        return [byte_count(size), change(view.growth(ONE_THREAD)),
                *(speed(view.speed(coder, direction)) for direction in DIRECTIONS
                  for coder in (ONE_THREAD, TWO_THREADS, "huff0")),
                speed(view.speed("memcpy", "decode"))]

    return table(["Buffer", "Size / huff0", "Encode", "2 threads", "huff0", "Decode", "2 threads",
                  "huff0", "memcpy"], map(row, sizes))


def thread_coders() -> dict[int, str]:
    """By thread count: the powers of two below the number of cores, and that number."""
    cores = max(len(os.sched_getaffinity(0)), 2)
    counts = sorted({cores, *(1 << shift for shift in range(1, cores.bit_length()))})
    return {1: ONE_THREAD, **{count: hufflane(threads=count) for count in counts}}


def threads_table(results: Results, size: int) -> str:
    view = results.at(size)
    return table(
        [f"Threads on {byte_count(size)}", "Encode, GB/s", "Decode, GB/s", "Encode / 1 thread",
         "Decode / 1 thread"],
        ([str(count), *(speed(view.speed(coder, direction)) for direction in DIRECTIONS),
          *(times(view.speedup(coder, direction, ONE_THREAD)) for direction in DIRECTIONS)]
         for count, coder in thread_coders().items()))


def report(runner: Runner) -> Blocks:
    *large, largest = LARGE[:2] if runner.quick else LARGE
    sizes = [*SMALL, *large, largest]
    results = Results.joined([
        runner.measure("small-buffers", "codec_bench",
                       codec_options([ONE_THREAD, "huff0", "memcpy"], SMALL), rounds=3),
        runner.measure("large-buffers", "codec_bench", codec_options(list(LINES), large),
                       rounds=1, repetitions=3),
        runner.measure("threads", "codec_bench",
                       codec_options([*thread_coders().values(), "memcpy"], [largest]),
                       rounds=2, repetitions=3),
        # A pass takes huff0 so long that one is steady enough.
        runner.measure("largest-huff0", "codec_bench", codec_options(["huff0"], [largest]),
                       rounds=1, repetitions=1)])
    charts.draw_by_buffer(
        runner.charts / "buffers.svg", results, LINES, sizes,
        f"Speed by the size of one call's buffer, on {runner.processor}.")
    return {
        "buffers-aims": f"{aims_table(aims(results))}\n\n{runner.caption()}",
        "buffers-sizes": sizes_table(results, sizes),
        "buffers-threads": threads_table(results, largest),
    }
