#!/usr/bin/python3
"""Compares hufflane with its peers on a folder of files, and rewrites the tables and charts of
performance.md and models.md. It needs a release build; bench/run makes one first."""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

from report import buffers, models, parts, whole_files
from report.markdown import Blocks, rewrite_pages
from report.runner import ROOT, Runner

SECTIONS: dict[str, Callable[[Runner], Blocks]] = {
    "bytes": whole_files.report,
    "buffers": buffers.report,
    "models": models.report,
    "stages": parts.report_stages,
    "strings": parts.report_strings,
    "command": parts.report_command,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path,
                        help="the files, but for any README.md; if it has a subfolder 'bytes', all "
                             "sections but 'models' use only that")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS),
                        metavar="SECTION", help=f"any of: {', '.join(SECTIONS)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build-release",
                        help="the build folder (default: build-release)")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs",
                        help="the folder of the pages to rewrite (default: docs)")
    parser.add_argument("--quick", action="store_true",
                        help="one pass of each benchmark: checks the tools, but gives rough speeds")
    parser.add_argument("--reuse", action="store_true",
                        help="draw from the last run's results, kept in the build folder")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    pages = [arguments.docs / "performance.md", arguments.docs / "models.md"]
    try:
        runner = Runner(arguments.folder, arguments.build, arguments.docs / "charts",
                        arguments.quick, arguments.reuse)
        for section in arguments.only:
            start = time.monotonic()
            blocks = SECTIONS[section](runner)
            rewrite_pages(pages, blocks)
            print(*blocks.values(), sep="\n\n", end="\n\n", flush=True)
            print(f"{section}: {time.monotonic() - start:.0f} s", file=sys.stderr)
    except (OSError, ValueError) as error:
        sys.exit(f"compare.py: {error}")


if __name__ == "__main__":
    main()
