"""The arithmetic and the verdicts behind the published tables."""

import tempfile
import unittest
from math import isnan, nan
from pathlib import Path
from typing import Any

from report.markdown import Aim, Limit, rewrite_pages
from report.results import Results


def run(coder: str, file: str, speed: float, ratio: float = 0.5) -> dict[str, Any]:
    return {"run_name": f"codec/{coder}/encode/whole/{file}/real_time", "run_type": "iteration",
            "bytes_per_second": speed * 1e9, "ratio": ratio}


class ResultsTest(unittest.TestCase):
    def test_takes_best_repetition_then_geometric_mean(self) -> None:
        results = Results.parse([
            run("ours", "a", 2, 0.2), run("ours", "a", 1, 0.2), run("ours", "sub/b", 8, 0.8),
            {**run("ours", "a", 99), "run_type": "aggregate"},
            run("huff0", "a", 2), run("huff0", "sub/b", 2)])
        self.assertAlmostEqual(results.speedup("ours", "encode"), 2)
        self.assertAlmostEqual(results.on("sub/b").speedup("ours", "encode"), 4)
        self.assertAlmostEqual(results.growth("ours"), -0.2)

    def test_a_mean_that_lacks_a_file_is_no_figure(self) -> None:
        results = Results.parse([run("ours", "a", 1), run("ours", "b", 1), run("huff0", "a", 1)])
        self.assertTrue(isnan(results.speedup("ours", "encode")))

    def test_a_failed_benchmark_fails_the_report(self) -> None:
        with self.assertRaisesRegex(ValueError, "differs"):
            Results.parse([{"name": "x", "error_occurred": True, "error_message": "differs"}])


class MarkdownTest(unittest.TestCase):
    def test_verdicts(self) -> None:
        self.assertEqual([Aim("", value, 6, 9).verdict() for value in (5.999, 6, 9, nan)],
                         ["**missed**", "met", "goal met", "not measured"])
        self.assertEqual([Limit("", value, 0, -0.01).verdict() for value in (0.0001, 0, -0.02)],
                         ["**missed**", "met", "goal met"])

    def test_marks_lose_only_their_trailing_zeros(self) -> None:
        self.assertEqual(Aim("case", 7, 4.5, 10).row(), ["case", "7.00x", "4.5x", "10x", "met"])

    def test_rewrites_only_between_markers(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder, "page.md")
            page.write_text("above\n<!-- begin x -->\nold\n<!-- end x -->\nbelow\n")
            rewrite_pages([page], {"x": "new"})
            self.assertEqual(page.read_text(),
                             "above\n<!-- begin x -->\nnew\n<!-- end x -->\nbelow\n")
            with self.assertRaisesRegex(ValueError, "begin y"):
                rewrite_pages([page], {"y": "lost"})
