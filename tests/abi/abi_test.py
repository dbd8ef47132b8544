"""The check fails on each kind of break, and on no mere addition."""

import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
C_HEADER = "hufflane.h"

# The header, a text in it, what that becomes, and the fact that is then lost.
BREAKS = [
    ("files.hpp", "bool checksum = true;", "bool checksum = true; bool in_padding = false;",
     "struct hufflane::FileOptions:"),
    ("files.hpp", "int system_error = 0;", "unsigned system_error = 0;",
     "struct hufflane::FileReport:"),
    ("files.hpp", "struct FileRange {", "struct FileRange { ~FileRange();",
     "trivial for calls: hufflane::FileRange"),
    ("files.hpp", "{ kHufflane, kPack }", "{ kHufflane, kNew, kPack }",
     "enumerator hufflane::FileFormat::kPack"),
    ("design/code.hpp", "Codeword = std::vector<uint32_t>", "Codeword = std::vector<uint8_t>",
     "alias hufflane::design::Codeword"),
    (C_HEADER, "} hfl_info;", "int more; } hfl_info;", "struct hfl_info:"),
    (C_HEADER, "HFL_LEVEL = 1,", "HFL_LEVEL = 101,", "enumerator hfl_option::HFL_LEVEL"),
    (C_HEADER, "size_t hfl_compress_bound(", "int hfl_compress_bound(",
     "function hfl_compress_bound:"),
    (C_HEADER, "#define HFL_TABLE_SAVED_SIZE ", "#define HFL_TABLE_SAVED_SIZE 1",
     "macro HFL_TABLE_SAVED_SIZE"),
]


class AbiCheck(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for part in ("engine", "design", "io"):
            shutil.copytree(HERE.parent.parent / part / "include", self.folder, dirs_exist_ok=True)

    def edit(self, header: str, old: str, new: str) -> None:
        path = self.folder / "hufflane" / header
        text = path.read_text(encoding="utf-8")
        self.assertIn(old, text)
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    def check(self, library: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([sys.executable, HERE / "abi.py", "--against", HERE / "1.0.txt",
                               library, self.folder], capture_output=True, text=True)

    def test_each_break_is_named(self) -> None:
        for header, old, new, _ in BREAKS:
            self.edit(header, old, new)
        other = self.folder / "libother.so"
        subprocess.run(["cc", "-shared", "-xc", "-", "-o", other], text=True, check=True,
                       input="void hfl_create(void) {}")
        result = self.check(other)
        self.assertEqual(result.returncode, 1)
        for fact in [*(each[3] for each in BREAKS), "soname libhufflane.so.1",
                     "symbol hfl_create@@HUFFLANE_1", "symbol hfl_destroy@@HUFFLANE_1"]:
            self.assertIn("\n" + fact, result.stderr)

    def test_additions_pass(self) -> None:
        self.edit("files.hpp", "{ kHufflane, kPack }", "{ kHufflane, kPack, kNew }")
        self.edit("files.hpp", "struct FileRange {", "struct New { int a; }; struct FileRange {")
        self.edit(C_HEADER, "HFL_API size_t hfl_compress_bound(",
                  "HFL_API int hfl_new(void); HFL_API size_t hfl_compress_bound(")
        result = self.check(os.environ["HUFFLANE_LIBRARY"])
        self.assertEqual(result.returncode, 0, result.stderr)
