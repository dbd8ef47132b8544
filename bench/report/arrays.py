"""Arrays, table columns and network weights, beside Blosc, zstd, pcodec and ZipNN."""

import json
from functools import cache
from pathlib import PurePath

from . import charts
from .layouts import read_layouts
from .markdown import Blocks, paragraph
from .results import Results, hufflane
from .runner import HEADLINE_ROUNDS, ROOT, Runner, codec_options
from .tables import Labels, coders_table, files_table, losses_list, measured, on_each

GROUPS = {"arrays": "Arrays", "columns": "Table columns"}
MARKERS = (*(f"{group}-{part}" for group in GROUPS for part in ("coders", "files", "losses")),
           "weights")
HINTED, FASTEST, SMALLEST = hufflane(hints=1), hufflane(level=1), hufflane(level=9)
PEERS: Labels = {"blosc-lz4": "Blosc lz4", "blosc-zstd5": "Blosc zstd", "zstd3": "zstd -3",
                 "pcodec": "pcodec"}


def weight_files(runner: Runner) -> list[str]:
    layouts = read_layouts(runner.setup.layouts)
    return [file for file in runner.files_in("typed")
            if (layout := layouts.get(PurePath(file).name)) and layout.is_float]


def all_files(runner: Runner) -> list[str]:
    return runner.group(*GROUPS) + weight_files(runner)


@cache
def measure_pypi_peers(runner: Runner) -> tuple[Results, str]:
    """Also gives their versions."""
    if runner.setup.venv is None:
        return Results.parse([]), ""
    output = json.loads(runner.text("arrays-pypi.json", [
        runner.setup.venv.resolve() / "bin/python", ROOT / "bench/pypi_peers.py",
        f"--layouts={runner.setup.layouts.resolve()}",
        *(["--passes=1"] if runner.setup.quick else []), *all_files(runner)]))
    return Results.parse(output["benchmarks"]), output["context"]["peers"]


@cache
def measure(runner: Runner) -> Results:
    files, layouts = all_files(runner), f"--layouts={runner.setup.layouts.resolve()}"
    pypi, _ = measure_pypi_peers(runner)
    # Blosc's lz4 runs between the coders that are compared with it.
    fast = [*on_each(runner.vector_targets[::-1]), "blosc-lz4", HINTED, FASTEST]
    slow = [SMALLEST, "blosc-zstd5", "zstd3"]
    return Results.joined([
        runner.measure("arrays", "codec_bench", [layouts, *codec_options(fast)], files,
                       rounds=HEADLINE_ROUNDS),
        runner.measure_slow("arrays-slow", [layouts, *codec_options(slow)], files),
        pypi])


def sizes_by_file(runner: Runner, results: Results) -> str:
    ours = {runner.default: "Default", HINTED: "Hints", SMALLEST: "-9"}
    return files_table(results, ours | PEERS | {"zipnn": "ZipNN"}, {runner.default: "Default"},
                       "blosc-lz4")


def group_blocks(runner: Runner, group: str) -> Blocks:
    results = measure(runner).among(runner.group(group))
    labels = {runner.default: "hufflane", HINTED: "hufflane with hints", FASTEST: "hufflane -1",
              SMALLEST: "hufflane -9", **PEERS}
    charts.draw_size_against_speed(
        runner.setup.charts / f"{group}.svg", results, measured(results, labels),
        f"{GROUPS[group]}, on one core of {runner.machine}.")
    return {
        f"{group}-coders": "\n\n".join([
            coders_table(results, labels, ["blosc-lz4", "pcodec"], "blosc-lz4"),
            runner.caption(results.files)]),
        f"{group}-files": sizes_by_file(runner, results),
        f"{group}-losses": losses_list(results, runner.default, PEERS),
    }


def report(runner: Runner) -> Blocks:
    blocks = {name: text for group in GROUPS for name, text in group_blocks(runner, group).items()}
    weights = measure(runner).among(weight_files(runner))
    blocks["weights"] = (f"{sizes_by_file(runner, weights)}\n\n{runner.caption(weights.files)}"
                         if weights.files else paragraph("Not measured: `typed/` has no floats."))
    return blocks
