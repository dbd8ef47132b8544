#!/usr/bin/env python3
"""Keeps python-pins.txt: one version of each Python package that CI installs, and of all they need.

`check` fails if a package has no pin. `add` pins those, and keeps the other pins. `upgrade` takes
the newest version of everything.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

PINS = Path(__file__).resolve().with_name("python-pins.txt")
HEADING = "# For Python 3.11 on x86-64 Linux. Written by .ci/pin_python.py.\n"
# What scripts and steps install besides the requirements of pyproject.toml.
TOOLS = ["auditwheel", "hdf5plugin", "mypy", "patchelf", "pcodec"]


def name_of(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def requirements() -> list[str]:
    settings = tomllib.loads((PINS.parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
    project = settings["project"]
    groups = [TOOLS, settings["build-system"]["requires"], project.get("dependencies", []),
              *project["optional-dependencies"].values()]
    return [each for group in groups for each in group if name_of(each) != project["name"]]


def resolve(options: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, with_pip=True)
        report = subprocess.check_output(
            [f"{folder}/bin/pip", "install", "--quiet", "--dry-run", "--ignore-installed",
             "--report=-", *options, *requirements()], env={**os.environ, "PIP_CONSTRAINT": ""})
    return sorted(f"{name_of(each['metadata']['name'])}=={each['metadata']['version']}\n"
                  for each in json.loads(report)["install"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["check", "add", "upgrade"])
    action = parser.parse_args().action
    if action != "check":
        pins = resolve([f"--constraint={PINS}"] if action == "add" else [])
        PINS.write_text(HEADING + "".join(pins), encoding="utf-8")
    pinned = set(map(name_of, PINS.read_text(encoding="utf-8").splitlines()))
    if loose := set(map(name_of, requirements())) - pinned:
        sys.exit(f"{PINS.name} lacks {', '.join(sorted(loose))}: run .ci/pin_python.py add")


if __name__ == "__main__":
    main()
