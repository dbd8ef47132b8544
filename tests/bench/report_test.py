"""The arithmetic and the sentences behind the published figures."""

import tempfile
import unittest
from math import isnan, nan
from pathlib import Path
from typing import Any

from report.layouts import Layout, read_layouts
from report.markdown import check_markers, marked_rows, percent, rewrite_pages
from report.results import Results
from report.runner import targets_from
from report.tables import Comparison
from report.wording import describe_files, losses, size_against, speed_against


def run(coder: str, file: str, speed: float, ratio: float = 0.5,
        direction: str = "encode") -> dict[str, Any]:
    return {"run_name": f"codec/{coder}/{direction}/whole/{file}/real_time",
            "run_type": "iteration", "bytes_per_second": speed * 1e9, "ratio": ratio}


def results_of(*rows: tuple[str, str, float, float, float]) -> Results:
    """Each row has a coder, a file, a size, and the speeds of encoding and decoding."""
    return Results.parse(run(coder, file, speed, size, direction)
                         for coder, file, size, encode, decode in rows
                         for direction, speed in (("encode", encode), ("decode", decode)))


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

    def test_joined_runs_keep_the_best_speed(self) -> None:
        parts = [Results.parse([run("ours", "a", speed)]) for speed in (1, 3, 2)]
        self.assertAlmostEqual(Results.joined(parts).speed("ours", "encode"), 3)


class ComparisonTest(unittest.TestCase):
    results = results_of(
        ("hufflane:target=avx2", "a", 0.5, 4, 8), ("hufflane:target=sse4", "a", 0.5, 2, 3),
        ("hufflane:target=avx2:hints=1", "a", 0.4, 6, 8),
        ("hufflane:target=sse4:hints=1", "a", 0.4, 4, 1.5), ("peer", "a", 0.4, 1, 2))

    def test_every_target_is_compared_with_the_peer(self) -> None:
        self.assertEqual(Comparison("x", self.results, "peer").row(["avx2", "sse4"]),
                         ["x", "+25.0%", "4.00x / 4.00x", "2.00x / 1.50x"])

    def test_hints_are_compared_with_the_default_on_the_same_target(self) -> None:
        self.assertEqual(Comparison("x", self.results, None, {"hints": 1}).row(["avx2", "sse4"]),
                         ["x", "-20.0%", "1.50x / 1.00x", "2.00x / 0.50x"])

    def test_a_processor_runs_the_lesser_kernels_of_its_own_family(self) -> None:
        self.assertEqual(targets_from("avx512"), ["avx512", "avx2", "sse4", "scalar"])
        self.assertEqual(targets_from("sse4"), ["sse4", "scalar"])
        self.assertEqual(targets_from("neon"), ["neon", "scalar"])


class WordingTest(unittest.TestCase):
    results = results_of(
        ("ours", "arrays/a", 0.1, 8, 2), ("ours", "arrays/b", 0.5, 1, 2),
        ("ours", "typed/c", 0.6, 1, 2), ("peer", "arrays/a", 0.5, 1, 1),
        ("peer", "arrays/b", 0.25, 1, 6), ("peer", "typed/c", 0.4, 1, 4),
        ("floats", "typed/c", 0.7, 0.5, 1))

    def test_a_smaller_mean_still_counts_the_larger_files(self) -> None:
        self.assertEqual(size_against(self.results, "ours", "peer", "P"),
                         "Its output is 15.7% smaller than P's (-80.0% to +100.0%), and larger on "
                         "2 of 3 files.")

    def test_speeds_come_with_their_range(self) -> None:
        self.assertEqual(speed_against(self.results, "ours", "peer", "P"),
                         "It encodes at 2.00x the speed of P (1.00x to 8.00x, file by file), and "
                         "decodes at 0.69x (0.33x to 2.00x).")

    def test_losses_name_the_worst_file(self) -> None:
        self.assertEqual(losses(self.results, "ours", "peer", "P"),
                         "**P** is smaller on 2 of 3 files, most of all on b (25.0% against "
                         "50.0%). It encodes faster on none, and decodes faster on 2 (up to 3.00x, "
                         "on b).")

    def test_losses_count_only_the_files_that_the_peer_took(self) -> None:
        self.assertIn("is smaller on none of one file.", losses(self.results, "ours", "floats", ""))

    def test_nothing_is_claimed_against_an_absent_peer(self) -> None:
        self.assertEqual(losses(self.results, "ours", "absent", "P"), "**P** was not measured.")
        self.assertEqual(size_against(self.results, "ours", "absent", "P"), "")
        self.assertEqual(speed_against(self.results, "ours", "absent", "P"), "")

    def test_only_the_corpus_has_its_folders_named(self) -> None:
        self.assertEqual(describe_files(self.results.files), "3 files of `arrays/` and `typed/`")
        self.assertEqual(describe_files(["mine/a", "b"]), "2 files")

    def test_what_was_not_measured_is_never_the_best(self) -> None:
        self.assertEqual(list(marked_rows([("a", [nan, 0.5, 0.25])], percent, min)),
                         [["a", "–", "50.0%", "**25.0%**"]])


class FileTest(unittest.TestCase):
    def file_with(self, text: str) -> Path:
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "file")
        path.write_text(text)
        return path

    def test_rewrites_only_between_markers(self) -> None:
        page = self.file_with("above\n<!-- begin x -->\nold\n<!-- end x -->\nbelow\n")
        rewrite_pages([page], {"x": "new"})
        self.assertEqual(page.read_text(), "above\n<!-- begin x -->\nnew\n<!-- end x -->\nbelow\n")

    def test_a_missing_marker_is_an_error_and_nothing_is_written(self) -> None:
        text = "<!-- begin x -->\nold\n<!-- end x -->\n"
        page = self.file_with(text)
        with self.assertRaisesRegex(ValueError, "begin y"):
            rewrite_pages([page], {"x": "new", "y": "lost"})
        self.assertEqual(page.read_text(), text)

    def test_markers_must_pair_once_in_one_page(self) -> None:
        begin, end = "<!-- begin x -->", "<!-- end x -->"
        for texts in ([begin], [end + begin], [2 * (begin + end)], [begin, end], 2 * [begin + end]):
            with self.subTest(texts), self.assertRaisesRegex(ValueError, "once each"):
                check_markers([self.file_with(text) for text in texts], ["x"])

    def test_layouts_are_read_by_column_name(self) -> None:
        table = self.file_with("type\tfile\tnote\trecord\trow\tchannels\toffset\n"
                               "f32be\ta\tx\t0\t192\t3\t128\n")
        self.assertEqual(read_layouts(table), {"a": Layout("f32be", 128, 3, 192, 0)})

    def test_a_bad_layout_names_its_cause(self) -> None:
        with self.assertRaisesRegex(ValueError, "no column 'offset'"):
            read_layouts(self.file_with("file\ttype\na\tu8\n"))
        with self.assertRaisesRegex(ValueError, "file:2: .*'two'"):
            read_layouts(self.file_with("file\ttype\toffset\tchannels\na\tu8\t0\ttwo\n"))
