"""The README's three comparisons, and this processor's rows in the table of all."""

import re
from typing import NamedTuple

from . import arrays, charts, everyday, huffman, processors
from .markdown import Blocks, paragraph, read_block, table
from .results import Results, hufflane
from .runner import TARGETS, Runner
from .tables import Labels, measured, size_ratio, speed_pair, speed_ratios
from .wording import counted

MARKERS = ("headline", "processors", "versions")
PROCESSORS_HEAD = ["Processor", "Kernels", "Release", "Everyday files over zstd -1",
                   "Arrays over Blosc lz4", "Columns over Blosc lz4", "Bytes model over huff0"]


class Comparison(NamedTuple):
    title: str
    results: Results
    coder: str
    label: str
    peers: Labels


def comparisons(runner: Runner) -> list[Comparison]:
    def some(labels: Labels, *peers: str) -> Labels:
        return {peer: labels[peer] for peer in peers}

    numbers = arrays.measure(runner).among(runner.group(*arrays.GROUPS))
    return [
        Comparison("Everyday files", everyday.measure(runner), runner.default, "hufflane",
                   some(everyday.PEERS, "zstd1", "lz4")),
        Comparison("Arrays and table columns", numbers, runner.default, "hufflane",
                   some(arrays.PEERS, "blosc-lz4", "pcodec")),
        Comparison("Huffman coding alone", huffman.measure(runner),
                   huffman.bytes_model(runner.target), "hufflane --model bytes",
                   some(huffman.PEERS, "huff0"))]


def ratios_table(compared: list[Comparison]) -> str:
    return table(
        ["Data", "hufflane over", "Size (less is better)", "Encode speed", "Decode speed"],
        ([f"{each.title}, {counted(each.results.files)}" if number == 0 else "", label,
          size_ratio(each.results, each.coder, peer), *speed_ratios(each.results, each.coder, peer)]
         for each in compared for number, (peer, label) in enumerate(each.peers.items())),
        text_columns=2)


def blosc_sentence(peers: str) -> str:
    version = re.search(r"Blosc (\d+)", peers)
    return f"Blosc is version {version[1]}, which Debian has." if version else ""


def processors_table(runner: Runner) -> str:
    published = read_block(runner.setup.pages, "processors")
    # Rough speeds, or those of other files, could not be compared with the other rows.
    if runner.setup.quick or not runner.has_groups:
        return processors.with_rows(published, PROCESSORS_HEAD, [])
    return processors.with_rows(published, PROCESSORS_HEAD, [
        [runner.processor, TARGETS[target], runner.context["hufflane"],
         speed_pair(everyday.measure(runner), hufflane(target=target), "zstd1"),
         *(speed_pair(arrays.measure(runner).among(runner.files_in(group)), hufflane(target=target),
                      "blosc-lz4") for group in arrays.GROUPS),
         speed_pair(huffman.measure(runner), huffman.bytes_model(target), "huff0")]
        for target in runner.vector_targets])


def report(runner: Runner) -> Blocks:
    compared, context = comparisons(runner), runner.context
    blosc = blosc_sentence(context["peers"])
    charts.draw_bars(
        runner.setup.charts / "headline.svg",
        [(each.title, each.results, measured(each.results, {each.coder: each.label} | each.peers))
         for each in compared],
        f"Geometric means over real files, on one core of {runner.machine}. {blosc}")
    peers = ", ".join(filter(None, [context["peers"], arrays.measure_pypi_peers(runner)[1]]))
    return {
        "headline": "\n\n".join([ratios_table(compared), paragraph(
            f"These are geometric means for release {context['hufflane']}, on one core of",
            f"{runner.machine}. The median is added where a few files pull the mean.",
            "hufflane has its default settings and no hints, except that Huffman coding alone is",
            "`--model bytes`. Blosc and pcodec are told what the numbers are.", blosc,
            "huff0 is the Huffman coder inside zstd.",
            "A single pass: the speeds are rough." if runner.setup.quick else "")]),
        "processors": processors_table(runner),
        "versions": paragraph(f"This is hufflane {context['hufflane']}, built by",
                              f"{context['compiler'].replace('GNU', 'GCC')}.",
                              f"The peers: {peers or 'none'}."),
    }
