"""SVG charts: encode on the left, decode on the right, hufflane in blue and its peers not."""

from collections.abc import Sequence
from math import isnan
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, FuncFormatter, LogLocator, NullLocator

from . import markdown
from .results import DIRECTIONS, Results

BLUE, PALE_BLUE, ORANGE, GREY = "#1261a8", "#6fb1e4", "#d9730d", "#8c949c"
GREEN, PURPLE = "#2e8b57", "#8e5bb5"

matplotlib.rcParams.update({
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    # Text stays text, and equal figures give an equal file.
    "svg.fonttype": "none",
    "svg.hashsalt": "hufflane",
})


def _two_panels(height: float) -> tuple[Any, Any]:
    figure = Figure(figsize=(9, height), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for panel, direction in zip(panels, DIRECTIONS):
        panel.set_title(f"{direction.capitalize()}, GB/s", loc="left", fontweight="bold")
    return figure, panels


def _save(figure: Any, path: Path, caption: str) -> None:
    figure.supxlabel(caption, fontsize=8, color="#555555")
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def _mark_speeds(axis: Any) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FormatStrFormatter("%g"))


def _bar_label(results: Results, coder: str, direction: str) -> str:
    label = markdown.speed(results.speed(coder, direction))
    if coder.startswith("hufflane") and "huff0" in results.coders():
        label += f" = {results.speedup(coder, direction):.1f}x huff0"
    return label


def draw_bars(path: Path, results: Results, labels: dict[str, str], caption: str) -> None:
    """One bar for each coder of `labels` that was measured, with its size beside its name."""
    coders = [coder for coder in labels if coder in results.coders()]
    names = [f"{labels[coder]}  ({results.size(coder):.1%})" for coder in coders]
    colours = [BLUE if coder.startswith("hufflane") else GREY for coder in coders]
    figure, panels = _two_panels(0.9 + 0.34 * len(coders))
    for panel, direction in zip(panels, DIRECTIONS):
        speeds = [results.speed(coder, direction) for coder in coders]
        bars = panel.barh(names, speeds, color=colours, height=0.7)
        panel.bar_label(bars, [_bar_label(results, coder, direction) for coder in coders],
                        padding=3)
        panel.margins(x=0.72)
        panel.set_xticks([])
        panel.tick_params(length=0)
        panel.spines["bottom"].set_visible(False)
    panels[0].invert_yaxis()
    _save(figure, path, caption)


def draw_by_buffer(path: Path, results: Results, lines: dict[str, tuple[str, str]],
                   sizes: Sequence[int], caption: str) -> None:
    """One line for each coder of `lines`, which gives its label and colour."""
    figure, panels = _two_panels(3.8)
    for panel, direction in zip(panels, DIRECTIONS):
        for coder, (label, colour) in lines.items():
            speeds = [results.at(size).speed(coder, direction) for size in sizes]
            panel.plot(sizes, speeds, "o-", color=colour, label=label, markersize=3.5)
        panel.set_xscale("log")
        panel.set_yscale("log")
        panel.set_xticks(sizes[::2], [markdown.byte_count(size) for size in sizes[::2]])
        _mark_speeds(panel.yaxis)
        panel.tick_params(axis="x", which="minor", bottom=False)
        panel.grid(axis="y", color="#ececec")
    panels[1].legend(loc="lower right", frameon=False)
    _save(figure, path, caption)


def draw_size_against_speed(path: Path, groups: dict[str, Results],
                            points: dict[str, tuple[str, str, str]], caption: str) -> None:
    """A row for each group of files, with a point for each coder that took all of them.

    `points` gives a coder's label, colour and marker.
    """
    figure = Figure(figsize=(9, 0.6 + 3 * len(groups)), layout="constrained")
    rows = figure.subplots(len(groups), 2, sharex="col", sharey="row", squeeze=False)
    legend = {}
    for panels, (title, results) in zip(rows, groups.items()):
        for panel, direction in zip(panels, DIRECTIONS):
            for coder, (label, colour, marker) in points.items():
                if not isnan(results.size(coder)):
                    legend[label], = panel.plot(results.speed(coder, direction),
                                                results.size(coder), marker, color=colour,
                                                markersize=8.5, markeredgecolor="white")
            panel.set_title(f"{title}: {direction}, GB/s", loc="left", fontweight="bold")
            panel.set_xscale("log")
            _mark_speeds(panel.xaxis)
            panel.tick_params(labelbottom=True)
            panel.yaxis.set_major_formatter(FuncFormatter(lambda size, _: f"{100 * size:g}%"))
            panel.margins(0.1)
            panel.grid(color="#ececec")
        panels[0].set_ylabel("Compressed size")
    labels = [label for label, _, _ in points.values() if label in legend]
    rows[0][1].legend([legend[label] for label in labels], labels, loc="upper left",
                      bbox_to_anchor=(1, 1), frameon=False, fontsize=8.5)
    _save(figure, path, caption)
