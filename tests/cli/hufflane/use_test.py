"""One file at a time: filters, flags, messages and exit statuses."""

import gzip
import itertools
import json
import lzma
import os
import random
import tempfile
import time

from command_case import (BLOCK, PATIENCE, TEMPORARY, CommandCase, flipped, names, needs,
                          needs_two_cores, read, sample, write)


class Filter(CommandCase):
    def test_round_trips_in_silence_around_block_boundaries(self) -> None:
        for size in (0, 1, 4096, BLOCK - 1, BLOCK, BLOCK + 1, 3 * BLOCK):
            data = sample(size)
            self.assertEqual(self.output("-d", input=self.compressed(data)), data)
        self.assertEqual(names(), [])

    @needs("tar")
    def test_serves_tar(self) -> None:
        data = write("tree/inner/a", sample(BLOCK + 9))
        self.shell("tar -I hufflane -cf t.hfl tree; mkdir out; tar -I hufflane -xf t.hfl -C out")
        self.assertEqual(read("out/tree/inner/a"), data)
        self.assertLess(len(read("t.hfl")), len(data) * 0.7)

    def test_takes_the_flags_of_gzip(self) -> None:
        coded = self.compressed(write("a", sample(5000)))
        for flags in ("-nc", "--no-name --to-stdout"):
            self.assertEqual(self.output(*flags.split(), "a"), coded)

    def test_reads_standard_input_from_where_it_stands(self) -> None:
        data = write("a", sample(5000))
        with open("a", "rb", buffering=0) as source:
            source.seek(1000)
            self.assertEqual(self.output(stdin=source), self.compressed(data[1000:]))
            self.assertEqual(source.tell(), 5000)

    def test_reads_files_that_claim_to_be_empty(self) -> None:
        self.assertEqual(self.output("-d", input=self.output("-c", "/proc/version")),
                         read("/proc/version"))

    def test_joins_several_inputs_in_order(self) -> None:
        parts = [write(f"f{number}", sample(BLOCK // (number + 1), number)) for number in range(6)]
        self.assertEqual(self.output("-d", input=self.output("-c", *names())), b"".join(parts))


class Files(CommandCase):
    def test_keeps_the_source_unless_told(self) -> None:
        data = write("a", sample(9000))
        self.assertEqual(self.output("a"), b"")
        self.assertEqual(names(), ["a", "a.hfl"])
        self.output("-f", "--rm", "-k", "a")
        self.assertEqual(names(), ["a", "a.hfl"])
        self.output("-f", "--rm", "a")
        self.assertEqual(names(), ["a.hfl"])
        self.output("-d", "--rm", "a.hfl")
        self.assertEqual((names(), read("a")), (["a"], data))

    def test_overwrites_only_by_force(self) -> None:
        data = write("a", sample(9000))
        write("a.hfl", b"old")
        self.fails_cleanly("a.hfl: already exists; use -f", "a")
        self.fails_cleanly("a.hfl: already exists", "a", "-o", "a.hfl")
        self.output("-f", "a")
        self.fails_cleanly("a: already exists", "-d", "a.hfl")
        self.assertEqual(self.output("-dc", "a.hfl"), data)

    def test_needs_a_name_for_an_unknown_suffix(self) -> None:
        write("packed", self.compressed(b"text"))
        self.fails_cleanly("packed: does not end in .hfl or .z.* -o.* -c", "-d", "packed")
        self.output("-d", "packed", "-o", "plain")
        self.assertEqual(read("plain"), b"text")

    def test_knows_its_suffix_in_any_case(self) -> None:
        for name in ("a.HFL", "b.Hfl", "c.Z"):
            write(f"tree/{name}", self.compressed(b"text"))
        self.output("-d", "--rm", "tree/a.HFL")
        self.output("-qrd", "tree")
        self.assertEqual(names("tree"), ["a", "b", "b.Hfl", "c.Z"])
        self.assertIn("skipped: compressed already", self.messages("-rv", "tree/b.Hfl"))

    def test_warns_of_an_input_that_is_compressed_already(self) -> None:
        coded = self.compressed(b"text")
        for name, data in (("a.hfl", coded), ("b.HFL", b"text"), ("renamed", coded)):
            write(name, data)
            self.assertIn(f"{name}: is a .hfl file already", self.messages(name))
            self.assertEqual(self.output("-dc", f"{name}.hfl"), data)
            self.output("-qf", name)

    def test_warns_of_removing_one_of_several_links(self) -> None:
        write("a", b"text")
        os.link("a", "b")
        self.assertRegex(self.messages("--rm", "a"), "a: removed, but .* hard links")
        self.output("--rm", "b")
        self.assertEqual(names(), ["a.hfl", "b.hfl"])

    def test_tests_without_writing(self) -> None:
        good = write("good.hfl", self.compressed(sample(9000)))
        write("bad.hfl", flipped(good, 2000))
        self.assertEqual(self.output("-t", "good.hfl"), b"")
        self.assertEqual(names(), ["bad.hfl", "good.hfl"])
        self.fails_cleanly("bad.hfl: checksum mismatch", "-t", "bad.hfl")

    def test_lists_sizes_ratio_blocks_and_models(self) -> None:
        size = 2 * BLOCK + 7
        coded = write("a.hfl", self.compressed(sample(2 * BLOCK) + bytes(7), "--model=bytes"))
        self.assertEqual(self.listing("a.hfl"), {
            "file": "a.hfl", "format": "hfl", "frames": 1, "blocks": 3, "checksum": True,
            "compressed_size": len(coded), "content_size": size, "ratio": len(coded) / size,
            "format_versions": [3], "table_id": None,
            "models": {"bytes": 2 * BLOCK, "constant": 7}})
        row = ["1", "3", str(len(coded)), str(size), f"{len(coded) / size:.1%}", "XXH3",
               "bytes,constant"]
        lines = self.output("-l", "a.hfl", "-", input=coded).decode().splitlines()
        self.assertEqual([line.split()[:7] for line in lines[1:3]], [row, row])
        self.assertEqual(lines[3].split()[:4], ["2", "6", str(2 * len(coded)), str(2 * size)])

    def test_lists_the_version_of_every_frame(self) -> None:
        write("a.hfl", self.compressed(b"abc") + self.compressed(b"", "--format-version=1"))
        write("b.hfl", self.compressed(b"abc", "--format-version=2"))
        listed = json.loads(self.output("-l", "--json", "a.hfl", "b.hfl"))
        self.assertEqual([entry["format_versions"] for entry in listed], [[1, 3], [2]])
        rows = self.output("-l", "a.hfl", "b.hfl").decode().splitlines()
        self.assertEqual([row.split()[7] for row in rows[:3]], ["Version", "1,3", "2"])

    def test_a_verbose_list_shows_nested_parts_and_layouts(self) -> None:
        steps = random.Random(1).choices(range(-9, 10), k=BLOCK // 2)
        wave = b"".join((x % 65536).to_bytes(2, "big") for x in itertools.accumulate(steps))
        write("a.hfl", self.compressed(wave + sample(900) * 20))
        self.assertRegex(
            self.output("-lv", "a.hfl").decode(),
            rf"\Ablock 0 at 0, version 3: {BLOCK} -> \d+\n"
            rf"  planes: {BLOCK} -> \d+, elements of 2 big-endian, deltas at 1\n"
            rf"(    .*\n)+block 1 at {BLOCK}, version 3: 18000 -> \d+\n"
            r"  repeats: 18000 -> \d+, \d+ matches, \d+ literals\n(    .*\n)+Frames ")

    def test_lists_the_parts_of_version_2(self) -> None:
        mostly_zeros = sample(BLOCK).translate(bytes(124) + bytes(range(124, 256)))
        write("a.hfl", self.compressed(mostly_zeros))
        self.assertEqual(self.listing("a.hfl")["models"], {"sparse": BLOCK})
        write("b.hfl", read("a.hfl")[:4] + b"\x01\x01" + read("a.hfl")[6:])
        self.fails("b.hfl: corrupt", "-l", "b.hfl")

    def test_lists_valid_json_when_a_file_fails(self) -> None:
        write("a.hfl", self.compressed(b""))
        for inputs, count in ((["missing"], 0), (["a.hfl", "missing", "a.hfl"], 2)):
            listed = self.run_command("-l", "--json", *inputs, status=1).stdout
            self.assertEqual(len(json.loads(listed)), count)


class Messages(CommandCase):
    def test_errors_name_file_and_cause(self) -> None:
        write("a", b"plain text")
        os.mkdir("folder")
        self.fails_cleanly("missing: cannot open: No such file", "missing")
        self.fails_cleanly("folder: is a directory; use -r", "folder")
        self.fails_cleanly("nowhere/b: cannot create: No such file", "a", "-o", "nowhere/b")
        self.fails_cleanly("a: not in hufflane format", "-dcf", "a")
        self.fails_cleanly(r"\(stdin\): not in hufflane format", "-d", input=b"plain text")

    def test_calls_other_formats_what_they_are(self) -> None:
        zstd = bytes.fromhex("28b52ffd2000010000")
        for kind, data in (("gzip", gzip.compress(b"")), ("xz", lzma.compress(b"")),
                           ("zstd", zstd), ("pack", b"\x1f\x1f\0\0\0\0")):
            write("a.hfl", data)
            for action in ("-d", "-t", "-l"):
                self.fails_cleanly(f"a.hfl: is an? {kind} file", action, "a.hfl")
            self.fails(rf"\(stdin\): is an? {kind} file", "-d", input=data)

    def test_wrong_usage_exits_with_2_and_touches_nothing(self) -> None:
        write("a", b"text")
        for pattern, arguments in {
                "unknown option --frobnicate": "--frobnicate a",
                "unknown option -x": "-cx a",
                "levels run from -1 to -9": "-19 a",
                "--output needs a value": "a -o",
                "--fast takes no value": "--fast=3 a",
                "--output= needs a value": "--output= a",
                "-T must be 0 to 1024, not '-1'": "-T -1 a",
                "-T must be 0 to 1024, not 'many'": "-T many a",
                "--model must be one of auto, bytes": "--model lz a",
                "--range must be START:LENGTH": "--range 5 a",
                "--range goes only with": "-l --range 0:1 a",
                "-t and -l exclude each other": "-tl a",
                "--json goes only with": "--json a",
                "--train needs -o": "--train a",
                "--recover and -t exclude": "-t --recover a",
                "--recover and --range exclude": "--recover --range 0:1 a",
                "-b needs a file": "-b",
                "unknown option -p; .* -T N": "-p 4 a",
                "unknown option -p4; .* -T N": "-9p4 a",
                "--type must be one of auto, .*u64, .* not 'i8be'": "--type i8be a",
                "--channels must be 0 to 65535, not '65536'": "--channels 65536 a",
                "--row must be 0 to 2147483647, not '1e3'": "--row 1e3 a",
                "--record must be 0 to 255, not '-1'": "--record=-1 a",
                "--format-version must be 1 to 3, not '4'": "--format-version 4 a",
                "--model repeats and --format-version 2": "--model repeats --format-version 2 a",
                "--type f32 and --model pairs exclude": "--model pairs --type f32 a",
                "--row 9 and --model bytes exclude": "-b --model bytes --row 9 a",
                "--channels 2 and --table global exclude": "--table global --channels 2 a",
                "--table global and --model pairs exclude": "--table global --model pairs a",
                "--record 9 and --type i16 exclude": "--record 9 --type i16 a",
                "--record 9 and --channels 2 exclude": "--record 9 --channels 2 a",
                "--type i16be and --format-version 1 excl": "--format-version 1 --type i16be a",
                "--format pack and --model pairs exclude": "--format pack --model pairs a",
                "--format pack and --record 4 exclude": "--format pack --record 4 a",
                "--format pack and -D exclude": "--format pack -D a a",
                "--output-dir and -c exclude": "-c --output-dir d a"}.items():
            with self.subTest(arguments):
                self.fails_cleanly(pattern, *arguments.split(), status=2)

    def test_quiet_and_verbose(self) -> None:
        write("a", bytes(2048))
        self.assertRegex(self.messages("-v", "a"), r"^a: 2.00 KiB -> \d+ B \(1\.\d%\), a.hfl\n$")
        self.assertRegex(self.messages("-tv", "a.hfl"), r"^a.hfl: .*, OK\n$")
        self.assertEqual(self.messages("-qf", "a", "missing", status=1).count("\n"), 1)
        self.assertEqual(self.messages("-qq", "missing", status=1), "")

    def test_version_names_the_kernels(self) -> None:
        self.assertRegex(self.output("--version").decode(),
                         r"^hufflane \d+\.\d+\.\d+ \((avx512|avx2|sse4|neon|scalar)\)\n$")
        capped = self.output("-V", env={**os.environ, "HUFFLANE_TARGET": "scalar"})
        self.assertIn(b"(scalar)", capped)

    def test_an_unknown_target_gets_a_warning(self) -> None:
        write("a", b"text")
        misspelt = {**os.environ, "HUFFLANE_TARGET": "avx-2"}
        for arguments in (["-V"], ["a"]):
            self.assertRegex(self.messages(*arguments, env=misspelt), "HUFFLANE_TARGET .* 'avx-2'")
        self.output("-qf", "a", env=misspelt)
        self.output("-f", "a", env={**os.environ, "HUFFLANE_TARGET": "SCALAR"})

    def test_a_result_that_cannot_be_printed_is_an_error(self) -> None:
        write("a.hfl", self.compressed(b"text"))
        with open("/dev/full", "wb") as full:
            self.fails(r"\(stdout\): cannot write: No space", "-l", "a.hfl", stdout=full)


class Threads(CommandCase):
    def test_default_follows_the_affinity(self) -> None:
        write("a", b"text")
        one = {min(os.sched_getaffinity(0))}
        report = self.output("-b", "--json", "a", preexec_fn=lambda: os.sched_setaffinity(0, one))
        self.assertEqual(json.loads(report)["threads"], 1)

    @needs_two_cores
    def test_blocks_of_one_file_overlap(self) -> None:
        write("a", sample(4 * BLOCK))
        with tempfile.NamedTemporaryFile("a") as log:
            with self.paused(f"write {TEMPORARY}", "-T2", "a", log=log.fileno()) as process:
                deadline = time.monotonic() + PATIENCE
                while read(log.name).count(f"pread a {BLOCK}".encode()) < 2:
                    self.assertLess(time.monotonic(), deadline, "no second block was begun")
                    time.sleep(0.005)
            self.finish(process)
