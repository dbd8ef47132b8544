"""Runs the benchmark programs on the files."""

import json
import re
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from .markdown import paragraph
from .processors import common_name
from .results import Results, hufflane
from .wording import GROUPS, describe_files

ROOT = Path(__file__).resolve().parents[2]
TARGETS = {"avx512": "AVX-512", "avx2": "AVX2", "sse4": "128-bit x86", "neon": "NEON",
           "scalar": "plain C++"}
ONE_PASS = 1e-9
REPETITION_SECONDS = 0.003
# For the figures that the README and the table of processors repeat.
HEADLINE_ROUNDS = 4


def output_of(command: Sequence[str | Path], folder: Path | None = None) -> str:
    result = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE)
    if result.returncode != 0:
        raise ValueError(f"{Path(command[0]).name} failed with status {result.returncode}")
    return result.stdout


def describe_processor() -> str:
    return common_name(dict(re.findall(r"^\s*(\S.*?):[ \t]+(.*)$",
                                       output_of(["env", "LC_ALL=C", "lscpu"]), re.MULTILINE)))


def files_below(folder: Path) -> list[str]:
    """Relative to the folder. A README.md or a table of layouts describes the data."""
    files = [str(path.relative_to(folder)) for path in sorted(folder.rglob("*"))
             if path.is_file() and path.stat().st_size > 0
             and path.name not in ("README.md", "arrays.tsv", "columns.tsv", "layouts.tsv")]
    if not files:
        raise ValueError(f"{folder} is not a folder with files to measure")
    return files


def targets_from(best: str) -> list[str]:
    """The kernels that a processor runs, given the best of them."""
    family = ["neon", "scalar"] if best == "neon" else ["avx512", "avx2", "sse4", "scalar"]
    return family[family.index(best):]


@dataclass
class Setup:
    folder: Path
    build: Path
    pages: list[Path]
    charts: Path
    layouts: Path
    # An environment that has pcodec or ZipNN.
    venv: Path | None
    # In place of the name that it would be given.
    processor: str | None
    quick: bool
    reuse: bool


class Runner:
    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self.folder = setup.folder.resolve()
        self.files = files_below(self.folder)
        self.programs = setup.build.resolve() / "bin"
        self.processor = setup.processor or describe_processor()
        self._saved = setup.build / "bench-results"
        # What codec_bench says of its build: the best target, the compiler and the peers.
        self.context: dict[str, str] = json.loads(output_of(
            [self.programs / "codec_bench", "--coders=memcpy", __file__, "--benchmark_format=json",
             f"--benchmark_min_time={ONE_PASS}"]))["context"]
        self.targets = targets_from(self.context["target"])
        self.target = self.targets[0]
        self.vector_targets = self.targets[:-1] or self.targets
        self.default = hufflane(target=self.target)
        self.machine = f"{self.processor} with the {TARGETS[self.target]} kernels"
        self.has_groups = any(map(self.files_in, GROUPS))

    def files_in(self, subfolder: str) -> list[str]:
        return [file for file in self.files if file.startswith(f"{subfolder}/")]

    def group(self, *subfolders: str) -> list[str]:
        """A folder that is not divided as the corpus is gives all its files to every section."""
        files = [file for subfolder in subfolders for file in self.files_in(subfolder)]
        if self.has_groups and not files:
            raise ValueError(f"{self.folder} has some of the corpus's subfolders, but no "
                             f"{' or '.join(subfolders)}: choose other sections with --only")
        return files or self.files

    def group_folder(self, subfolder: str) -> Path:
        return self.folder / subfolder if self.files_in(subfolder) else self.folder

    def caption(self, files: Sequence[str]) -> str:
        """Goes under a section's figures, since sections can be measured apart."""
        return paragraph(f"Measured on {describe_files(files)}: release {self.context['hufflane']}",
                         f"on {self.machine}, {date.today()}.",
                         "A single pass: the speeds are rough." if self.setup.quick else "")

    def text(self, name: str, command: Sequence[str | Path]) -> str:
        """The output of a command run in the files' folder. It is kept under `name` for --reuse."""
        saved = self._saved / name
        if not self.setup.reuse:
            self._saved.mkdir(exist_ok=True)
            saved.write_text(output_of(command, self.folder), encoding="utf-8")
        return saved.read_text(encoding="utf-8").strip()

    def measure(self, name: str, program: str, options: Sequence[str], files: Sequence[str], *,
                rounds: int, repetitions: int = 2) -> Results:
        """Rounds spread a benchmark's repetitions over time, so that no busy spell hits all."""
        quick = self.setup.quick
        command: list[str | Path] = [
            self.programs / program, *options, *files, "--benchmark_format=json",
            f"--benchmark_repetitions={1 if quick else repetitions}",
            f"--benchmark_min_time={ONE_PASS if quick else REPETITION_SECONDS}"]
        runs: list[dict[str, Any]] = []
        for number in range(1 if quick else rounds):
            # A program that finds no file fit for it prints nothing.
            if output := self.text(f"{name}-{number}.json", command):
                runs += json.loads(output)["benchmarks"]
        return Results.parse(runs)

    def measure_slow(self, name: str, options: Sequence[str], files: Sequence[str]) -> Results:
        """For coders of which one encoding takes long enough to be steady."""
        return self.measure(name, "codec_bench", ["--encode-once", *options], files, rounds=1,
                            repetitions=2 * HEADLINE_ROUNDS)


def codec_options(coders: Iterable[str], buffers: Sequence[int | str] = ("whole",)) -> list[str]:
    return [f"--coders={','.join(dict.fromkeys(coders))}",
            f"--buffers={','.join(map(str, buffers))}"]
