#!/usr/bin/env python3
"""Times the hufflane command on files, beside dd, zstd -1, lz4 and pigz -H. Prints Markdown.

The large input is the files below FOLDER, joined and repeated; the small ones are cut from it. All
are in the page cache. Every compressed file is restored and compared with its source.
"""

import argparse
import filecmp
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

SMALL_FILE_SIZE = 4096
FILES_PER_FOLDER = 200
# A command runs again until it has had this long, and its best time counts.
SECONDS_PER_CASE = 0.5


@dataclass
class Coder:
    """Both commands take a file and write to standard output."""

    name: str
    compress: list[str]
    decompress: list[str]
    # The flag that names an output file, for those whose own way to write one is not a redirection.
    output_flag: str | None = None


def installed_coders(hufflane: str, threads: int) -> list[Coder]:
    ours = [hufflane, "-qc", f"-T{threads}"]
    coders = [
        Coder("hufflane", ours, [*ours, "-d"], "-o"),
        Coder("hufflane -1", [*ours, "-1"], [*ours, "-d"], "-o"),
        Coder("zstd -1", ["zstd", "-qc", "-1", f"-T{threads}"], ["zstd", "-qcd"], "-o"),
        Coder("lz4", ["lz4", "-qc"], ["lz4", "-qcd"]),
        Coder("pigz -H", ["pigz", "-cH", f"-p{threads}"], ["pigz", "-cd", f"-p{threads}"]),
    ]
    return [coder for coder in coders if shutil.which(coder.compress[0])]


def make_large_file(folder: Path, path: Path, size: int) -> None:
    sources = sorted(each for each in folder.rglob("*") if each.is_file() and each.stat().st_size)
    if not sources:
        sys.exit(f"{folder}: holds no data")
    with path.open("wb") as large:
        for source in itertools.cycle(sources):
            with source.open("rb") as data:
                large.write(data.read(size - large.tell()))
            if large.tell() == size:
                break
        # Otherwise it would be written back in the middle of a measurement.
        large.flush()
        os.fsync(large.fileno())


def make_small_files(large: Path, tree: Path, count: int) -> None:
    with large.open("rb") as data:
        for number in range(count):
            path = tree / str(number // FILES_PER_FOLDER) / str(number)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data.read(SMALL_FILE_SIZE))


def run_once(command: Command, stdout: Path = Path(os.devnull)) -> float:
    with stdout.open("wb") as output:
        start = time.perf_counter()
        subprocess.run(command, stdout=output, check=True)
        return time.perf_counter() - start


def best_of(run: Callable[[], float], budget: float) -> float:
    times = [run()]
    # A first write into memory that the system must fetch can take the whole budget.
    while sum(times) < budget or (len(times) < 3 and sum(times) < 3 * budget):
        times.append(run())
    return min(times)


def peak_mib(report: Path) -> str:
    return f"{int(report.read_text()) / 1024:.1f}" if report.exists() else "-"


def noting_memory(command: Command, report: Path) -> Command:
    """A child of Python would count Python's own memory, so GNU time starts the command."""
    return ["time", "-f", "%M", "-o", report, *command] if shutil.which("time") else command


def print_table(title: str, rows: Sequence[Sequence[str]]) -> None:
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    lines.insert(1, "|---|" + "---:|" * (len(rows[0]) - 1))
    print(title, "", *lines, "", sep="\n", flush=True)


def compared(seconds: float, baseline: float) -> str:
    return f"{seconds:.3f} ({seconds / baseline:.2f}x)"


class LargeFile:
    def __init__(self, source: Path, budget: float) -> None:
        self.source = source
        self.budget = budget
        self.coded = source.with_name("coded")
        self.restored = source.with_name("restored")
        self.memory = source.with_name("memory")

    def discarding(self, command: Command) -> float:
        return best_of(lambda: run_once(noting_memory(command, self.memory)), self.budget)

    def writing(self, command: Command, output: Path, flag: str | None) -> float:
        def run() -> float:
            output.unlink(missing_ok=True)
            return run_once([*command, flag, output]) if flag else run_once(command, output)

        return best_of(run, self.budget)

    def report(self, coders: list[Coder]) -> None:
        size = self.source.stat().st_size
        dd = ["dd", f"if={self.source}", "bs=512K", "status=none"]
        read = self.discarding(dd)
        rows = [
            ["Command", "Size", "Compress, discarded", "Restore, discarded", "Compress to a file",
             "Restore to a file", "Peak MiB"]]
        copy = self.writing(dd, self.restored, None)
        rows.append(["dd", "100%", *[compared(read, read)] * 2, *[compared(copy, copy)] * 2,
                     peak_mib(self.memory)])
        cp = self.writing(["cp", "--reflink=never", self.source], self.restored, "--")
        rows.append(["cp", "100%", "", "", *[compared(cp, copy)] * 2, ""])
        rows += [self.measure(coder, read, copy) for coder in coders]
        print_table(f"One file of {size / 1e6:,.0f} MB. Seconds, and the time over dd's.", rows)
        self.coded.unlink()
        self.restored.unlink()

    def measure(self, coder: Coder, read: float, copy: float) -> list[str]:
        compress: Command = [*coder.compress, self.source]
        restore: Command = [*coder.decompress, self.coded]
        to_coded = self.writing(compress, self.coded, coder.output_flag)
        to_restored = self.writing(restore, self.restored, coder.output_flag)
        if not filecmp.cmp(self.source, self.restored, shallow=False):
            sys.exit(f"{coder.name}: the file did not come back as it was")
        discarded, peaks = [], []
        for command in (compress, restore):
            discarded.append(compared(self.discarding(command), read))
            peaks.append(peak_mib(self.memory))
        share = self.coded.stat().st_size / self.source.stat().st_size
        return [coder.name, f"{share:.1%}", *discarded, compared(to_coded, copy),
                compared(to_restored, copy), " / ".join(peaks)]


def report_stream_memory(coder: Coder, source: Path) -> None:
    """Pipes let the input grow tenfold without taking up the disk."""
    reports = [source.with_name("compressing"), source.with_name("restoring")]
    rows = [["Input", "Compress", "Restore"]]
    for repeats in (1, 10):
        pipe = subprocess.PIPE
        with (subprocess.Popen(["cat", *[str(source)] * repeats], stdout=pipe) as feeder,
              subprocess.Popen(noting_memory(coder.compress, reports[0]), stdin=feeder.stdout,
                               stdout=pipe) as compressor):
            subprocess.run(noting_memory(coder.decompress, reports[1]), stdin=compressor.stdout,
                           stdout=subprocess.DEVNULL, check=True)
        if feeder.returncode or compressor.returncode:
            sys.exit("the pipeline failed")
        rows.append([f"{repeats * source.stat().st_size / 1e6:,.0f} MB", *map(peak_mib, reports)])
    print_table(f"Peak memory of {coder.name} between pipes, in MiB.", rows)


def time_batch(command: list[str], suffix: str, tree: Path) -> tuple[float, float, int]:
    """Compresses the files in place, and restores them in a twin of the tree."""
    sources = [path.relative_to(tree) for path in tree.rglob("*") if path.is_file()]
    twin = Path(tempfile.mkdtemp(dir=tree.parent))
    compress = run_once([*command, tree])
    size = 0
    for source in sources:
        (twin / source).parent.mkdir(exist_ok=True)
        size += (tree / f"{source}{suffix}").rename(twin / f"{source}{suffix}").stat().st_size
    restore = run_once([*command, "-d", twin])
    if any((tree / source).read_bytes() != (twin / source).read_bytes() for source in sources):
        sys.exit(f"{command[0]}: a small file did not come back as it was")
    # The twin stays, so that no deletion overlaps the next round.
    return compress, restore, size


def report_small_files(hufflane: str, threads: int, tree: Path, count: int, rounds: int) -> None:
    batches = {"hufflane -r": ([hufflane, "-qr", f"-T{threads}"], ".hfl")}
    if shutil.which("zstd"):
        batches["zstd -1 -r"] = (["zstd", "-qr", "-1", f"-T{threads}"], ".zst")
    rows = [["Command", "Size", "Compress", "Restore"]]
    for name, (command, suffix) in batches.items():
        compress, restore, sizes = zip(*(time_batch(command, suffix, tree) for _ in range(rounds)))
        share = sizes[0] / (count * SMALL_FILE_SIZE)
        rows.append([name, f"{share:.1%}", f"{min(compress):.3f}", f"{min(restore):.3f}"])
    print_table(f"{count:,} files of 4 KiB, {FILES_PER_FOLDER} to a folder. Seconds.", rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="real data to make the inputs from")
    parser.add_argument("--bin", type=Path, required=True, help="the folder that holds hufflane")
    parser.add_argument("--megabytes", type=int, help="of the large file; default 250")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--scratch", type=Path, help="work below this folder, not $TMPDIR")
    parser.add_argument("--quick", action="store_true", help="small inputs, each timed once")
    parser.add_argument("--only", choices=["large", "memory", "small"], help="print one table")
    options = parser.parse_args()

    hufflane = str((options.bin / "hufflane").resolve())
    if not shutil.which(hufflane):
        parser.error(f"{hufflane} is missing")
    size = (options.megabytes or (10 if options.quick else 250)) * 1_000_000
    coders = installed_coders(hufflane, options.threads)
    with tempfile.TemporaryDirectory(dir=options.scratch) as scratch:
        source, tree = Path(scratch, "source"), Path(scratch, "tree")
        make_large_file(options.folder, source, size)
        if options.only in (None, "large"):
            LargeFile(source, 0 if options.quick else SECONDS_PER_CASE).report(coders)
        if options.only in (None, "memory"):
            report_stream_memory(coders[0], source)
        if options.only in (None, "small"):
            count = min(200 if options.quick else 5000, size // SMALL_FILE_SIZE)
            make_small_files(source, tree, count)
            report_small_files(hufflane, options.threads, tree, count, 1 if options.quick else 2)


if __name__ == "__main__":
    main()
