#!/usr/bin/python3
"""Estimates the NEON kernels' speed without an ARM processor, and writes the table of
performance.md. It needs: scripts/install-packages build aarch64 emulate neon-estimate

qemu records each instruction that the aarch64 build executes in one call. Their number is exact.
llvm-mca then schedules evenly spaced stretches of that sequence on its models of Neoverse cores.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from report.markdown import rewrite_pages, table

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build-aarch64"
SAMPLE_SIZE = 256 << 10
# llvm-mca would take minutes over a whole call.
STRETCHES, STRETCH_LENGTH = 32, 1500
# Debian 12's default LLVM 14 accepts the names N1 and V1, but schedules them as a Cortex-A57.
LLVM = "19"
CORES = {"neoverse-n1": "N1", "neoverse-v1": "V1", "neoverse-v2": "V2"}

# The function, and the instruction words, of each straight run of code executed.
Trace = list[tuple[str, list[str]]]


def run(command: Sequence[str | Path], feed: bytes = b"") -> str:
    return subprocess.run(command, input=feed, cwd=ROOT, check=True,
                          stdout=subprocess.PIPE).stdout.decode()


def build_probe() -> Path:
    probe = BUILD / "neon_probe"
    run(["cmake", "--preset", "aarch64"])
    run(["cmake", "--build", "--preset", "aarch64", "--target", "hufflane_static"])
    run(["aarch64-linux-gnu-g++", "-std=c++20", "-O1", "-Iengine/include", "bench/neon_probe.cc",
         BUILD / "lib/libhufflane.a", "-ltbb", "-lhwy", "-o", probe])
    return probe


def lane_functions() -> set[str]:
    symbols = run(["aarch64-linux-gnu-nm", "--defined-only", "-j", *BUILD.rglob("lanes.cc.o")])
    return set(symbols.split())


def trace_calls(probe: Path, sample: bytes) -> dict[str, Trace]:
    translated: dict[int, list[str]] = {}
    words: list[str] = []
    between_markers: list[Trace] = [[]]
    with tempfile.NamedTemporaryFile("r") as log:
        run(["env", "HUFFLANE_TARGET=neon", "qemu-aarch64", "-cpu", "neoverse-n1",
             "-d", "in_asm,exec,nochain", "-D", log.name, probe], sample)
        for line in log:
            if line.startswith("IN:"):
                words = []
            elif instruction := re.match(r"0x(\w+):\s+(\w{8})\s", line):
                if not words:
                    translated[int(instruction[1], 16)] = words
                words.append(instruction[2])
            elif executed := re.match(r"Trace \d+: \S+ \[\w+/(\w+)/.*\] ?(\S*)", line):
                if executed[2] == "trace_marker":
                    between_markers.append([])
                else:
                    between_markers[-1].append((executed[2], translated[int(executed[1], 16)]))
    return {"encode": between_markers[-3], "decode": between_markers[-2]}


def disassemble(words: list[str]) -> str:
    distinct = sorted(set(words))
    octets = " ".join(f"{octet:#x}" for word in distinct for octet in bytes.fromhex(word)[::-1])
    listing = run([f"llvm-mc-{LLVM}", "--disassemble", "-triple=aarch64", "-mcpu=neoverse-n1"],
                  octets.encode())
    lines = [line for line in listing.splitlines() if line.strip() != ".text"]
    # The callee's instructions follow in the trace, so a call or return is only a jump.
    jumps = [re.sub(r"^\s*(bl|blr|ret)\b.*", "b #4", line) for line in lines]
    text_of = dict(zip(distinct, jumps, strict=True))
    return "\n".join(text_of[word] for word in words)


def count_cycles(assembly: str, core: str) -> int:
    # The models lack atomic instructions, of which a call has a handful.
    summary = run([f"llvm-mca-{LLVM}", "-mtriple=aarch64", f"-mcpu={core}", "-iterations=1",
                   "-instruction-info=0", "-resource-pressure=0",
                   "-skip-unsupported-instructions=lack-sched"], assembly.encode())
    return int(re.findall(r"Total Cycles:\s+(\d+)", summary)[0])


def stretches_of(words: list[str]) -> list[str]:
    if len(words) <= STRETCHES * STRETCH_LENGTH:
        return words
    stride = len(words) // STRETCHES
    starts = range((stride - STRETCH_LENGTH) // 2, stride * STRETCHES, stride)
    return [word for start in starts for word in words[start:start + STRETCH_LENGTH]]


def estimate(trace: Trace, size: int) -> list[str]:
    words = [word for _, block in trace for word in block]
    if not words:
        raise ValueError("the lane kernels did not run: the file is too short or does not compress")
    scheduled = stretches_of(words)
    assembly = disassemble(scheduled)
    with ThreadPoolExecutor() as pool:
        cycles = pool.map(lambda core: count_cycles(assembly, core) * len(words) / len(scheduled),
                          CORES)
    return [f"{count / size:.2f}" for count in (len(words), *cycles)]


def rows(files: list[Path]) -> Iterator[list[str]]:
    probe = build_probe()
    kernels = lane_functions()
    for file in files:
        sample = file.read_bytes()[:SAMPLE_SIZE]
        if not sample:
            raise ValueError(f"{file} is empty")
        for direction, trace in trace_calls(probe, sample).items():
            in_kernels = [block for block in trace if block[0] in kernels]
            yield [f"{file.name}: {direction}, lane kernels", *estimate(in_kernels, len(sample))]
            yield [f"{file.name}: {direction}, whole call", *estimate(trace, len(sample))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="the first 256 KiB of each is coded")
    parser.add_argument("--docs", type=Path, default=ROOT / "docs",
                        help="the folder of the page to rewrite (default: docs)")
    arguments = parser.parse_args()
    head = ["Estimate, for each byte", "Instructions", *(f"{n} cycles" for n in CORES.values())]
    try:
        block = table(head, rows(arguments.files))
        rewrite_pages([arguments.docs / "performance.md"], {"neon": block})
        print(block)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"neon_estimate.py: {error}")


if __name__ == "__main__":
    main()
