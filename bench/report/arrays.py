"""Arrays of numbers beside Blosc, zstd, pcodec and ZipNN."""

import json
import textwrap
from math import isnan
from pathlib import PurePath

from . import charts
from .layouts import read_layouts
from .markdown import PAGE_WIDTH, Blocks, paragraph, percent, table
from .results import Results, hufflane
from .runner import ROOT, Runner, codec_options
from .tables import (Comparison, Settings, coders_table, on_each, size_rows, speed_rows,
                     targets_table)
from .wording import (counted, describe_files, listed, losses, short, size_against, smaller_files,
                      speed_against)

MARKERS = ("headline-arrays", "arrays-targets", "arrays-means", "arrays-losses", "arrays-sizes",
           "arrays-encode", "arrays-decode")
HINTS: Settings = {"hints": 1}
FASTEST, SMALLEST = hufflane(level=1), hufflane(level=9)
# The label, colour and marker of each.
PEERS = {
    "blosc-lz4": ("Blosc lz4", charts.ORANGE, "o"),
    "blosc-zstd1": ("Blosc zstd 1", charts.ORANGE, "^"),
    "blosc-zstd5": ("Blosc zstd 5", charts.ORANGE, "v"),
    "zstd1": ("zstd -1", charts.GREY, "^"),
    "zstd3": ("zstd -3", charts.GREY, "v"),
    "pcodec": ("pcodec", charts.GREEN, "s"),
    "zipnn": ("ZipNN", charts.PURPLE, "D"),
}
LABELS = {peer: point[0] for peer, point in PEERS.items()}
HEADLINE_PEERS = ("blosc-lz4", "blosc-zstd5", "zstd3", "pcodec")
# What a reader would not guess from a file's name.
NOTES = {"esrgan.bf16": "FP32 weights rounded to BF16"}


def measure_pypi_peers(runner: Runner, layouts: str, files: list[str]) -> tuple[Results, str]:
    """Also says which took part."""
    if runner.setup.venv is None:
        return Results.parse([]), ""
    output = json.loads(runner.text("arrays-pypi.json", [
        runner.setup.venv.resolve() / "bin/python", ROOT / "bench/pypi_peers.py", layouts,
        *(["--passes=1"] if runner.setup.quick else []), *files]))
    return Results.parse(output["benchmarks"]), f"From PyPI: {output['context']['peers']}."


def measure(runner: Runner, files: list[str]) -> tuple[Results, str]:
    layouts = f"--layouts={runner.setup.layouts.resolve()}"
    pypi, pypi_versions = measure_pypi_peers(runner, layouts, files)
    # Blosc's lz4 runs between the coders that are compared with it.
    fast = [*on_each(runner.targets[::-1], {}), "blosc-lz4", *on_each(runner.targets, HINTS),
            FASTEST, "huff0"]
    slow = [SMALLEST, "blosc-zstd1", "blosc-zstd5", "zstd1", "zstd3"]
    return Results.joined([
        runner.measure("arrays", "codec_bench", [layouts, *codec_options(fast)], files, rounds=3),
        runner.measure("arrays-slow", "codec_bench", [layouts, *codec_options(slow)], files,
                       rounds=1),
        pypi]), pypi_versions


def name_with_note(file: str) -> str:
    name = short(file)
    return f"{name} ({NOTES[name]})" if name in NOTES else name


def smaller_peers(arrays: Results, default: str) -> str:
    counts = [f"{LABELS[peer]} on {len(files)}" for peer in HEADLINE_PEERS[1:]
              if (files := smaller_files(arrays, default, peer))]
    return f"Others make some files smaller than hufflane does: {listed(counts)}." if counts else ""


def weights_sentence(weights: Results, default: str) -> str:
    others = [f"{LABELS[peer]} leaves {percent(weights.size(peer))}" for peer in ("zstd3", "zipnn")
              if not isnan(weights.size(peer))]
    return (f"{name_with_note(weights.files[0])} shrinks to {percent(weights.size(default))}"
            f"{f', where {listed(others)}' if others else ''}.")


def headline(runner: Runner, arrays: Results, bf16: list[Results], default: str) -> str:
    labels = {default: "hufflane", **{peer: LABELS[peer] for peer in HEADLINE_PEERS}}
    text = paragraph(
        f"These are geometric means over {describe_files(arrays.files)}, on one core of",
        f"{runner.machine}. Blosc and pcodec are told what the elements are. hufflane has its",
        "default settings and no hints.",
        speed_against(arrays, default, "blosc-lz4", LABELS["blosc-lz4"]),
        size_against(arrays, default, "blosc-lz4", LABELS["blosc-lz4"]),
        smaller_peers(arrays, default), *(weights_sentence(each, default) for each in bf16))
    return f"{coders_table('Arrays', arrays, labels)}\n\n{text}"


def comparisons(arrays: Results, bf16: list[Results]) -> list[Comparison]:
    return [Comparison("Default settings over Blosc lz4", arrays, "blosc-lz4"),
            Comparison("With hints over Blosc lz4", arrays, "blosc-lz4", HINTS),
            Comparison("With hints over without", arrays, None, HINTS),
            *(Comparison(f"{name_with_note(each.files[0])} over huff0", each, "huff0")
              for each in bf16)]


def losses_list(results: Results, default: str) -> str:
    return "\n".join(textwrap.fill(losses(results, default, peer, label), PAGE_WIDTH,
                                   initial_indent="- ", subsequent_indent="  ",
                                   break_on_hyphens=False) for peer, label in LABELS.items())


def report(runner: Runner) -> Blocks:
    layouts = read_layouts(runner.setup.layouts)
    files = list(dict.fromkeys(runner.group("arrays") + runner.files_in("typed")))
    known = {file: layouts[name] for file in files if (name := PurePath(file).name) in layouts}
    results, pypi_versions = measure(runner, files)

    arrays = results.among(runner.group("arrays"))
    weights = results.among(file for file in runner.files_in("typed")
                            if file in known and known[file].is_float)
    bf16 = [results.on(file) for file, layout in known.items() if layout.type == "bf16"]
    groups = {"Arrays": arrays, **({"Network weights": weights} if weights.files else {})}

    default = hufflane(target=runner.target)
    points = {default: ("hufflane", charts.BLUE, "o"),
              hufflane(target=runner.target, **HINTS): ("hufflane, hints", charts.BLUE, "s"),
              FASTEST: ("hufflane -1", charts.PALE_BLUE, "^"),
              SMALLEST: ("hufflane -9", charts.PALE_BLUE, "v"), **PEERS}
    labels = {coder: point[0] for coder, point in points.items() if coder in results.coders()}
    charts.draw_size_against_speed(
        runner.setup.charts / "arrays.svg", groups, points,
        f"Lower and further right is better. Geometric means, on one core of\n{runner.machine}.")
    means = [coders_table(f"{title}, {counted(group.files)}", group, labels)
             for title, group in groups.items()]
    head = ["File", *labels.values()]
    return {
        "headline-arrays": headline(runner, arrays, bf16, default),
        "arrays-targets": "\n\n".join([targets_table(comparisons(arrays, bf16), runner.targets),
                                       runner.caption(arrays.files)]),
        "arrays-means": "\n\n".join([*means, paragraph(runner.caption(files), pypi_versions)]),
        "arrays-losses": losses_list(results, default),
        "arrays-sizes": table(head, size_rows(results, labels)),
        "arrays-encode": table(head, speed_rows(results, labels, "encode")),
        "arrays-decode": table(head, speed_rows(results, labels, "decode")),
    }
