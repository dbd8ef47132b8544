#!/usr/bin/python3
"""Estimates the NEON kernels' speed beside huff0's without an ARM processor, and writes the table
of tuning.md. It needs: scripts/install-packages build aarch64 emulate neon-estimate

qemu records each instruction that the aarch64 build executes in one call. Their number is exact.
llvm-mca then schedules evenly spaced stretches of that sequence on its models of Neoverse cores.
"""

import argparse
import hashlib
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from itertools import chain
from pathlib import Path

from report.markdown import rewrite_pages, table
from report.results import DIRECTIONS

ROOT = Path(__file__).resolve().parents[1]
PROBE = ROOT / "build-aarch64/bin/neon_probe"
HUFF0_LIBRARY = Path("/usr/lib/aarch64-linux-gnu/libzstd.a")
HUFF0_CACHE = ROOT / "build-aarch64/huff0-estimates"
SAMPLE_SIZE = 256 << 10
# llvm-mca would take minutes over a whole call.
STRETCHES, STRETCH_LENGTH = 32, 750
# Debian 12's default LLVM 14 accepts the names N1 and V1, but schedules them as a Cortex-A57.
LLVM = "19"
CORES = ("N1", "V1", "V2")
FUNCTIONS_LISTED = 12

# The function, and the instruction words, of each straight run of code executed.
Trace = list[tuple[str, list[str]]]


@dataclass
class Estimate:
    coded_size: int
    # By direction: the instructions, and then the cycles on each core.
    costs: dict[str, list[float]]


def run(command: Sequence[str | Path], feed: bytes = b"") -> str:
    result = subprocess.run(command, input=feed, cwd=ROOT, stdout=subprocess.PIPE)
    if result.returncode != 0:
        raise ValueError(f"{command[0]} failed with status {result.returncode}\n"
                         f"{result.stdout.decode()}".strip())
    return result.stdout.decode()


def build_probe() -> None:
    cache = ROOT / "build-aarch64/CMakeCache.txt"
    if not cache.exists() or "HUFFLANE_BUILD_BENCH:BOOL=ON" not in cache.read_text():
        run(["cmake", "--preset", "aarch64", "-DHUFFLANE_BUILD_BENCH=ON"])
    run(["cmake", "--build", "--preset", "aarch64", "--target", "neon_probe"])


def read_log(log: Iterable[str]) -> dict[str, Trace]:
    """qemu lists a run of code once, when it translates it, and names it whenever it executes."""
    translated: dict[int, list[str]] = {}
    words: list[str] = []
    between_markers: list[Trace] = []
    for line in log:
        if line.startswith("Trace"):
            place, _, function = line.partition("] ")
            if function == "trace_marker\n":
                between_markers.append([])
            elif between_markers:
                address = int(place.split("/")[1], 16)
                between_markers[-1].append((function.strip(), translated[address]))
        elif line.startswith("IN:"):
            words = []
        elif instruction := re.match(r"0x(\w+):\s+(\w{8})\s", line):
            if not words:
                translated[int(instruction[1], 16)] = words
            words.append(instruction[2])
    if len(between_markers) != len(DIRECTIONS) + 1:
        raise ValueError("qemu's log lacks the probe's markers")
    return dict(zip(DIRECTIONS, between_markers))


def trace_calls(coder: str, sample: bytes) -> tuple[int, dict[str, Trace]]:
    """The compressed size, and each direction's trace."""
    with tempfile.NamedTemporaryFile("r") as log:
        size = run(["qemu-aarch64", "-E", "HUFFLANE_TARGET=neon", "-cpu", "neoverse-n1",
                    "-d", "in_asm,exec,nochain", "-D", log.name, PROBE, coder], sample)
        return int(size), read_log(log)


def for_scheduling(instruction: str) -> str:
    # The callee's instructions follow in the trace, so a call or return is only a jump.
    if re.match(r"\s*(bl|blr|ret)\b", instruction):
        return "b #4"
    # A core updates the address of a load or store in a step of its own. llvm-mca would make that
    # wait for the data stored, and so chain streams together that are independent.
    if after := re.match(r"(.*\[(x\d+|sp)\]), (\S+)", instruction):
        return f"{after[1]}\nadd {after[2]}, {after[2]}, {after[3]}"
    if before := re.match(r"(.*)\[(\w+), (\S+)\]!", instruction):
        return f"add {before[2]}, {before[2]}, {before[3]}\n{before[1]}[{before[2]}]"
    return instruction


def disassemble(words: list[str]) -> str:
    distinct = sorted(set(words))
    octets = " ".join(f"{octet:#x}" for word in distinct for octet in bytes.fromhex(word)[::-1])
    listing = run([f"llvm-mc-{LLVM}", "--disassemble", "-triple=aarch64", "-mcpu=neoverse-n1"],
                  octets.encode())
    lines = [line for line in listing.splitlines() if line.strip() != ".text"]
    text_of = dict(zip(distinct, map(for_scheduling, lines), strict=True))
    return "\n".join(text_of[word] for word in words)


def count_cycles(assembly: str, core: str) -> int:
    # The models lack atomic instructions, of which a call has a handful.
    summary = run([f"llvm-mca-{LLVM}", "-mtriple=aarch64", f"-mcpu=neoverse-{core.lower()}",
                   "-iterations=1", "-instruction-info=0", "-resource-pressure=0",
                   "-skip-unsupported-instructions=lack-sched"], assembly.encode())
    return int(re.findall(r"Total Cycles:\s+(\d+)", summary)[0])


def stretches_of(words: list[str]) -> list[str]:
    if len(words) <= STRETCHES * STRETCH_LENGTH:
        return words
    stride = len(words) // STRETCHES
    starts = range((stride - STRETCH_LENGTH) // 2, stride * STRETCHES, stride)
    return [word for start in starts for word in words[start:start + STRETCH_LENGTH]]


def costs(trace: Trace, cores: Sequence[str]) -> list[float]:
    words = list(chain.from_iterable(block for _, block in trace))
    scheduled = stretches_of(words)
    assembly = disassemble(scheduled)
    with ThreadPoolExecutor() as pool:
        cycles = pool.map(lambda core: count_cycles(assembly, core) * len(words) / len(scheduled),
                          cores)
    return [len(words), *cycles]


def print_functions(title: str, trace: Trace, size: int) -> None:
    counts: Counter[str] = Counter()
    for function, block in trace:
        counts[function or "(shared libraries)"] += len(block)
    symbols, instructions = zip(*counts.most_common(FUNCTIONS_LISTED))
    names = run(["c++filt", "--no-params"], "\n".join(symbols).encode()).splitlines()
    print(f"{title}, instructions for each byte")
    for name, count in zip(names, instructions):
        print(f"{count / size:7.2f}  {re.sub(r'(hufflane|N_NEON|[(]anonymous.*?[)])::', '', name)}")


def estimate(coder: str, sample: bytes, cores: Sequence[str], title: str = "") -> Estimate:
    """With a title, also prints where the instructions go."""
    coded_size, traces = trace_calls(coder, sample)
    if title:
        for direction, trace in traces.items():
            print_functions(f"{title}, {direction}", trace, len(sample))
    return Estimate(coded_size, {name: costs(trace, cores) for name, trace in traces.items()})


def estimate_huff0(sample: bytes, cores: Sequence[str]) -> Estimate:
    """Its short loops are slow to trace, so the result is kept under a hash of what decides it."""
    sources = [HUFF0_LIBRARY, ROOT / "bench/coders/huff0.cc", Path(__file__)]
    key = hashlib.sha256(b"".join([sample, *map(Path.read_bytes, sources)]))
    saved = HUFF0_CACHE / f"{key.hexdigest()}-{'-'.join(cores)}.json"
    if not saved.exists():
        HUFF0_CACHE.mkdir(exist_ok=True)
        saved.write_text(json.dumps(asdict(estimate("huff0", sample, cores))))
    return Estimate(**json.loads(saved.read_text()))


def rows(file: Path, arguments: argparse.Namespace) -> Iterator[list[str]]:
    sample = file.read_bytes()[:SAMPLE_SIZE]
    if not sample:
        raise ValueError(f"{file} is empty")
    ours = estimate(arguments.coder, sample, arguments.cores,
                    file.name if arguments.functions else "")
    theirs = estimate_huff0(sample, arguments.cores)
    for direction in DIRECTIONS:
        yield [f"{file.name}, {direction}",
               f"{ours.coded_size / theirs.coded_size:.2f}" if direction == "encode" else "",
               *(f"{own / len(sample):.2f} / {peer / len(sample):.2f} = **{own / peer:.2f}**"
                 for own, peer in zip(ours.costs[direction], theirs.costs[direction]))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="the first 256 KiB of each is coded")
    parser.add_argument("--coder", default="hufflane",
                        help="hufflane's settings as in codec_bench, such as hufflane:model=bytes; "
                             "the page is rewritten only for the default")
    parser.add_argument("--cores", nargs="+", choices=CORES, default=CORES)
    parser.add_argument("--functions", action="store_true",
                        help="also list the functions that execute the most instructions")
    parser.add_argument("--print-only", action="store_true", help="leave the page as it is")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs",
                        help="the folder of the page to rewrite (default: docs)")
    arguments = parser.parse_args()
    head = ["Estimate: hufflane / huff0", "Size", "Instructions a byte",
            *(f"{core} cycles a byte" for core in arguments.cores)]
    try:
        build_probe()
        block = table(head, [row for file in arguments.files for row in rows(file, arguments)])
        print(block)
        if not arguments.print_only and arguments.coder == parser.get_default("coder"):
            rewrite_pages([arguments.docs / "tuning.md"], {"neon": block})
    except (OSError, ValueError) as error:
        sys.exit(f"neon_estimate.py: {error}")


if __name__ == "__main__":
    main()
