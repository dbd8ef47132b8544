"""Everyday files at each level, beside zstd and lz4."""

from functools import cache

from . import charts
from .markdown import Blocks
from .results import Results, hufflane
from .runner import HEADLINE_ROUNDS, Runner, codec_options
from .tables import Labels, coders_table, files_table, losses_list, measured, on_each

MARKERS = ("everyday-levels", "everyday-files", "everyday-losses")
PEERS: Labels = {"zstd1": "zstd -1", "zstd3": "zstd -3", "lz4": "lz4"}
DEFAULT_LEVEL = 5
SLOW = (*(hufflane(level=level) for level in (7, 8, 9)), "zstd3")


def levels(runner: Runner) -> dict[int, str]:
    return {level: runner.default if level == DEFAULT_LEVEL else hufflane(level=level)
            for level in range(1, 10)}


@cache
def measure(runner: Runner) -> Results:
    files = runner.group("files", "bytes")
    # zstd runs between the coders that are compared with it.
    fast = [*on_each(runner.vector_targets[::-1]), "zstd1",
            *(coder for coder in reversed(levels(runner).values()) if coder not in SLOW), "lz4"]
    return Results.joined([
        runner.measure("everyday", "codec_bench", codec_options(fast), files,
                       rounds=HEADLINE_ROUNDS),
        runner.measure_slow("everyday-slow", codec_options(SLOW), files)])


def report(runner: Runner) -> Blocks:
    results, coders = measure(runner), levels(runner)
    flags = {coder: f"-{level}" for level, coder in coders.items()}
    charts.draw_size_against_speed(
        runner.setup.charts / "everyday.svg", results,
        measured(results, flags | {runner.default: f"-{DEFAULT_LEVEL}, the default"} | PEERS),
        f"Everyday files: hufflane's levels are blue. One core of {runner.machine}.")
    rows = {coder: f"hufflane {flag}" for coder, flag in flags.items()}
    rows[runner.default] = f"**{rows[runner.default]}, the default**"
    timed = {coders[level]: f"-{level}" for level in (DEFAULT_LEVEL, 6)}
    sized = {coders[level]: f"-{level}" for level in (3, DEFAULT_LEVEL, 6, 9)}
    return {
        "everyday-levels": "\n\n".join([
            coders_table(results, rows | PEERS, ["zstd1", "zstd3"], "zstd1"),
            runner.caption(results.files)]),
        "everyday-files": files_table(results, sized | PEERS, timed, "zstd1"),
        "everyday-losses": losses_list(results, runner.default, PEERS),
    }
