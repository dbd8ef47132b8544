""".ci/tidy.py skips a unit only while nothing that clang-tidy reads has changed."""

import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TIDY = Path(__file__).resolve().parents[2] / ".ci/tidy.py"
FILES = {
    ".clang-tidy": "Checks: '-*,modernize-use-nullptr'\nWarningsAsErrors: '*'\n"
                   "HeaderFilterRegex: '.*'\n",
    "unit.cc": '#include "header.h"\ntypedef int Number;\n#ifdef BAD\nint* bad = 0;\n#endif\n',
    "header.h": "int* excused = 0;  // NOLINT\n",
}


class TidyTest(unittest.TestCase):
    def setUp(self) -> None:
        self.work = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.assertEqual(self.verdict(), "passed")

    def verdict(self, changed: dict[str, str] | None = None, flags: str = "") -> str:
        """On a new checkout."""
        root = Path(tempfile.mkdtemp(dir=self.work))
        build = root / "build"
        build.mkdir()
        for name, text in (FILES | (changed or {})).items():
            (root / name).write_text(text)
        (build / "compile_commands.json").write_text(json.dumps([{
            "directory": str(build), "file": f"{root}/unit.cc",
            "command": f"clang++ {flags} -o unit.o -c {root}/unit.cc"}]))
        result = subprocess.run([sys.executable, TIDY, build], cwd=root, capture_output=True,
                                text=True, env={**os.environ, "XDG_CACHE_HOME": str(self.work)})
        [verdict] = [each for each in ("unchanged", "passed", "failed")
                     if f" 1 {each}" in result.stdout]
        self.assertEqual(result.returncode, verdict == "failed")
        return verdict

    def test_the_same_text_in_another_folder_is_skipped(self) -> None:
        self.assertEqual(self.verdict(), "unchanged")

    def test_a_comment_in_a_header_counts_and_a_failure_is_not_remembered(self) -> None:
        for _ in range(2):
            self.assertEqual(self.verdict({"header.h": "int* excused = 0;  // NO\n"}), "failed")

    def test_flags_and_settings_count(self) -> None:
        self.assertEqual(self.verdict(flags="-DBAD"), "failed")
        settings = FILES[".clang-tidy"].replace("use-nullptr", "use-using")
        self.assertEqual(self.verdict({".clang-tidy": settings}), "failed")
