"""The arithmetic and the sentences behind the published figures."""

import tempfile
import unittest
from itertools import combinations
from math import cos, dist, sin
from math import isnan, nan
from pathlib import Path
from typing import Any

from report import projection
from report.layouts import Layout, read_layouts
from report.markdown import check_markers, least_in_bold, percent, read_block, rewrite_pages
from report.placement import MARKER_RADIUS, Box, is_beside, place_labels
from report.processors import common_name, with_rows
from report.results import Results
from report.runner import targets_from
from report.tables import coders_table, files_table, size_ratio, speed_ratios
from report.wording import describe_files, losses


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
        self.assertAlmostEqual(results.speedup("ours", "encode", "huff0"), 2)
        self.assertAlmostEqual(results.on("sub/b").speedup("ours", "encode", "huff0"), 4)
        self.assertAlmostEqual(results.size_over("ours", "huff0"), 0.8)

    def test_a_mean_that_lacks_a_file_is_no_figure(self) -> None:
        results = Results.parse([run("ours", "a", 1), run("ours", "b", 1), run("huff0", "a", 1)])
        self.assertTrue(isnan(results.speedup("ours", "encode", "huff0")))

    def test_a_failed_benchmark_fails_the_report(self) -> None:
        with self.assertRaisesRegex(ValueError, "differs"):
            Results.parse([{"name": "x", "error_occurred": True, "error_message": "differs"}])

    def test_joined_runs_keep_the_best_speed(self) -> None:
        parts = [Results.parse([run("ours", "a", speed)]) for speed in (1, 3, 2)]
        self.assertAlmostEqual(Results.joined(parts).speed("ours", "encode"), 3)


class TablesTest(unittest.TestCase):
    results = results_of(
        ("hufflane", "a", 0.05, 2, 3), ("hufflane", "b", 0.4, 2, 3), ("hufflane", "c", 0.4, 2, 24),
        *(("peer", file, 0.4, 1, 2) for file in "abc"), ("partial", "a", 0.01, 1, 1))
    labels = {"hufflane": "Ours", "peer": "P", "partial": "Q"}

    def test_the_median_is_added_only_where_a_few_files_pull_the_mean(self) -> None:
        self.assertEqual(size_ratio(self.results, "hufflane", "peer"), "0.50x (median 1.00x)")
        self.assertEqual(speed_ratios(self.results, "hufflane", "peer"),
                         ["2.00x", "3.00x (median 1.50x)"])

    def test_a_coder_that_missed_a_file_gets_no_row_and_no_ratio(self) -> None:
        text = coders_table(self.results, self.labels, ["partial"], "peer")
        self.assertEqual(text.splitlines()[2:],
                         ["| Ours | 20.0% | – | 2.00 | 2.00x | 6.00 | 3.00x (median 1.50x) |",
                          "| P | 40.0% |  | 1.00 |  | 2.00 |  |"])

    def test_each_file_has_its_own_sizes_and_speeds(self) -> None:
        text = files_table(self.results, self.labels, {"hufflane": "Ours"}, "peer")
        self.assertEqual(text.splitlines()[2::2],
                         ["| a | **5.00%** | 40.0% | 2.00x / 1.50x |",
                          "| c | **40.0%** | **40.0%** | 2.00x / 12.0x |"])


class ProjectionTest(unittest.TestCase):
    def test_the_gain_ends_at_one_over_the_serial_share(self) -> None:
        self.assertEqual(projection.row("x", 2, {"handing over": 0.02, "writing": 0.08}, 1.9),
                         ["x", "5.00%", "8.0x", "20.0x", "20.0x"])

    def test_impossible_times_give_no_figure(self) -> None:
        for writing, gain, reason in ((-0.01, 1.5, "writing took no time"),
                                      (0, 1.5, "writing took no time"),
                                      (1.1, 1, "longer than the whole"), (0.8, 1.9, "gained more")):
            with self.subTest(reason):
                row = projection.row("x", 1, {"handing over": 0.02, "writing": writing}, gain)
                self.assertIn(reason, row[1])
                self.assertEqual(row[2:], ["–"] * 3)


class PlacementTest(unittest.TestCase):
    def test_a_crowd_in_a_corner_gets_labels_that_hide_nothing(self) -> None:
        frame, points = Box(0, 0, 300, 200), [(270.0 + at % 2, 170.0) for at in range(6)]
        labels = place_labels([*points, (50, 50)], 7 * [(40, 12)], frame)
        markers = [Box.around(each, 2 * MARKER_RADIUS, 2 * MARKER_RADIUS) for each in points]
        self.assertTrue(all(map(frame.holds, labels)))
        self.assertFalse(any(one.meets(other) for one, other in combinations(labels, 2)))
        self.assertFalse(any(label.meets(marker) for label in labels for marker in markers))
        # Only the lone point can do without a line to its label.
        self.assertEqual(list(map(is_beside, [*points, (50, 50)], labels)), 6 * [False] + [True])

    def test_the_line_to_a_label_leads_away_from_an_overlapping_point(self) -> None:
        for turn in range(12):
            points = [(150.0, 100.0), (150 + 4 * cos(turn / 2), 100 + 4 * sin(turn / 2))]
            labels = place_labels(points, [(12, 12), (80, 12)], Box(0, 0, 300, 200))
            for own, other, label in zip(points, reversed(points), labels):
                end = label.nearest(own)
                self.assertGreater(dist(end, other), dist(end, own), turn)

    def test_a_label_without_room_is_an_error(self) -> None:
        with self.assertRaisesRegex(ValueError, "no room"):
            place_labels([(10, 10)], [(40, 12)], Box(0, 0, 30, 30))


class ProcessorsTest(unittest.TestCase):
    head = ["Processor", "Kernels", "Release", "Speed"]

    def test_a_run_replaces_its_own_rows_and_no_others(self) -> None:
        text = with_rows("", self.head, [["A", "wide", "1", "4x"], ["A", "narrow", "1", "2x"]])
        text = with_rows(text, self.head, [["B", "narrow", "1", "3x"]])
        text = with_rows(text, self.head, [["A", "narrow", "2", "5x"], ["A", "other", "2", "1x"]])
        self.assertEqual(text.splitlines()[2:],
                         ["| A | wide | 1 | 4x |", "| A | narrow | 2 | 5x |",
                          "| A | other | 2 | 1x |", "| B | narrow | 1 | 3x |"])

    def test_old_rows_are_never_put_under_other_columns(self) -> None:
        with self.assertRaisesRegex(ValueError, "other columns"):
            with_rows(with_rows("", self.head, []), [*self.head[:-1], "Size"], [])

    def test_a_processor_is_named_by_its_numbers_where_they_are_known(self) -> None:
        for family, model, name in ((25, 1, "AMD Zen 3"), (25, 17, "AMD Zen 4"),
                                    (26, 2, "AMD Zen 5"), (99, 1, "EPYC (family 99, model 1)")):
            self.assertEqual(common_name({"Vendor ID": "AuthenticAMD", "Model name": "EPYC",
                                          "CPU family": str(family), "Model": str(model)}), name)
        self.assertEqual(common_name({"Model name": "Neoverse-V2", "Model": "1"}), "Neoverse-V2")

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

    def test_losses_name_the_worst_file(self) -> None:
        self.assertEqual(losses(self.results, "ours", "peer", "P"),
                         "**P** is smaller on 2 of 3 files, most of all on b (25.0% against "
                         "50.0%). It encodes faster on none, and decodes faster on 2 (up to 3.00x, "
                         "on b).")

    def test_losses_count_only_the_files_that_the_peer_took(self) -> None:
        self.assertIn("is smaller on none of one file.", losses(self.results, "ours", "floats", ""))

    def test_nothing_is_claimed_against_an_absent_peer(self) -> None:
        self.assertEqual(losses(self.results, "ours", "absent", "P"), "**P** was not measured.")

    def test_only_the_corpus_has_its_folders_named(self) -> None:
        self.assertEqual(describe_files(self.results.files), "3 files of `arrays/` and `typed/`")
        self.assertEqual(describe_files(["mine/a", "b"]), "2 files")

    def test_what_was_not_measured_is_never_the_best(self) -> None:
        self.assertEqual(least_in_bold([nan, 0.5, 0.25], percent), ["–", "50.0%", "**25.0%**"])


class FileTest(unittest.TestCase):
    def file_with(self, text: str) -> Path:
        path = Path(self.enterContext(tempfile.TemporaryDirectory()), "file")
        path.write_text(text)
        return path

    def test_rewrites_only_between_markers(self) -> None:
        page = self.file_with("above\n<!-- begin x -->\nold\n<!-- end x -->\nbelow\n")
        rewrite_pages([page], {"x": "new"})
        self.assertEqual(page.read_text(), "above\n<!-- begin x -->\nnew\n<!-- end x -->\nbelow\n")
        self.assertEqual(read_block([page], "x"), "new")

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
