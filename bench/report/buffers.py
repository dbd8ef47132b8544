"""By the size of one call's buffer: level 3 beside huff0, and the default beside zstd."""

from . import charts
from .markdown import Blocks, byte_count, percent, table
from .results import Results, hufflane
from .runner import HEADLINE_ROUNDS, TARGETS, Runner, codec_options
from .tables import measured, on_each, speed_pair

MARKERS = ("buffers-sizes", "buffers-targets")
KIB, MIB = 1 << 10, 1 << 20
ON_EVERY_TARGET = [4 * KIB, 16 * KIB]
SMALL = [256, KIB, 64 * KIB, 256 * KIB]
# More than the last-level cache holds. One pass is long enough to be steady.
LARGEST = 64 * MIB
# The highest that never looks for repeats, so that huff0 is its peer.
LEVEL = 3


def report(runner: Runner) -> Blocks:
    files, largest = runner.group("bytes"), 2 * MIB if runner.setup.quick else LARGEST
    on_targets = dict(zip(runner.vector_targets, on_each(runner.vector_targets, level=LEVEL)))
    fast = hufflane(target=runner.target, level=LEVEL)
    labels = {fast: f"hufflane -{LEVEL}", "huff0": "huff0", runner.default: "hufflane -5",
              "zstd1": "zstd -1"}
    # A short file is repeated to fill a large buffer, which zstd would see and a block cannot.
    blind = [coder for coder in labels if coder != "zstd1"]
    results = Results.joined([
        runner.measure("buffers-targets", "codec_bench",
                       codec_options([*reversed(on_targets.values()), *labels], ON_EVERY_TARGET),
                       files, rounds=HEADLINE_ROUNDS, repetitions=1),
        runner.measure("buffers-small", "codec_bench", codec_options(labels, SMALL), files,
                       rounds=2, repetitions=1),
        runner.measure("buffers-large", "codec_bench", codec_options(blind, [MIB]), files,
                       rounds=2, repetitions=1),
        runner.measure("buffers-largest", "codec_bench", codec_options(blind, [largest]), files,
                       rounds=1, repetitions=1)])
    views = {size: results.at(size) for size in sorted([*ON_EVERY_TARGET, *SMALL, MIB, largest])}
    charts.draw_by_buffer(runner.setup.charts / "buffers.svg", views,
                          measured(views[SMALL[0]], labels),
                          f"Speed by the size of one call's buffer, on {runner.machine}.")
    sizes = table(
        ["Buffer", *(f"Size, {label}" for label in labels.values()),
         f"-{LEVEL} over huff0: encode / decode", "-5 over zstd -1: encode / decode"],
        ([byte_count(size), *(percent(view.size(coder)) for coder in labels),
          speed_pair(view, fast, "huff0"), speed_pair(view, runner.default, "zstd1")]
         for size, view in views.items()))
    targets = table(
        [f"Level {LEVEL} over huff0: encode / decode", *(TARGETS[each] for each in on_targets)],
        ([f"Buffers of {byte_count(size)}",
          *(speed_pair(views[size], coder, "huff0") for coder in on_targets.values())]
         for size in ON_EVERY_TARGET))
    caption = runner.caption(files)
    return {"buffers-sizes": f"{sizes}\n\n{caption}", "buffers-targets": f"{targets}\n\n{caption}"}
