#!/usr/bin/env python3
"""Times huffcode on a million symbols, and Unix pack decoding beside gzip. Prints Markdown."""

import argparse
import heapq
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

Command = Sequence[str | Path]
RUNS = 3


def output_of(command: Command) -> bytes:
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def seconds(command: Command) -> float:
    """The best wall time, with the output thrown away."""
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return min(times)


def least_cost(weights: list[int]) -> int:
    """The sum of weight times length in an optimal code, which is the sum of Huffman's merges."""
    heap = sorted(weights)
    cost = 0
    while len(heap) > 1:
        merged = heapq.heappop(heap) + heap[0]
        heapq.heapreplace(heap, merged)
        cost += merged
    return cost


def time_building(programs: Path, scratch: Path, symbols: int) -> None:
    weights = random.Random(1).choices(range(1, 10**6), k=symbols)
    sheet = scratch / "weights.csv"
    sheet.write_text("".join(f"w{i},{weight}\n" for i, weight in enumerate(weights)))
    build: Command = [programs / "huffcode", "build", "--file", sheet]
    codes = json.loads(output_of([*build, "--json"]))["codes"]
    cost = sum(weight * len(code["codeword"]) for weight, code in zip(weights, codes))
    if cost != least_cost(weights):
        sys.exit("the code is not optimal")
    print(f"| {symbols} symbols | Seconds |\n|---|---:|")
    outputs: list[list[str]] = [["--summary"], ["--json"], []]
    for flags in outputs:
        print(f"| {' '.join(flags) or 'table'} | {seconds([*build, *flags]):.2f} |")


def time_unpacking(programs: Path, scratch: Path, files: list[Path]) -> None:
    print("| File | hufflane -dc, MB/s | gzip -dc, MB/s | Ratio |\n|---|---:|---:|---:|")
    for file in files:
        packed = scratch / "packed.z"
        if file.suffix == ".z":
            packed.write_bytes(file.read_bytes())
            content = output_of(["gzip", "-dc", packed])
        else:
            packed.write_bytes(output_of([programs / "hufflane", "--format", "pack", "-c", file]))
            content = file.read_bytes()
        times = []
        for program in (programs / "hufflane", Path("gzip")):
            if output_of([program, "-dc", packed]) != content:
                sys.exit(f"{program} does not restore {file}")
            times.append(seconds([program, "-dc", packed]))
        ours, theirs = (len(content) / each / 1e6 for each in times)
        print(f"| {file.name} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", type=Path, default=Path("build-release/bin"))
    parser.add_argument("--symbols", type=int, default=10**6)
    parser.add_argument("files", type=Path, nargs="*", help="time pack on these instead")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.files:
            time_unpacking(arguments.bin.resolve(), Path(scratch), arguments.files)
        else:
            time_building(arguments.bin.resolve(), Path(scratch), arguments.symbols)


if __name__ == "__main__":
    main()
