"""The golden files, flipped bits and a cap on memory, through the command."""

import os
import resource
import unittest
from collections.abc import Iterator

from command_case import HUFFLANE, SOURCE_DIR, CommandCase, names, read, write

GOLDEN = SOURCE_DIR / "tests/golden"
CAP = 512 << 20
# What the message says for each status of the manifest.
CAUSES = {4: "truncated|empty", 5: "corrupt", 6: "checksum", 7: "version", 8: "not in .*format",
          9: "trailing", 10: "table", 11: "table"}


def golden_frames() -> Iterator[tuple[str, list[str], int, int]]:
    """Path, arguments that give its table, status, and size of the content before any fault."""
    for line in (GOLDEN / "manifest.txt").read_text().splitlines()[1:]:
        name, table, status, size, _ = line.split()
        if name.endswith(".hfl"):
            arguments = [] if table == "-" else ["-D", str(GOLDEN / table)]
            yield str(GOLDEN / name), arguments, int(status), int(size)


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


def with_bit_flipped(data: bytes, bit: int) -> bytes:
    damaged = bytearray(data)
    damaged[bit // 8] ^= 1 << bit % 8
    return bytes(damaged)


class FlippedBits(CommandCase):
    # Three blocks, which end at these offsets, and an index.
    coded = (GOLDEN / "valid/index.hfl").read_bytes()
    blocks = {16: b"z" * 200, 28: b"hello", 38: b"z" * 200}

    def test_each_is_found_and_leaves_no_output(self) -> None:
        self.assertEqual(self.output("-d", input=self.coded), b"".join(self.blocks.values()))
        for bit in range(8 * len(self.coded)):
            write(f"{bit}.hfl", with_bit_flipped(self.coded, bit))
        inputs = names()
        messages = self.messages("-d", "--rm", *inputs, status=1)
        self.assertEqual([name for name in inputs if f"hufflane: {name}: " not in messages], [])
        self.assertEqual(names(), inputs)

    def test_only_the_blocks_before_it_reach_a_pipe(self) -> None:
        for place in range(max(self.blocks) + 4):
            damaged = with_bit_flipped(self.coded, 8 * place + place % 8)
            good = b"".join(content for end, content in self.blocks.items() if end <= place)
            self.assertEqual(self.run_command("-d", input=damaged, status=1).stdout, good, place)


@unittest.skipIf(b"__asan_init" in read(HUFFLANE), "AddressSanitizer reserves terabytes")
class UnderACap(CommandCase):
    def test_each_golden_file_gives_its_content_or_its_error(self) -> None:
        for path, table, status, size in golden_frames():
            with self.subTest(path):
                result = self.run_command("-dc", *table, path, status=min(status, 1),
                                          preexec_fn=cap)
                self.assertEqual(len(result.stdout), size)
                cause = result.stderr.decode().replace(path, "")
                self.assertRegex(cause, CAUSES[status] if status else "^$")

    def test_giant_claims_fail_however_they_are_read(self) -> None:
        giants = [path for path, *_ in golden_frames() if "/giant-" in path]
        self.assertGreater(len(giants), 5)
        for path in giants:
            with self.subTest(path):
                self.fails(".*corrupt", "-t", "-T2", input=read(path), preexec_fn=cap)
                self.fails(".*corrupt", "-dc", "--range", "0:1000", path, preexec_fn=cap)
                self.fails_cleanly(".*corrupt", "-d", "-o", "out", path, preexec_fn=cap)

    def test_a_pack_file_that_claims_4_gib(self) -> None:
        write("a.z", b"\x1f\x1e\xff\xff\xff\xff\x01\x00a\x01")
        self.fails_cleanly("a.z: .*corrupt", "-d", "a.z", preexec_fn=cap)

    def test_a_content_of_twice_the_cap(self) -> None:
        block = (GOLDEN / "valid/largest-block.hfl").read_bytes()
        write("a.hfl", block * (2 * CAP >> 19))
        self.output("-t", "-T2", "a.hfl", preexec_fn=cap)
        self.assertEqual(self.listing("a.hfl")["content_size"], 2 * CAP)

    def test_a_large_server_starts_only_the_threads_that_fit(self) -> None:
        write("a.hfl", (GOLDEN / "valid/largest-block.hfl").read_bytes() * 4000 + b"junk")
        server = {**os.environ, "LD_PRELOAD": os.environ["HUFFLANE_MANY_CORES"]}
        self.fails(".*trailing", "-t", "-T192", "a.hfl", preexec_fn=cap, env=server)
