"""The check fails on any change of size, and a rewrite names what grew."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import ledger


class LedgerTest(unittest.TestCase):
    def setUp(self) -> None:
        self.corpus = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path = self.corpus / "ledger.tsv"
        (self.corpus / "some").mkdir()
        # The second has a layout in bench/layouts.tsv.
        for name in ("text", "terrain.i16"):
            (self.corpus / "some" / name).write_bytes(Path(__file__).read_bytes())
        self.run_ledger("rewrite", status=0)

    def run_ledger(self, *words: str, status: int) -> str:
        result = subprocess.run([sys.executable, ledger.__file__, *words, "--corpus", self.corpus,
                                 "--ledger", self.path, "--program", os.environ["HUFFLANE"]],
                                capture_output=True, text=True)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout + result.stderr

    def scale_record(self, file: str, column: str, factor: float) -> None:
        sizes = ledger.read_ledger(self.path)
        sizes[file][column] = int(sizes[file][column] * factor)
        ledger.write_ledger(self.path, sizes)

    def test_growth_fails_the_check_until_a_rewrite_has_named_it(self) -> None:
        self.scale_record("some/terrain.i16", "9+hints", 0.5)
        grew = r"Grew:\n  some/terrain.i16: \+100\.\d\d% at -9\+hints\nChange"
        self.assertRegex(self.run_ledger("check", status=1), grew)
        self.assertRegex(self.run_ledger("rewrite", status=0), grew)
        self.assertEqual(self.run_ledger("check", status=0), "All 20 sizes of 2 files hold.\n")

    def test_a_gain_must_be_recorded_too(self) -> None:
        self.scale_record("some/text", "3", 2)
        self.assertIn("Grew:\n  nothing\n", self.run_ledger("check", status=1))
        self.run_ledger("check", "--levels", "3", status=1)
        self.assertIn("All 4 sizes", self.run_ledger("check", "--levels", "2", "4", status=0))

    def test_other_files_are_named_and_cannot_pass_for_the_corpus(self) -> None:
        (self.corpus / "some/text").write_text("other")
        self.assertIn("have them: some/text\n", self.run_ledger("check", status=0))
        (self.corpus / "some/terrain.i16").unlink()
        self.assertIn("has none of the files", self.run_ledger("check", status=1))
