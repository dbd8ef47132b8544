#!/usr/bin/python3
"""Compares hufflane with its peers on a folder of files, and rewrites the figures and charts of the
README and the manual. It needs a release build; bench/run makes one."""

import argparse
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from report import arrays, buffers, everyday, headline, huffman, models, parts
from report.markdown import Blocks, check_markers, rewrite_pages
from report.runner import ROOT, Runner, Setup


class Section(NamedTuple):
    report: Callable[[Runner], Blocks]
    # The blocks that it writes, so that a page without their markers fails before any measuring.
    markers: Sequence[str]


SECTIONS = {
    "everyday": Section(everyday.report, everyday.MARKERS),
    "arrays": Section(arrays.report, arrays.MARKERS),
    "bytes": Section(huffman.report, huffman.MARKERS),
    # It shares the measurements of the three above.
    "headline": Section(headline.report, headline.MARKERS),
    "buffers": Section(buffers.report, buffers.MARKERS),
    "models": Section(models.report, models.MARKERS),
    "stages": Section(parts.report_stages, ["stages"]),
    "strings": Section(parts.report_strings, ["strings"]),
    "command": Section(parts.report_command, ["command"]),
    "threads": Section(parts.report_threads, ["threads", "projection"]),
    "pack": Section(parts.report_pack, ["pack"]),
}


def pages_in(docs: Path) -> list[Path]:
    return [docs.resolve().parent / "README.md",
            *(docs / name for name in ("performance.md", "tuning.md", "models.md", "pack.md"))]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path,
                        help="the files; if it has the subfolders of docs/corpus.md, each section "
                             "takes its own, and otherwise all")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS),
                        metavar="SECTION", help=f"any of: {', '.join(SECTIONS)}")
    parser.add_argument("--layouts", type=Path, default=ROOT / "bench/layouts.tsv",
                        help="each array's layout (default: bench/layouts.tsv, for the corpus)")
    parser.add_argument("--venv", type=Path,
                        help="a Python environment that has pcodec or zipnn, to compare with them")
    parser.add_argument("--processor", metavar="NAME",
                        help="the processor's common name, if the one worked out is not")
    parser.add_argument("--build", type=Path, default=ROOT / "build-release",
                        help="the build folder (default: build-release)")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs",
                        help="the folder of the pages to rewrite, with README.md beside it "
                             "(default: docs)")
    parser.add_argument("--quick", action="store_true",
                        help="one pass of each benchmark: checks the tools, but gives rough speeds")
    parser.add_argument("--reuse", action="store_true",
                        help="draw from the last run's results, kept in the build folder")
    arguments = parser.parse_args()
    if arguments.venv and not (arguments.venv / "bin/python").exists():
        parser.error(f"{arguments.venv} is not a Python environment: it has no bin/python")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    pages = pages_in(arguments.docs)
    try:
        check_markers(pages, (name for section in arguments.only
                              for name in SECTIONS[section].markers))
        runner = Runner(Setup(arguments.folder, arguments.build, pages, arguments.docs / "charts",
                              arguments.layouts, arguments.venv, arguments.processor,
                              arguments.quick, arguments.reuse))
        for section in arguments.only:
            start = time.monotonic()
            blocks = SECTIONS[section].report(runner)
            rewrite_pages(pages, {name: blocks[name] for name in SECTIONS[section].markers})
            print(*blocks.values(), sep="\n\n", end="\n\n", flush=True)
            print(f"{section}: {time.monotonic() - start:.0f} s", file=sys.stderr)
    except (OSError, ValueError) as error:
        sys.exit(f"compare.py: {error}")


if __name__ == "__main__":
    main()
