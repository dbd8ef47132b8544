"""SVG charts. hufflane is blue and its peers are not, and each point has its name beside it."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, FuncFormatter, LogLocator, NullLocator

from . import markdown
from .placement import Box, Point, dots_along, is_beside, place_labels
from .results import DIRECTIONS, Results
from .tables import Labels

BLUE, PALE_BLUE, ORANGE, GREY, DARK_GREY = "#1261a8", "#4a9ad9", "#c9650a", "#9aa1a8", "#555555"
WIDTH = 9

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


class Mark(NamedTuple):
    label: str
    colour: str
    place: Point


def _is_ours(coder: str) -> bool:
    return coder.startswith("hufflane")


def _figure(height: float, caption: str) -> Any:
    # At this resolution a pixel is a typographic point.
    figure = Figure(figsize=(WIDTH, height), dpi=72, layout="constrained")
    FigureCanvasAgg(figure)
    figure.supxlabel(caption, fontsize=8, color=DARK_GREY)
    return figure


def _speed_panels(figure: Any) -> Any:
    panels = figure.subplots(1, 2, sharey=True)
    for panel, direction in zip(panels, DIRECTIONS):
        panel.set_title(f"{direction.capitalize()}, GB/s", loc="left", fontweight="bold")
        panel.grid(color="#ececec")
    return panels


def _save(figure: Any, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def _mark_speeds(axis: Any) -> None:
    least, most = axis.get_view_interval()
    span = most / least
    steps = (1, 3) if span > 200 else (1, 2, 5) if span > 15 else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FormatStrFormatter("%g"))


def _fix_layout(figure: Any) -> None:
    """Labels are placed by where things are drawn, which must not move afterwards."""
    figure.canvas.draw()
    figure.set_layout_engine("none")
    for panel in figure.axes:
        panel.set_autoscale_on(False)


def _label(panel: Any, marks: Sequence[Mark], lines: Sequence[Sequence[Point]] = ()) -> None:
    def drawn(place: Point) -> Point:
        x, y = panel.transData.transform(place)
        return x, y

    to_data = panel.transData.inverted().transform
    texts = [panel.text(*mark.place, mark.label, color=mark.colour, fontsize=8.5, ha="center",
                        va="center") for mark in marks]
    extents = [text.get_window_extent() for text in texts]
    points = [drawn(mark.place) for mark in marks]
    boxes = place_labels(points, [(each.width + 3, each.height + 2) for each in extents],
                         Box(*panel.bbox.extents),
                         [dot for line in lines for start, end in pairwise(map(drawn, line))
                          for dot in dots_along(start, end)])
    for mark, text, point, box in zip(marks, texts, points, boxes):
        text.set_position(to_data(box.centre()))
        if not is_beside(point, box):
            panel.plot(*zip(mark.place, to_data(box.nearest(point))), color=mark.colour, lw=0.5)


def draw_bars(path: Path, groups: Sequence[tuple[str, Results, Labels]], caption: str) -> None:
    """Size and both speeds, for each group's coders. A group has its title above it."""
    rows: list[tuple[str, Results, str | None]] = []
    for title, results, labels in groups:
        rows += [(title, results, None), *((labels[coder], results, coder) for coder in labels)]
    figure = _figure(0.6 + 0.235 * len(rows), caption)
    panels = figure.subplots(1, 3, sharey=True)
    for panel, direction in zip(panels, (None, *DIRECTIONS)):
        for place, (_, results, coder) in enumerate(rows):
            if coder is not None:
                value = results.speed(coder, direction) if direction else results.size(coder)
                bar = panel.barh(place, value, 0.75, color=BLUE if _is_ours(coder) else GREY)
                panel.bar_label(bar, [(markdown.speed if direction else markdown.percent)(value)],
                                padding=3)
        panel.set_title(f"{direction.capitalize()}, GB/s" if direction else "Size (less is better)",
                        loc="left", fontweight="bold", fontsize=10.5)
        panel.margins(x=0.25)
        panel.set_xticks([])
        panel.tick_params(length=0)
        panel.spines[:].set_visible(False)
    panels[0].set_yticks(range(len(rows)), [label for label, _, _ in rows])
    panels[0].set_ylim(len(rows) - 0.4, -0.4)
    for text, (_, _, coder) in zip(panels[0].get_yticklabels(), rows):
        text.set_fontweight("normal" if coder else "bold")
    _save(figure, path)


def draw_by_buffer(path: Path, views: dict[int, Results], labels: Labels, caption: str) -> None:
    """A line for each coder, through its speed at each size of buffer."""
    figure, sizes = _figure(3.8, caption), list(views)
    palettes = {True: iter((PALE_BLUE, BLUE)), False: iter((DARK_GREY, ORANGE))}
    colours = {coder: next(palettes[_is_ours(coder)]) for coder in labels}
    panels = _speed_panels(figure)
    lines = [{coder: [(size, view.speed(coder, direction)) for size, view in views.items()
                      if view.took_all(coder)]
              for coder in labels} for direction in DIRECTIONS]
    for panel, panel_lines in zip(panels, lines):
        for coder, line in panel_lines.items():
            panel.plot(*zip(*line), "o-", color=colours[coder], markersize=4, fillstyle="none")
        panel.set(xscale="log", yscale="log", xlim=(sizes[0] / 2, sizes[-1] * 80))
        ticks = [*sizes[:-2:2], sizes[-1]]
        panel.set_xticks(ticks, map(markdown.byte_count, ticks))
        panel.xaxis.set_minor_locator(NullLocator())
        _mark_speeds(panel.yaxis)
    _fix_layout(figure)
    for panel, panel_lines in zip(panels, lines):
        _label(panel, [Mark(labels[coder], colours[coder], line[-1])
                       for coder, line in panel_lines.items()], list(panel_lines.values()))
    _save(figure, path)


def draw_size_against_speed(path: Path, results: Results, labels: Labels, caption: str) -> None:
    figure = _figure(4, f"Lower and further right is better. {caption}")
    panels = _speed_panels(figure)
    marks = [[Mark(label, BLUE if _is_ours(coder) else ORANGE,
                   (results.speed(coder, direction), results.size(coder)))
              for coder, label in labels.items()] for direction in DIRECTIONS]
    for panel, panel_marks in zip(panels, marks):
        # Rings, so that a point shows through one that is drawn over it.
        for mark in panel_marks:
            panel.plot(*mark.place, "o", color=mark.colour, markersize=6.5, fillstyle="none",
                       markeredgewidth=1.4)
        panel.set_xscale("log")
        panel.margins(0.16)
        _mark_speeds(panel.xaxis)
        panel.yaxis.set_major_formatter(FuncFormatter(lambda size, _: f"{100 * size:g}%"))
    panels[0].set_ylabel("Compressed size")
    _fix_layout(figure)
    for panel, panel_marks in zip(panels, marks):
        _label(panel, panel_marks)
    _save(figure, path)
