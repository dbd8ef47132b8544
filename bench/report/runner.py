"""Runs the benchmark programs on the files."""

import json
import re
import subprocess
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from .results import Results

ROOT = Path(__file__).resolve().parents[2]
TARGETS = {"avx512": "AVX-512", "avx2": "AVX2", "sse4": "128-bit x86", "neon": "NEON",
           "scalar": "plain C++"}
ONE_PASS = 1e-9
REPETITION_SECONDS = 0.003


def output_of(command: Sequence[str | Path], folder: Path | None = None) -> str:
    result = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE)
    if result.returncode != 0:
        raise ValueError(f"{Path(command[0]).name} failed with status {result.returncode}")
    return result.stdout


def describe_processor() -> str:
    # A virtual machine often hides the model's name, but not its numbers.
    fields = dict(re.findall(r"^\s*(\S.*?):[ \t]+(.*)$",
                             output_of(["env", "LC_ALL=C", "lscpu"]), re.MULTILINE))
    details = [f"{label} {fields[key]}" for label, key in
               (("family", "CPU family"), ("model", "Model")) if key in fields]
    return f"{fields.get('Model name', 'unknown')} ({', '.join(details)}; {fields['CPU(s)']} CPUs)"


def files_below(folder: Path) -> list[Path]:
    """Relative to the folder. A README.md describes the data and is no part of it."""
    files = [path.relative_to(folder) for path in sorted(folder.rglob("*"))
             if path.is_file() and path.stat().st_size > 0 and path.name != "README.md"]
    if not files:
        raise ValueError(f"{folder} is not a folder with files to measure")
    return files


class Runner:
    def __init__(self, folder: Path, build: Path, charts: Path, quick: bool, reuse: bool) -> None:
        self.folder = folder.resolve()
        self.bytes_folder = self.folder / "bytes" if (folder / "bytes").is_dir() else self.folder
        self.programs = build.resolve() / "bin"
        self.charts = charts
        self.quick = quick
        self.processor = describe_processor()
        self._saved = build / "bench-results"
        self._reuse = reuse
        self.target = self._best_target()

    def caption(self, folder: Path | None = None) -> str:
        """Goes under a section's figures, since sections can be measured apart."""
        count = len(files_below(folder or self.bytes_folder))
        rough = " A single pass: the speeds are rough." if self.quick else ""
        files = "one file" if count == 1 else f"{count} files"
        return f"Measured on {files}, {self.processor}, {date.today()}.{rough}"

    def text(self, name: str, command: Sequence[str | Path], folder: Path | None = None) -> str:
        """The command's output, which is kept under `name` for --reuse."""
        saved = self._saved / name
        if not self._reuse:
            self._saved.mkdir(exist_ok=True)
            saved.write_text(output_of(command, folder), encoding="utf-8")
        return saved.read_text(encoding="utf-8").strip()

    def measure(self, name: str, program: str, options: Sequence[str] = (), *,
                folder: Path | None = None, rounds: int, repetitions: int = 2) -> Results:
        """Rounds spread a benchmark's repetitions over time, so that no busy spell hits all."""
        folder = folder or self.bytes_folder
        if self.quick:
            rounds = repetitions = 1
        command: list[str | Path] = [
            self.programs / program, *options, *files_below(folder), "--benchmark_format=json",
            f"--benchmark_repetitions={repetitions}",
            f"--benchmark_min_time={ONE_PASS if self.quick else REPETITION_SECONDS}"]
        runs: list[dict[str, Any]] = []
        for number in range(rounds):
            # A program that finds no file fit for it prints nothing.
            if output := self.text(f"{name}-{number}.json", command, folder):
                runs += json.loads(output)["benchmarks"]
        return Results.parse(runs)

    def _best_target(self) -> str:
        output = output_of([self.programs / "codec_bench", "--coders=memcpy", __file__,
                            "--benchmark_format=json", f"--benchmark_min_time={ONE_PASS}"])
        return str(json.loads(output)["context"]["target"])


def codec_options(coders: Sequence[str], buffers: Sequence[int | str] = ("whole",)) -> list[str]:
    return [f"--coders={','.join(coders)}", f"--buffers={','.join(map(str, buffers))}"]
