"""Damaged files: where errors say the damage is, what -t lists, and what --recover keeps."""

import os
import re

from command_case import (BLOCK, SOURCE_DIR, CommandCase, block_ends, flipped, names, read, sample,
                          write)

DATA = sample(6 * BLOCK + 1000)


def overwritten(data: bytes, position: int, new: bytes) -> bytes:
    return data[:position] + new + data[position + len(new):]


def without_blocks(data: bytes, *blocks: int) -> bytes:
    for block in blocks:
        data = overwritten(data, block * BLOCK, bytes(len(data[block * BLOCK:][:BLOCK])))
    return data


def ranges_in(messages: str) -> list[tuple[int, int]]:
    """Start and end."""
    return [(int(first), int(last) + 1)
            for first, last in re.findall(r"content bytes (\d+) to (\d+)", messages)]


class DamageCase(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.coded = self.compressed(DATA)
        self.starts = [6, *block_ends(self.coded)]

    def recovered(self, coded: bytes, expected: bytes) -> str:
        """From a file and from a pipe alike. Returns the messages."""
        write("a.hfl", coded)
        messages = self.messages("-df", "--recover", "--rm", "a.hfl", status=1)
        self.assertTrue(read("a") == expected, messages)
        self.assertTrue(read("a.hfl") == coded)
        piped = self.run_command("-d", "--recover", input=coded, status=1)
        self.assertTrue(piped.stdout == expected, piped.stderr)
        return messages


class Reports(DamageCase):
    def test_an_error_names_the_file_offset_and_the_content(self) -> None:
        start = self.starts[2]
        block = f"file offset {start}, content bytes {2 * BLOCK} to {3 * BLOCK - 1}"
        rest = f"file offset {start}, content from byte {2 * BLOCK} on"
        after = f"file offset {len(self.coded)}, content from byte {len(DATA)} on"
        for coded, place in ((flipped(self.coded, start + 99), f"checksum.*{block}"),
                             (overwritten(self.coded, start, b"\xff" * 4), f"corrupt.*{rest}"),
                             (self.coded[:start + 99], f"truncated.*{rest}"),
                             (self.coded + b"junk", f"trailing.*{after}")):
            write("a.hfl", coded)
            for source in ("a.hfl", "-"):
                self.fails(f".*: {place}", "-dc", source, input=coded)
        write("a.hfl", flipped(self.coded, start + 99))
        self.fails(f"a.hfl: .*{block}", "--range", f"{2 * BLOCK + 7}:1", "a.hfl")

    def test_testing_lists_every_damaged_range(self) -> None:
        coded = flipped(flipped(self.coded, self.starts[1] + 99), self.starts[6] + 99)
        coded = write("a.hfl", overwritten(coded, self.starts[3] - 5, b"\xff" * 20))
        for source in ("a.hfl", "-"):
            messages = self.messages("-t", source, input=coded, status=1)
            self.assertEqual(ranges_in(messages), [(BLOCK, 4 * BLOCK), (6 * BLOCK, len(DATA))])
            self.assertIn("2 damaged ranges; -d --recover", messages)

    def test_a_cut_file_serves_the_ranges_that_it_has(self) -> None:
        for coded in (self.coded[:self.starts[3] + 99], self.coded[:-1], flipped(self.coded, -9)):
            write("a.hfl", coded)
            self.assertEqual(self.output("--range", f"{BLOCK + 5}:{BLOCK}", "a.hfl"),
                             DATA[BLOCK + 5:][:BLOCK])
        write("a.hfl", self.coded[:self.starts[3] + 99])
        result = self.run_command("--range", "9:", "a.hfl", status=1)
        self.assertEqual(result.stdout, DATA[9:3 * BLOCK])
        self.assertIn(b"truncated", result.stderr)

    def test_a_cut_file_lists_what_it_has(self) -> None:
        coded = write("a.hfl", self.coded[:self.starts[4] - 1])
        for source in ("a.hfl", "-"):
            result = self.run_command("-l", source, input=coded, status=1)
            self.assertEqual(result.stdout.decode().splitlines()[1].split()[:4],
                             ["1", "3", str(self.starts[3]), str(3 * BLOCK)])
            self.assertIn(b"truncated", result.stderr)
        listed = self.run_command("-l", "--json", "a.hfl", status=1).stdout
        self.assertRegex(listed, rb'"content_size":1572864,.*"error":"a.hfl: truncated')


class Recovery(DamageCase):
    def test_an_intact_file_is_restored_and_kept(self) -> None:
        write("a.hfl", self.coded + self.compressed(b"") + self.compressed(b"end") + bytes(9))
        self.output("-d", "--recover", "--rm", "a.hfl")
        self.assertEqual((names(), read("a")), (["a", "a.hfl"], DATA + b"end"))

    def test_damaged_payloads_and_headers_with_and_without_the_end(self) -> None:
        for offset, new in ((999, b"four"), (0, bytes(10)), (0, b"\xff" * 10), (2, b"\x01"),
                            (4, b"\x01")):
            for blocks in ([0], [1, 3], [2, 3, 5]):
                coded = self.coded
                for block in blocks:
                    coded = overwritten(coded, self.starts[block] + offset, new)
                for size in (len(coded), self.starts[7]):
                    with self.subTest(new=new, blocks=blocks, size=size):
                        messages = self.recovered(coded[:size], without_blocks(DATA, *blocks))
                        listed = [start // BLOCK for first, end in ranges_in(messages)
                                  for start in range(first, end, BLOCK)]
                        self.assertEqual(listed, blocks)

    def test_the_last_block_is_zeros_if_the_end_tells_its_size(self) -> None:
        self.recovered(flipped(self.coded, self.starts[6] + 1), without_blocks(DATA, 6))
        messages = self.recovered(self.coded[:self.starts[6] + 99], DATA[:6 * BLOCK])
        self.assertIn(f"content from byte {6 * BLOCK} on", messages)

    def test_a_ruined_frame_header_or_end_loses_nothing(self) -> None:
        for coded in (overwritten(self.coded, 0, b"junk!!"), flipped(self.coded, 4),
                      overwritten(self.coded, 5, bytes([self.coded[5] | 4])),
                      flipped(self.coded, -9), self.coded[:-9]):
            self.assertIn("no content", self.recovered(coded, DATA))
        self.recovered(overwritten(self.coded, 0, bytes(4096)), without_blocks(DATA, 0))

    def test_bytes_that_were_cut_out_or_put_in(self) -> None:
        coded, starts = self.coded, self.starts
        self.recovered(coded[:starts[1]] + coded[starts[3]:], without_blocks(DATA, 1, 2))
        self.recovered(coded[:starts[1] + 9] + coded[starts[2] + 99:], without_blocks(DATA, 1, 2))
        self.recovered(coded[:99] + b"junk" * 99 + coded[99:], without_blocks(DATA, 0))
        self.recovered(coded[:starts[3]] + coded[starts[2]:], DATA)

    def test_joined_frames_keep_their_places(self) -> None:
        small = self.compressed(DATA[:5000])
        self.recovered(flipped(small, 99) + flipped(self.coded, 999) + small,
                       bytes(5000) + without_blocks(DATA, 0) + DATA[:5000])
        self.recovered(flipped(small, -1) + self.coded, DATA[:5000] + DATA)
        messages = self.recovered(overwritten(small + self.coded, len(small) - 99, bytes(999)),
                                  bytes(5000) + without_blocks(DATA, 0))
        self.assertIn("content may be out of place", messages)

    def test_a_frame_within_a_stored_block_is_not_taken_for_content(self) -> None:
        inner = self.compressed(b"x" * (3 * BLOCK) + os.urandom(3000))
        data = os.urandom(BLOCK + 99) + inner + os.urandom(3 * BLOCK)
        coded = self.compressed(data, "--model", "bytes", "-1")
        ends = block_ends(coded)
        self.assertIn(inner, coded)
        for size in (len(coded), ends[-1]):
            self.recovered(overwritten(coded, ends[0], b"\xff" * 10)[:size],
                           without_blocks(data, 1))

    def test_content_without_checksums_is_never_called_good(self) -> None:
        coded = self.compressed(DATA, "--no-check")
        messages = self.recovered(coded, DATA)
        self.assertIn("not verified", messages)
        self.assertEqual(ranges_in(messages), [(0, len(DATA))])
        self.recovered(overwritten(coded, block_ends(coded)[1], b"\xff" * 4),
                       without_blocks(DATA, 2))

    def test_nothing_to_recover_leaves_no_output(self) -> None:
        for coded, cause in ((DATA[:9999], "nothing can be recovered"),
                             (flipped(self.compressed(b"text"), 13), "nothing can be recovered"),
                             (self.compressed(b"text", "--format=pack"), "is a pack file")):
            write("a.hfl", coded)
            self.fails_cleanly(f"a.hfl: .*{cause}", "-d", "--recover", "a.hfl")

    def test_an_index_that_has_been_thinned_out(self) -> None:
        coded = (SOURCE_DIR / "tests/golden/valid/sparse-index.hfl").read_bytes()
        content = self.output("-d", input=coded)
        result = self.run_command("-d", "--recover", status=1,
                                  input=overwritten(coded, 1000, b"\xff" * 30))
        # It has a byte a block and no checksums, so only the index can place what follows.
        lost = re.sub(".*not verified.*", "", result.stderr.decode())
        self.assertEqual(ranges_in(lost), [(248, 249), (249, 256)])
        self.assertEqual(result.stdout, overwritten(content, 248, bytes(8)))
