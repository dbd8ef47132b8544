"""Damaged files: where errors say the damage is, what -t lists, and what --recover keeps."""

import errno
import io
import os
import random
import re
import tarfile

from command_case import (BLOCK, SOURCE_DIR, CommandCase, block_ends, flipped, names, read, sample,
                          with_faults, write)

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


def doubted_from(messages: str) -> list[int]:
    return list(map(int, re.findall(r"may be out of place .*content from byte (\d+) on", messages)))


def noise(size: int, seed: int) -> bytes:
    return random.Random(seed).randbytes(size)


class DamageCase(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.coded = self.compressed(DATA)
        self.starts = [6, *block_ends(self.coded)]

    def recovered(self, coded: bytes, expected: bytes, *options: str) -> str:
        """From a file and from a pipe alike. Returns the messages."""
        write("a.hfl", coded)
        messages = self.messages("-df", "--recover", "--rm", "a.hfl", *options, status=1)
        self.assertTrue(read("a") == expected, messages)
        self.assertTrue(read("a.hfl") == coded)
        piped = self.run_command("-d", "--recover", *options, input=coded, status=1)
        self.assertTrue(piped.stdout == expected, piped.stderr)
        self.assertEqual(piped.stderr.decode().replace("(stdin)", "a.hfl"), messages)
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
                        if size == len(coded) or blocks != [2, 3, 5]:
                            self.assertEqual(doubted_from(messages), [])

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
            self.assertEqual(self.run_command("-d", "--recover", input=coded, status=1).stdout, b"")

    def test_the_last_message_counts_what_was_written(self) -> None:
        holed = overwritten(self.coded, self.starts[2] - 99, bytes(4096))
        for coded, expected, summary in (
                (self.coded[:-1], DATA,
                 f"1 damaged range; wrote {len(DATA)} bytes: {len(DATA)} verified"),
                (holed, without_blocks(DATA, 1, 2),
                 f"1 damaged range; wrote {len(DATA)} bytes: {len(DATA) - 2 * BLOCK} verified, "
                 f"{2 * BLOCK} as zeros"),
                (holed[:self.starts[6] + 99], without_blocks(DATA, 1, 2)[:6 * BLOCK],
                 f"2 damaged ranges and 1 unverified range; wrote {6 * BLOCK} bytes: {BLOCK} "
                 f"verified, {3 * BLOCK} not verified, {2 * BLOCK} as zeros; whatever followed is "
                 "missing")):
            self.assertEqual(self.recovered(coded, expected).splitlines()[-1],
                             f"hufflane: a.hfl: {summary}")

    def test_an_index_that_has_been_thinned_out(self) -> None:
        coded = (SOURCE_DIR / "tests/golden/valid/sparse-index.hfl").read_bytes()
        content = self.output("-d", input=coded)
        result = self.run_command("-d", "--recover", status=1,
                                  input=overwritten(coded, 1000, b"\xff" * 30))
        # It has a byte a block and no checksums, so only the index can place what follows.
        lost = re.sub(".*not verified.*", "", result.stderr.decode())
        self.assertEqual(ranges_in(lost), [(248, 249), (249, 256)])
        self.assertEqual(result.stdout, overwritten(content, 248, bytes(8)))


class Places(DamageCase):
    """Where a block that verifies may yet belong elsewhere."""

    def test_damage_at_a_join(self) -> None:
        shards = [sample(16 * BLOCK, seed) for seed in range(3)]
        frames = [self.compressed(shard) for shard in shards]
        coded, content, join = b"".join(frames), b"".join(shards), len(frames[0])
        for start, size, blocks in ((join - 1, 2, range(0)), (join - 2048, 4096, range(15, 17))):
            messages = self.recovered(overwritten(coded, start, bytes(size)),
                                      without_blocks(content, *blocks))
            self.assertEqual(ranges_in(messages), [(i * BLOCK, (i + 1) * BLOCK) for i in blocks])
            self.assertNotIn("not verified", messages)

    def test_a_zeroed_frame_is_listed_though_its_size_is_unknown(self) -> None:
        small = self.compressed(DATA[:3000])
        messages = self.recovered(self.coded + bytes(len(small)) + small, DATA + DATA[:3000])
        self.assertEqual(doubted_from(messages), [len(DATA)])

    def test_a_first_sector_can_hide_a_frame(self) -> None:
        coded = overwritten(self.compressed(DATA[:3000]) + self.coded, 0, bytes(4096))
        for size, kept in ((len(coded), len(DATA)), (len(coded) - 200, 6 * BLOCK)):
            messages = self.recovered(coded[:size], without_blocks(DATA, 0)[:kept])
            self.assertEqual(doubted_from(messages), [0])
            self.assertIn(" 0 verified", messages)

    def test_the_blocks_of_an_archived_file_are_not_ours(self) -> None:
        # Its blocks are short enough to lie whole in ours, which its noise keeps stored.
        inner = self.compressed(b"".join(noise(BLOCK // 4, seed) + bytes(3 * BLOCK // 4)
                                         for seed in range(20)))
        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w") as tar:
            member = tarfile.TarInfo("inner.hfl")
            member.size = len(inner)
            tar.addfile(member, io.BytesIO(inner))
        data = archive.getvalue()
        coded = self.compressed(data, "--model", "bytes")
        self.assertIn(inner[block_ends(inner)[3]:block_ends(inner)[4]], coded)
        messages = self.recovered(coded[:1_000_000], data[:BLOCK])
        self.assertIn(f"content from byte {BLOCK} on", messages)
        messages = self.recovered(overwritten(coded, block_ends(coded)[0] - 999, bytes(4096)),
                                  without_blocks(data, 0, 1))
        self.assertNotIn("not verified", messages)

    def test_a_block_from_an_older_version_puts_its_frame_in_doubt(self) -> None:
        new, old = noise(4 * BLOCK, 1), noise(4 * BLOCK, 2)
        ends = block_ends(self.compressed(new))
        coded = overwritten(self.compressed(new), ends[0], self.compressed(old)[ends[0]:ends[1]])
        mixed = overwritten(new, BLOCK, old[BLOCK:2 * BLOCK])
        cases: list[tuple[bytes, bytes, list[tuple[int, int]]]] = [
            (coded, mixed, []),
            (flipped(coded, ends[2] + 99), without_blocks(mixed, 3), [(3 * BLOCK, 4 * BLOCK)])]
        for coded, mixed, lost in cases:
            messages = self.recovered(coded + self.coded, mixed + DATA)
            self.assertEqual(ranges_in(messages), [(0, 4 * BLOCK), *lost])
            self.assertIn(f" {len(DATA)} verified", messages)
            self.assertEqual(ranges_in(self.messages("-t", "a.hfl", status=1)), ranges_in(messages))


class BadSectors(DamageCase):
    def recovered_without(self, *offsets: int) -> str:
        sectors = ",".join(str(offset // 512 * 512) for offset in offsets)
        return self.messages("-df", "--recover", "a.hfl", status=1,
                             env=with_faults(sectors=sectors))

    def test_only_their_blocks_are_lost(self) -> None:
        write("a.hfl", self.coded)
        messages = self.recovered_without(0, self.starts[3] + 9999, self.starts[3] + 10511)
        self.assertTrue(read("a") == without_blocks(DATA, 0, 3))
        self.assertEqual(ranges_in(messages), [(0, BLOCK), (3 * BLOCK, 4 * BLOCK)])
        self.assertEqual(messages.count("cannot read: Input/output error"), 2)

    def test_without_checksums_the_block_is_written_and_named(self) -> None:
        data = noise(3 * BLOCK, 1)
        write("a.hfl", self.compressed(data, "--no-check"))
        self.assertRegex(self.recovered_without(BLOCK + 9999),
                         f"cannot read.*content bytes {BLOCK} to {2 * BLOCK - 1}")
        self.assertTrue(without_blocks(read("a"), 1) == without_blocks(data, 1))

    def test_an_unreadable_last_frame_is_not_taken_for_padding(self) -> None:
        size = next(size for size in range(400, 512) if len(self.compressed(noise(size, 1))) == 512)
        write("a.hfl", self.compressed(noise(size, 1)) * 2)
        self.assertRegex(self.recovered_without(512), f"cannot read.*content from byte {size} on")
        self.assertEqual(read("a"), noise(size, 1))

    def test_a_disk_that_dies_leaves_what_it_gave(self) -> None:
        write("a.hfl", self.coded)
        self.fails("a.hfl: cannot read", "-d", "--recover", "a.hfl",
                   env=with_faults(call="pread a", skip=6, errno=errno.EIO))
        self.assertTrue(len(read("a")) >= BLOCK and DATA.startswith(read("a")))


class TableIds(DamageCase):
    def setUp(self) -> None:
        super().setUp()
        write("sample", DATA[:9999])
        write("other", DATA[:9999].upper())
        self.messages("--train", "sample", "-o", "right")
        self.messages("--train", "other", "-o", "wrong")
        # Only the last block is short enough to gain from the table.
        self.data = DATA[:BLOCK + 60]
        self.coded = self.compressed(self.data, "-D", "right")

    def test_a_flipped_bit_loses_nothing(self) -> None:
        for at in range(6, 10):
            messages = self.recovered(flipped(self.coded, at), self.data, "-D", "right")
            self.assertRegex(messages, "table id is damaged .*no content")
            self.assertIn(f" {BLOCK + 60} verified", messages)

    def test_a_wiped_id_leaves_the_blocks_that_need_the_table_unverified(self) -> None:
        for start in (0, 6):
            coded = overwritten(self.coded, start, bytes(10 - start))
            messages = self.recovered(coded, self.data, "-D", "right")
            self.assertEqual(ranges_in(messages), [(BLOCK, BLOCK + 60)])
            self.assertIn("60 not verified", messages)

    def test_without_the_right_table_only_the_blocks_that_need_it_are_lost(self) -> None:
        for options, cause in (("", "missing table"), ("-D wrong", "wrong table")):
            messages = self.recovered(self.coded, without_blocks(self.data, 1), *options.split())
            self.assertRegex(messages, f"{cause}.*content bytes {BLOCK} to {BLOCK + 59}")
