"""Figures and tables as Markdown, and their place in a page."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import isnan
from pathlib import Path

# The text that belongs between <!-- begin NAME --> and <!-- end NAME -->, by name.
Blocks = dict[str, str]


def _figure(value: float, form: str) -> str:
    return "–" if isnan(value) else form.format(value)


def speed(value: float) -> str:
    return _figure(value, "{:.3f}" if value < 0.1 else "{:.2f}" if value < 10 else "{:.1f}")


def times(value: float) -> str:
    return _figure(value, "{:.2f}x")


def percent(value: float) -> str:
    return _figure(value, "{:.2%}")


def change(value: float) -> str:
    return _figure(value, "{:+.2%}")


def byte_count(size: int) -> str:
    for shift, unit in ((20, "MiB"), (10, "KiB")):
        if size >= 1 << shift:
            return f"{size >> shift} {unit}"
    return f"{size} B"


def table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---"] + ["--:"] * (len(head) - 1)
    cells = ([cell.replace("|", "\\|") for cell in row] for row in [head, rule, *rows])
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


@dataclass
class Aim:
    """A figure beside the least that the project accepts, and the goal beyond that."""

    case: str
    measured: float
    must: float
    goal: float | None = None
    show: Callable[[float], str] = times

    def reaches(self, mark: float) -> bool:
        return self.measured >= mark

    def verdict(self) -> str:
        if isnan(self.measured):
            return "not measured"
        if not self.reaches(self.must):
            return "**missed**"
        return "goal met" if self.goal is not None and self.reaches(self.goal) else "met"

    def row(self) -> list[str]:
        marks = ["" if mark is None else re.sub(r"\.?0+(?=[x%]$)", "", self.show(mark))
                 for mark in (self.must, self.goal)]
        return [self.case, self.show(self.measured), *marks, self.verdict()]


@dataclass
class Limit(Aim):
    """An aim where less is better."""

    show: Callable[[float], str] = change

    def reaches(self, mark: float) -> bool:
        return self.measured <= mark


def aims_table(aims: Iterable[Aim]) -> str:
    return table(["Case", "Measured", "Must", "Goal", "Result"], (aim.row() for aim in aims))


def rewrite_pages(pages: Sequence[Path], blocks: Blocks) -> None:
    texts = {page: page.read_text(encoding="utf-8") for page in pages}
    for name, block in blocks.items():
        begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
        page = next((page for page, text in texts.items() if begin in text and end in text), None)
        if page is None:
            raise ValueError(f"no page has the markers {begin} and {end}")
        before, after = texts[page].partition(begin)[0], texts[page].partition(end)[2]
        texts[page] = f"{before}{begin}\n{block}\n{end}{after}"
    for page, text in texts.items():
        page.write_text(text, encoding="utf-8")
