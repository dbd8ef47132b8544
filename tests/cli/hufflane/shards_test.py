"""Ranges, joined shards, and the recipes of docs/command.md for GNU parallel."""

import os
import re

from command_case import (BLOCK, SOURCE_DIR, CommandCase, contents, flipped, needs, read, sample,
                          write)

DATA = sample(8 * BLOCK + 1000)


class Ranges(CommandCase):
    def check_ranges(self, coded: bytes) -> None:
        write("a.hfl", coded)
        end = len(DATA)
        for start, length in ((0, 0), (0, 1), (BLOCK - 1, 2), (BLOCK, BLOCK), (777, 5 * BLOCK),
                              (end - 1, 9), (end, 1), (5, 2**64 - 1)):
            for source in ("a.hfl", "-"):
                found = self.output("--range", f"{start}:{length}", source, input=coded)
                self.assertEqual(found, DATA[start:start + length], (start, length, source))
        for source in ("a.hfl", "-"):
            self.fails(".*: the range starts past", "--range", f"{end + 1}:1", source, input=coded)

    def test_of_one_frame(self) -> None:
        self.check_ranges(self.compressed(DATA))

    def test_of_shards_joined_with_cat(self) -> None:
        cuts = [0, 1000, 1000, 3 * BLOCK + 5, len(DATA)]
        levels = ["-1", "-5", "--no-check", "-7"]
        self.check_ranges(b"".join(self.compressed(DATA[start:end], level)
                                   for start, end, level in zip(cuts, cuts[1:], levels)))
        self.assertEqual(self.output("-dc", "a.hfl"), DATA)
        listing = self.listing("a.hfl")
        self.assertEqual([listing[key] for key in ("frames", "blocks", "content_size", "checksum")],
                         [4, 10, len(DATA), False])

    def test_units_and_an_output_file(self) -> None:
        write("a.hfl", self.compressed(DATA))
        self.output("-d", "--range", "1M:3KiB", "a.hfl", "-o", "part")
        self.assertEqual(read("part"), DATA[1 << 20:][:3 << 10])
        self.assertEqual(self.output("--range=4M:", "a.hfl"), DATA[4 << 20:])
        for wrong in (":5", "-1:5", "1:-5", "1.5M:1", "1X:1", "99999999T:1", f"{2**64}:1"):
            self.fails("--range must be", f"--range={wrong}", "a.hfl", status=2)

    def test_reads_only_the_blocks_needed(self) -> None:
        coded = self.compressed(DATA)
        write("a.hfl", flipped(coded, 999))
        arguments = ("--range", f"{5 * BLOCK + 1}:100", "a.hfl")
        self.assertEqual(self.output(*arguments), DATA[5 * BLOCK + 1:][:100])
        sizes = [int(size) for call, _, size in self.calls(*arguments) if call == "pread"]
        self.assertAlmostEqual(sum(sizes) / len(coded), 1 / 8, delta=0.02)
        self.fails("a.hfl: checksum mismatch", "-t", "--range", "0:1", "a.hfl")


@needs("parallel")
class Recipes(CommandCase):
    """The recipes run as they are printed, but on this machine and with smaller shards."""

    def follow(self, title: str) -> None:
        page = (SOURCE_DIR / "docs/command.md").read_text()
        [recipe] = re.findall(rf"```sh\n# {title}.*?\n(.*?)```", page, re.DOTALL)
        recipe, logins = re.subn(r"--sshlogin \S+", "--sshlogin 2/:", recipe)
        self.assertEqual(logins, recipe.count("parallel "))
        self.shell(f"export PARALLEL_HOME={os.getcwd()} PARALLEL=--plain\n"
                   + recipe.replace("256M", "1M").replace("256 << 20", "1 << 20"))

    def test_one_huge_file(self) -> None:
        write("huge", DATA)
        self.follow("One huge file")
        self.assertEqual(self.output("-dc", "huge.hfl"), DATA)
        self.assertGreaterEqual(self.listing("huge.hfl")["frames"], 4)

    def test_restoring_it(self) -> None:
        write("huge.hfl", self.compressed(DATA[:999]) + self.compressed(DATA[999:]))
        self.follow("Restore it")
        self.assertEqual(read("huge"), DATA)

    def test_a_batch(self) -> None:
        for title in ("A batch on shared storage", "A batch without shared storage"):
            files = {f"sub/file {number}": sample(2000, number) for number in range(5)}
            for name, data in files.items():
                write(f"data/{name}", data)
            self.follow(title)
            self.output("-qrdf", "--rm", "data", "--output-dir", title)
            self.assertEqual(contents(f"{title}/data"), files)
