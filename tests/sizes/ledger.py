#!/usr/bin/env python3
"""Holds the compressed size of each corpus file, at each level, against ledger.tsv.

`check` fails on any difference, so that a change of the encoder's choices shows in its commit.
`rewrite` prints what grew and records the new sizes. Both restore every frame and compare it.
"""

import argparse
import csv
import os
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean

ROOT = Path(__file__).resolve().parents[2]
LEVELS = [str(level) for level in range(1, 10)]
# The default level and the best, told the layout that bench/layouts.tsv gives.
HINTED = {"5+hints": "5", "9+hints": "9"}
COLUMNS = ["input", *LEVELS, *HINTED]
MOST_THAT_A_HINT_MAY_COST = 0.01

# A file's sizes in bytes, by column. One without a known layout has no hinted columns.
Sizes = dict[str, int]
# By the file's path below the corpus.
Ledger = dict[str, Sizes]


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


def read_ledger(path: Path) -> Ledger:
    return {row["file"]: {column: int(row[column]) for column in COLUMNS if row[column] != "-"}
            for row in read_table(path)}


def write_ledger(path: Path, ledger: Ledger) -> None:
    rows = [["file", *COLUMNS], *([file, *(str(sizes.get(column, "-")) for column in COLUMNS)]
                                  for file, sizes in ledger.items())]
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")


def read_hints() -> dict[str, list[str]]:
    """The flags for each file, by its name without the folder."""
    return {row["file"]: [f"--{hint}={row[hint]}" for hint in ("type", "channels", "row", "record")
                          if row[hint] != "0"] for row in read_table(ROOT / "bench/layouts.tsv")}


def coded_size(program: Path, path: Path, flags: list[str]) -> int:
    def run(*arguments: str | Path, given: bytes = b"") -> bytes:
        result = subprocess.run([program, "-qc", "-T1", *arguments], input=given,
                                capture_output=True)
        if result.returncode != 0:
            raise ValueError(f"{path} with {' '.join(flags)}: {result.stderr.decode().strip()}")
        return result.stdout

    frame = run(*flags, path)
    if run("-d", given=frame) != path.read_bytes():
        raise ValueError(f"{path} with {' '.join(flags)} does not come back as it was")
    return len(frame)


def measure(program: Path, corpus: Path, files: list[str], columns: list[str]) -> Ledger:
    hints = read_hints()

    def sizes_of(file: str) -> Sizes:
        path = corpus / file
        flags = {level: [f"-{level}"] for level in LEVELS}
        if path.name in hints:
            flags |= {column: [f"-{level}", *hints[path.name]] for column, level in HINTED.items()}
        return {"input": path.stat().st_size,
                **{column: coded_size(program, path, flags[column]) for column in flags
                   if column in columns}}

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return dict(zip(files, pool.map(sizes_of, files)))


def growth(old: Ledger, new: Ledger) -> Iterator[str]:
    """A line for each file that grew at some level, the worst first."""
    grown = {file: {column: size / old[file][column] - 1 for column, size in sizes.items()
                    if size > old[file].get(column, size)} for file, sizes in new.items()}
    for file in sorted(filter(grown.get, grown), key=lambda file: -max(grown[file].values())):
        yield f"  {file}: " + ", ".join(f"{share:+.2%} at -{column}"
                                        for column, share in grown[file].items())


def means(old: Ledger, new: Ledger) -> Iterator[str]:
    """For each folder, the geometric mean of the new size over the old at each level."""
    yield f"  {'':10}" + "".join(f"{'-' + column:>9}" for column in COLUMNS[1:])
    for folder in dict.fromkeys(Path(file).parts[0] for file in new):
        ratios = ([sizes[column] / old[file][column] for file, sizes in new.items()
                   if Path(file).parts[0] == folder and column in sizes and column in old[file]]
                  for column in COLUMNS[1:])
        cells = (f"{geometric_mean(each) - 1:+.2%}" if each else "-" for each in ratios)
        yield f"  {folder:10}" + "".join(f"{cell:>9}" for cell in cells)


def costly_hints(ledger: Ledger) -> Iterator[str]:
    for file, sizes in ledger.items():
        for column, level in HINTED.items():
            if (cost := sizes.get(column, 0) / sizes[level] - 1) > MOST_THAT_A_HINT_MAY_COST:
                yield f"  {file}: {cost:+.2%} at -{level}"


def print_changes(old: Ledger, new: Ledger) -> None:
    print("Grew:", *(list(growth(old, new)) or ["  nothing"]), sep="\n")
    print("Change of the mean size:", *means(old, new), sep="\n")


def corpus_files(corpus: Path) -> dict[str, int]:
    """The size of each. What lies outside the subfolders describes the data."""
    return {str(path.relative_to(corpus)): path.stat().st_size
            for path in sorted(corpus.glob("*/*")) if path.is_file()}


def same_input(ledger: Ledger, found: dict[str, int]) -> list[str]:
    return [file for file in found if file in ledger and ledger[file]["input"] == found[file]]


def check(program: Path, corpus: Path, ledger_path: Path, columns: list[str]) -> None:
    old, found = read_ledger(ledger_path), corpus_files(corpus)
    files = same_input(old, found)
    if not files:
        raise ValueError(f"{corpus} has none of the files of {ledger_path}")
    if others := sorted({*old, *found} - {*files}):
        print("Not checked, since the corpus and the ledger do not both have them:", *others)
    new = measure(program, corpus, files, columns)
    if changed := [file for file in files if not new[file].items() <= old[file].items()]:
        print_changes(old, new)
        raise ValueError(f"the sizes of {len(changed)} of {len(files)} files have changed. If that "
                         "is meant, run: tests/sizes/ledger.py rewrite")
    print(f"All {sum(len(sizes) - 1 for sizes in new.values())} sizes of {len(files)} files hold.")


def rewrite(program: Path, corpus: Path, ledger_path: Path) -> None:
    old, found = read_ledger(ledger_path) if ledger_path.exists() else {}, corpus_files(corpus)
    if not found:
        raise ValueError(f"{corpus} has no subfolders with files")
    new = measure(program, corpus, list(found), COLUMNS)
    kept = same_input(old, found)
    print_changes(old, {file: new[file] for file in kept})
    for title, files in (("New:", new), ("Gone:", old)):
        if others := [file for file in files if file not in kept]:
            print(title, *others)
    if costly := list(costly_hints(new)):
        print(f"A right hint costs more than {MOST_THAT_A_HINT_MAY_COST:.0%}:", *costly, sep="\n")
    write_ledger(ledger_path, new)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "rewrite"])
    parser.add_argument("--levels", nargs="+", choices=COLUMNS[1:], metavar="LEVEL",
                        help=f"check only some of: {' '.join(COLUMNS[1:])}")
    parser.add_argument("--corpus", type=Path, default=ROOT.parent / "shared/corpus",
                        help="the folder of docs/corpus.md (default: ../shared/corpus)")
    parser.add_argument("--program", type=Path, default=ROOT / "build-release/bin/hufflane",
                        help="default: build-release/bin/hufflane")
    parser.add_argument("--ledger", type=Path, default=ROOT / "tests/sizes/ledger.tsv")
    arguments = parser.parse_args()
    if arguments.levels and arguments.action == "rewrite":
        parser.error("a rewrite takes all levels")
    paths = arguments.program.resolve(), arguments.corpus, arguments.ledger
    try:
        if arguments.action == "check":
            check(*paths, arguments.levels or COLUMNS)
        else:
            rewrite(*paths)
    except (OSError, ValueError) as error:
        sys.exit(f"ledger.py: {error}")


if __name__ == "__main__":
    main()
