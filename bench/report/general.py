"""Whole files of general data beside other entropy coders: by kernels, by level and by file."""

from . import charts
from .markdown import Blocks, change, paragraph, speed, table, times
from .results import DIRECTIONS, Results, hufflane
from .runner import TARGETS, Runner, codec_options
from .tables import Comparison, Settings, coders_table, on_each, targets_table
from .wording import describe_files, short, size_against, speed_against

MARKERS = ("headline-bytes", "bytes-targets", "bytes-coders", "bytes-files", "versions")
PEERS = {"huff0": "huff0", "rans0": "htscodecs rANS, order 0", "zlib": "zlib, Huffman only"}
BYTES_MODEL: Settings = {"model": "bytes"}
DEFAULT_LEVEL = 5
# A pass of these takes long enough to be steady in one round.
SLOW = ("zlib", *(hufflane(level=level) for level in (7, 8, 9)))


def headline(runner: Runner, results: Results, default: str) -> str:
    return paragraph(
        f"On general data ({describe_files(results.files)}), with default settings and checksums,",
        f"hufflane encodes at {speed(results.speed(default, 'encode'))} GB/s and decodes at",
        f"{speed(results.speed(default, 'decode'))} GB/s on one core of {runner.machine}.",
        speed_against(results, default, "huff0", "huff0, the Huffman coder inside zstd"),
        size_against(results, default, "huff0", "huff0"), "The means are geometric.")


def files_table(results: Results, default: str) -> str:
    return table(
        ["Against huff0", "Size", "Encode", "Decode"],
        ([short(file), change(results.on(file).growth(default)),
          *(times(results.on(file).speedup(default, direction)) for direction in DIRECTIONS)]
         for file in results.files))


def report(runner: Runner) -> Blocks:
    files, default = runner.group("bytes"), hufflane(target=runner.target)
    labels = {
        **{default if level == DEFAULT_LEVEL else hufflane(level=level): f"hufflane -{level}"
           for level in range(1, 10)},
        default: f"**hufflane -{DEFAULT_LEVEL}, the default**",
        hufflane(checksum=0): "hufflane, no checksum",
        hufflane(target=runner.target, **BYTES_MODEL): "hufflane, bytes model",
        **PEERS,
        "memcpy": "memcpy",
    }
    # huff0 runs between the coders that are compared with it.
    fast = [*on_each(runner.targets[::-1], {}), "huff0", *on_each(runner.targets, BYTES_MODEL),
            *(coder for coder in labels if coder not in SLOW)]
    results = Results.joined([
        runner.measure("bytes", "codec_bench", codec_options(fast), files, rounds=3),
        runner.measure("bytes-slow", "codec_bench", codec_options(SLOW), files, rounds=1)])

    bars = {hufflane(target=target): f"hufflane, {TARGETS[target]}"
            for target in runner.targets[:-1] or runner.targets}
    charts.draw_bars(
        runner.setup.charts / "headline.svg", results, bars | PEERS,
        f"Whole calls with default settings, on one core of {runner.processor}.\n"
        f"Geometric mean of {len(files)} files; compressed size in brackets.")
    comparisons = [Comparison("Default settings over huff0", results, "huff0"),
                   Comparison("The bytes model over huff0", results, "huff0", BYTES_MODEL)]
    context = runner.context
    return {
        "headline-bytes": headline(runner, results, default),
        "bytes-targets": f"{targets_table(comparisons, runner.targets)}\n\n{runner.caption(files)}",
        "bytes-coders": coders_table("Coder", results, labels),
        "bytes-files": files_table(results, default),
        "versions": paragraph(f"This is hufflane {context['hufflane']}, built by",
                              f"{context['compiler'].replace('GNU', 'GCC')}.",
                              f"The peers: {context['peers'] or 'none'}."),
    }
