"""Default settings by the size of one call's buffer."""

from . import charts
from .general import BYTES_MODEL
from .markdown import Blocks, byte_count, change, speed, table
from .results import DIRECTIONS, Results, hufflane
from .runner import Runner, codec_options
from .tables import Comparison, Settings, on_each, targets_table

MARKERS = ("buffers-targets", "buffers-sizes")
KIB, MIB = 1 << 10, 1 << 20
ON_EVERY_TARGET = [4 * KIB, 64 * KIB]
SMALL = [256, KIB, 16 * KIB, 256 * KIB]
LARGE = [MIB, 4 * MIB]
# More than the last-level cache holds. One pass is long enough to be steady.
LARGEST = 64 * MIB
TWO_THREADS = hufflane(threads=2)
SETTINGS: dict[str, Settings] = {"default settings": {}, "the bytes model": BYTES_MODEL}


def sizes_table(results: Results, default: str, sizes: list[int]) -> str:
    def row(size: int) -> list[str]:
        view = results.at(size)
        return [byte_count(size), change(view.growth(default)),
                *(speed(view.speed(coder, direction)) for direction in DIRECTIONS
                  for coder in (default, TWO_THREADS, "huff0")),
                speed(view.speed("memcpy", "decode"))]

    return table(["Buffer", "Size against huff0", "Encode", "2 threads", "huff0", "Decode",
                  "2 threads", "huff0", "memcpy"], map(row, sizes))


def report(runner: Runner) -> Blocks:
    files, default = runner.group("bytes"), hufflane(target=runner.target)
    largest = 8 * MIB if runner.setup.quick else LARGEST
    lines = {default: ("hufflane", charts.BLUE),
             TWO_THREADS: ("hufflane, 2 threads", charts.PALE_BLUE),
             "huff0": ("huff0", charts.ORANGE), "memcpy": ("memcpy", charts.GREY)}
    every_target = [*on_each(runner.targets[::-1], {}), "huff0",
                    *on_each(runner.targets, BYTES_MODEL), "memcpy"]
    results = Results.joined([
        runner.measure("buffers-targets", "codec_bench",
                       codec_options(every_target, ON_EVERY_TARGET), files, rounds=3,
                       repetitions=1),
        runner.measure("buffers-small", "codec_bench",
                       codec_options([default, "huff0", "memcpy"], SMALL), files, rounds=2,
                       repetitions=1),
        runner.measure("buffers-large", "codec_bench", codec_options(lines, LARGE), files,
                       rounds=1),
        runner.measure("buffers-largest", "codec_bench", codec_options(lines, [largest]), files,
                       rounds=1, repetitions=1)])
    sizes = sorted([*ON_EVERY_TARGET, *SMALL, *LARGE, largest])
    charts.draw_by_buffer(runner.setup.charts / "buffers.svg", results, lines, sizes,
                          f"Speed by the size of one call's buffer, on {runner.machine}.")
    comparisons = [
        Comparison(f"{byte_count(size)}, {label} over huff0", results.at(size), "huff0", settings)
        for size in ON_EVERY_TARGET for label, settings in SETTINGS.items()]
    return {
        "buffers-targets": targets_table(comparisons, runner.targets),
        "buffers-sizes": f"{sizes_table(results, default, sizes)}\n\n{runner.caption(files)}",
    }
