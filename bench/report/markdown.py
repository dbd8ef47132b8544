"""Figures and tables as Markdown, and their place in a page."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from math import isnan
from pathlib import Path

# The text that belongs between <!-- begin NAME --> and <!-- end NAME -->, by name.
Blocks = dict[str, str]
PAGE_WIDTH = 100


def _figure(value: float, form: str) -> str:
    return "–" if isnan(value) else form.format(value)


def speed(value: float) -> str:
    return _figure(value, "{:.3f}" if value < 0.1 else "{:.2f}" if value < 10 else "{:.1f}")


def times(value: float) -> str:
    decimals = 3 if value < 0.1 else 2 if value < 10 else 1 if value < 100 else 0
    return _figure(value, f"{{:.{decimals}f}}x")


def percent(value: float) -> str:
    return _figure(value, "{:.2%}" if value < 0.1 else "{:.1%}")


def byte_count(size: int) -> str:
    for shift, unit in ((20, "MiB"), (10, "KiB")):
        if size >= 1 << shift:
            return f"{size >> shift} {unit}"
    return f"{size} B"


def table(head: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(head) - text_columns)
    cells = ([cell.replace("|", "\\|") for cell in row] for row in [head, rule, *rows])
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def least_in_bold(figures: Sequence[float], show: Callable[[float], str]) -> list[str]:
    least = show(min(figure for figure in figures if not isnan(figure)))
    return [f"**{cell}**" if cell == least else cell for cell in map(show, figures)]


def paragraph(*sentences: str) -> str:
    return textwrap.fill(" ".join(filter(None, sentences)), PAGE_WIDTH, break_long_words=False,
                         break_on_hyphens=False)


def bullets(items: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(item, PAGE_WIDTH, initial_indent="- ", subsequent_indent="  ",
                                   break_on_hyphens=False) for item in items)


def _markers(name: str) -> tuple[str, str]:
    return f"<!-- begin {name} -->", f"<!-- end {name} -->"


def _page_with(name: str, texts: dict[Path, str]) -> Path:
    begin, end = _markers(name)
    pages = [page for page, text in texts.items() if begin in text or end in text]
    if not pages:
        raise ValueError(f"none of {', '.join(page.name for page in texts)} has the markers "
                         f"{begin} and {end}")
    found = [marker for page in pages for marker in re.findall(f"{begin}|{end}", texts[page])]
    if len(pages) > 1 or found != [begin, end]:
        raise ValueError(f"{', '.join(page.name for page in pages)}: expected {begin} and then "
                         f"{end}, once each and in one page")
    return pages[0]


def _read(pages: Sequence[Path]) -> dict[Path, str]:
    return {page: page.read_text(encoding="utf-8") for page in pages}


def check_markers(pages: Sequence[Path], names: Iterable[str]) -> None:
    texts = _read(pages)
    for name in names:
        _page_with(name, texts)


def read_block(pages: Sequence[Path], name: str) -> str:
    texts, (begin, end) = _read(pages), _markers(name)
    return texts[_page_with(name, texts)].partition(begin)[2].partition(end)[0].strip()


def rewrite_pages(pages: Sequence[Path], blocks: Blocks) -> None:
    """Writes nothing unless every block has its place."""
    texts = _read(pages)
    for name, block in blocks.items():
        page, (begin, end) = _page_with(name, texts), _markers(name)
        before, after = texts[page].partition(begin)[0], texts[page].partition(end)[2]
        texts[page] = f"{before}{begin}\n{block}\n{end}{after}"
    for page, text in texts.items():
        page.write_text(text, encoding="utf-8")
