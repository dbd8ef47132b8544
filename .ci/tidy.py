#!/usr/bin/env python3
"""Runs clang-tidy on the units of a Clang build, except those that have passed just as they are.

A pass is remembered under a hash of all that clang-tidy reads: its own program and settings, the
unit's command, and the text of the unit and of every header, with comments and macros. The folders
of the checkout and the build are left out of it, so that a new clone gains from an old one.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "hufflane/tidy")


@dataclass
class Unit:
    file: str
    directory: str
    command: list[str]


def read_units(build: Path) -> list[Unit]:
    entries = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    return [Unit(entry["file"], entry["directory"], shlex.split(entry["command"]))
            for entry in entries]


def whole_text(unit: Unit) -> bytes | None:
    """The unit with its includes written out, and nothing else expanded. None if that fails."""
    output = unit.command.index("-o")
    command = [*unit.command[:output], *unit.command[output + 2:], "-E", "-frewrite-includes",
               "-w", "-D__clang_analyzer__"]  # as clang-tidy defines it
    result = subprocess.run(command, cwd=unit.directory, capture_output=True)
    return result.stdout if result.returncode == 0 else None


class Linter:
    def __init__(self, build: Path, folders: list[Path]) -> None:
        self.command = ["clang-tidy", "-p", str(build), "--quiet"]
        self.folders = [bytes(folder.resolve()) for folder in (build, *folders, Path.cwd())]
        self.program = Path(shutil.which("clang-tidy") or "clang-tidy").read_bytes()

    def fingerprint(self, unit: Unit) -> str | None:
        text = whole_text(unit)
        if text is None:
            return None
        settings = subprocess.check_output([*self.command, "--dump-config", unit.file])
        text = b"\0".join([Path(__file__).read_bytes(), settings, shlex.join(unit.command).encode(),
                           text])
        for number, folder in enumerate(self.folders):
            text = text.replace(folder, b"\0%d" % number)
        return hashlib.sha256(self.program + text).hexdigest()

    def check(self, unit: Unit) -> str:
        """Returns "unchanged", "passed" or "failed"."""
        before = self.fingerprint(unit)
        if before and (CACHE / before).exists():
            return "unchanged"
        result = subprocess.run([*self.command, unit.file], stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, text=True, errors="replace")
        findings = re.sub(r"^\d+ warnings? generated.*\n", "", result.stdout, flags=re.MULTILINE)
        print(findings, end="", flush=True)
        if result.returncode != 0:
            return "failed"
        # A file may have been edited meanwhile.
        if before and not findings and before == self.fingerprint(unit):
            CACHE.mkdir(parents=True, exist_ok=True)
            (CACHE / before).touch()
        return "passed"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder of compile_commands.json")
    parser.add_argument("files", type=Path, nargs="*", help="only these units")
    parser.add_argument("--movable", type=Path, action="append", default=[], metavar="FOLDER",
                        help="another folder whose place makes no difference")
    arguments = parser.parse_args()
    units = read_units(arguments.build)
    if wanted := {str(file.resolve()) for file in arguments.files}:
        units = [unit for unit in units if unit.file in wanted]
    if (lost := wanted - {unit.file for unit in units}) or not units:
        sys.exit(f"tidy.py: {arguments.build} does not compile {', '.join(lost) or 'anything'}")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        verdicts = list(pool.map(Linter(arguments.build, arguments.movable).check, units))
    print(f"clang-tidy on {len(units)} units:",
          ", ".join(f"{verdicts.count(each)} {each}" for each in ("unchanged", "passed", "failed")))
    sys.exit("failed" in verdicts)


if __name__ == "__main__":
    main()
