#!/usr/bin/env python3
"""Compiles and runs the C and C++ programs of Markdown pages against an installed hufflane."""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

COMPILERS = {"c": ["cc", "-std=c99", "-xc"], "cpp": ["c++", "-std=c++20", "-xc++"]}
CODE_BLOCK = re.compile(r"^```(c|cpp)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@dataclass
class Example:
    page: Path
    line: int
    language: str
    code: str


def find_examples(page: Path) -> Iterator[Example]:
    """Yields the blocks that are whole programs. Fragments have no main.

    Programs that need HDF5 are left to the tests of the bindings.
    """
    text = page.read_text(encoding="utf-8")
    for block in CODE_BLOCK.finditer(text):
        if re.search(r"\bmain\s*\(", block[2]) and "<hdf5.h>" not in block[2]:
            yield Example(page, text.count("\n", 0, block.start(2)) + 1, block[1], block[2])


def passes(example: Example, prefix: Path) -> bool:
    source = f'#line {example.line} "{example.page}"\n{example.code}'
    build = [*COMPILERS[example.language], "-", "-Wall", "-Wextra", "-Werror", "-o", "example",
             f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-lhufflane"]
    with tempfile.TemporaryDirectory() as folder:
        result = subprocess.run(build, input=source.encode(), cwd=folder)
        if result.returncode == 0:
            result = subprocess.run(["./example"], input=b"", stdout=subprocess.DEVNULL, cwd=folder)
    return result.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prefix", type=Path, help="where hufflane is installed")
    parser.add_argument("paths", type=Path, nargs="+", help="pages, or folders of them")
    arguments = parser.parse_args()
    pages = [page for path in arguments.paths
             for page in (sorted(path.rglob("*.md")) if path.is_dir() else [path])]
    examples = [example for page in pages for example in find_examples(page)]
    if not examples:
        sys.exit("these pages hold no programs")
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda each: passes(each, arguments.prefix.resolve()), examples))
    for example, passed in zip(examples, results):
        print(f"{example.page}:{example.line}: {'ok' if passed else 'FAILED'}")
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
