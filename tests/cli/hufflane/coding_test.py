"""The flags that choose how data is coded, shared tables, the pack format and -b."""

import itertools
import json
import os
import random
import struct

from command_case import BLOCK, CommandCase, flipped, names, needs, read, sample, write

DATA = sample(BLOCK + 5000)


class Options(CommandCase):
    def coded_with(self, data: bytes, *arguments: str) -> dict[str, object]:
        write("a", data)
        self.output("-f", "a", *arguments)
        self.assertEqual(self.output("-dc", "a.hfl"), data)
        return dict(self.listing("a.hfl"))

    def test_levels(self) -> None:
        coded = [self.compressed(DATA, level) for level in ("-1", "-5", "-9")]
        self.assertEqual(coded, [self.compressed(DATA, *flags.split())
                                 for flags in ("-9 --fast", "", "--best")])
        self.assertGreater(len(coded[0]), len(coded[2]))
        self.assertEqual(self.output("-d", input=b"".join(coded)), 3 * DATA)

    def test_models(self) -> None:
        pairs = b"".join(bytes([value, value + 1]) for value in DATA[:50_000])
        for model in ("bytes", "planes", "context", "pairs"):
            self.assertEqual(self.coded_with(pairs, "--model", model)["models"], {model: 100_000})

    def test_types(self) -> None:
        bell = random.Random(1).gauss
        numbers = struct.pack("<20000f", *(bell(0, 1) for _ in range(20_000)))
        sizes = {}
        for kind in ("bf16", "f16", "f32", "f64", "i8", "i16", "i32"):
            self.coded_with(numbers, "--type", kind)
            sizes[kind] = len(read("a.hfl"))
        self.assertLess(sizes.pop("f32"), min(sizes.values()))

    def test_any_hint_restores_and_restoring_ignores_it(self) -> None:
        for hint in ("--type u8", "--type u16be", "--type i24", "--type u32", "--type i64",
                     "--type u64", "--type f32be --channels 3 --row 100", "--record 36 --row 7"):
            self.coded_with(DATA[:50_001], *hint.split())
            self.assertEqual(self.output("-dc", "--model=pairs", *hint.split(), "a.hfl"), read("a"))

    def test_older_versions_can_be_asked_for(self) -> None:
        for version, header in (("1", b"\x01\x01"), ("2", b"\x02\x11")):
            listing = self.coded_with(DATA[:900] * 99, "--format-version", version)
            self.assertNotIn("repeats", str(listing["models"]))
            self.assertEqual(read("a.hfl")[4:6], header)
        self.assertEqual(self.compressed(DATA, "--format-version=3"), self.compressed(DATA))

    def test_repeats_can_be_asked_for_at_any_level(self) -> None:
        listing = self.coded_with(DATA[:900] * 99, "-1", "--model", "repeats")
        self.assertEqual(listing["models"], {"repeats": 900 * 99})

    def test_version_3_is_the_default_and_hints_reach_it(self) -> None:
        self.assertEqual(self.compressed(DATA)[4:6], b"\x03\x21")
        walk = itertools.accumulate(random.Random(1).choices(range(-9, 10), k=30_000))
        data = b"".join(value.to_bytes(3, "big", signed=True) for value in walk)
        right, wrong = (len(self.compressed(data, "--type", kind)) for kind in ("i24be", "f32"))
        self.assertLess(right, 0.8 * wrong)

    def test_checksums(self) -> None:
        self.assertFalse(self.coded_with(DATA, "--no-check")["checksum"])
        self.assertTrue(self.coded_with(DATA, "--no-check", "--check")["checksum"])

    def test_a_global_table_needs_a_seekable_file(self) -> None:
        halves = DATA + DATA.upper()
        self.coded_with(halves, "--table", "global")
        self.assertGreater(len(read("a.hfl")), 1.1 * len(self.compressed(halves)))
        with open("a", "rb") as source:
            self.assertEqual(self.output("--table=global", "-T1", stdin=source), read("a.hfl"))
        self.fails_cleanly(r"\(stdin\): a global table needs .* seekable file", "--table", "global",
                           "-o", "out", input=halves)


class SharedTables(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        for number in range(4):
            write(f"samples/{number}", sample(2000, number))
        self.trained = self.messages("--train", "-r", "samples", "-o", "table")
        self.data = write("a", sample(100))
        self.output("-D", "table", "--rm", "a")

    def test_shrinks_short_files_and_is_named(self) -> None:
        self.assertLess(len(read("a.hfl")), len(self.compressed(self.data)))
        self.assertEqual(self.output("-dc", "-D", "table", "a.hfl"), self.data)
        self.assertEqual(self.output("--range", "5:5", "-D", "table", "a.hfl"), self.data[5:10])
        listing = self.listing("a.hfl")
        self.assertEqual(listing["models"], {"shared": 100})
        self.assertEqual(self.trained,
                         f"table: table {listing['table_id']}, trained on 7.81 KiB in 4 files\n")

    def test_a_missing_wrong_or_damaged_table_is_called_so(self) -> None:
        self.output("-q", "--train", "-o", "other", input=b"other data")
        write("damaged", flipped(read("table"), 100))
        self.fails_cleanly("a.hfl: missing table.*-D TABLE", "-d", "a.hfl")
        self.fails_cleanly("a.hfl: wrong table", "-d", "-D", "other", "a.hfl")
        self.fails_cleanly("damaged: is no valid shared table", "-d", "-D", "damaged", "a.hfl")
        self.fails_cleanly("absent: cannot open", "-d", "-D", "absent", "a.hfl")

    def test_training_needs_data_and_spares_an_old_table(self) -> None:
        self.fails_cleanly("table: already exists", "--train", "samples/0", "-o", "table")
        self.fails_cleanly("table: not written", "--train", "-fo", "table", input=b"")


class Pack(CommandCase):
    @needs("gzip")
    def test_gzip_reads_what_is_written(self) -> None:
        for data in (b"", b"x", DATA):
            write("a", data)
            self.output("-f", "--format", "pack", "a")
            self.assertEqual(self.shell("gzip -dc a.z"), data)
            self.assertEqual(self.compressed(data, "--format=pack"), read("a.z"))

    def test_is_recognised(self) -> None:
        packed = write("a.z", self.compressed(DATA, "--format=pack"))
        self.assertEqual(self.output("-d", input=2 * packed + bytes(9)), 2 * DATA)
        self.assertEqual(self.output("--range", "300000:9", "a.z"), DATA[300_000:][:9])
        self.output("-t", "a.z")
        listing = self.listing("a.z")
        self.assertEqual((listing["format"], listing["content_size"]), ("pack", len(DATA)))
        self.output("-d", "--rm", "a.z")
        self.assertEqual((names(), read("a")), (["a"], DATA))

    def test_damage_is_an_error(self) -> None:
        packed = self.compressed(DATA, "--format=pack")
        for damaged, cause in ((packed[:-1], "truncated"), (packed[:5], "truncated"),
                               (packed + b"more", "trailing"), (flipped(packed, 5), "corrupt")):
            write("a.z", damaged)
            self.fails_cleanly(f"a.z: {cause}", "-d", "--rm", "a.z")


class Benchmark(CommandCase):
    def test_json_reports_the_setup_and_the_real_size(self) -> None:
        write("a", DATA)
        flags = ("-2", "--model", "context", "-T3")
        report = json.loads(self.output("-b", "--json", *flags, "a",
                                        env={**os.environ, "HUFFLANE_TARGET": "scalar"}))
        self.assertEqual([report[key] for key in ("level", "model", "threads", "target")],
                         [2, "context", 3, "scalar"])
        self.assertTrue(report["cpu"])
        [result] = report["files"]
        self.assertEqual(result["compressed_size"], len(self.compressed(DATA, *flags)))
        self.assertGreater(min(result["encode_mb_per_s"], result["decode_mb_per_s"]), 0)
        self.assertEqual(names(), ["a"])

    def test_a_table_goes_on_past_a_missing_file(self) -> None:
        write("a", DATA[:999])
        result = self.run_command("-b", "missing", "a", status=1)
        self.assertRegex(result.stdout, rb"Encode MB/s.*\n +999 +\d+ +[\d.]+% +\d+ +\d+  a\n$")
