"""Inputs that are cut, damaged, padded, slow, changing or huge."""

import os
import signal
import subprocess
import time
from pathlib import Path

from command_case import (BLOCK, TEMPORARY, CommandCase, block_ends, flipped, names, read, sample,
                          write)

DATA = sample(4 * BLOCK + 1000)


class Endings(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.coded = self.compressed(DATA)

    def refuses(self, coded: bytes, cause: str) -> None:
        write("a.hfl", coded)
        for action in ("-d", "-t", "-l"):
            self.fails_cleanly(f"a.hfl: {cause}", action, "a.hfl")
        self.fails(rf"\(stdin\): {cause}", "-d", input=coded)

    def test_zero_padding_is_accepted(self) -> None:
        for padding in (1, 100_000):
            padded = write("a.hfl", self.coded + bytes(padding))
            self.assertEqual(self.output("-d", input=padded), DATA)
            self.assertEqual(self.output("--range", "9:9", "a.hfl"), DATA[9:18])
            self.output("-df", "--rm", "a.hfl")
            self.assertEqual((names(), read("a")), (["a"], DATA))

    def test_other_trailing_bytes_are_not(self) -> None:
        for tail in (b"x", bytes(20_000) + b"x", b"\0" + self.coded):
            self.refuses(self.coded + tail, "trailing data")

    def test_a_cut_at_a_block_boundary_is_an_error(self) -> None:
        ends = block_ends(self.coded)
        self.assertEqual(len(ends), 5)
        for size in (2, 6, ends[0], ends[-1], ends[1] + 100):
            self.refuses(self.coded[:size], "truncated")

    def test_an_empty_file_is_an_error(self) -> None:
        self.refuses(b"", "is empty")

    def test_only_verified_blocks_are_written(self) -> None:
        for block, end in enumerate(block_ends(self.coded)):
            damaged = write("a.hfl", flipped(self.coded, end - 1))
            for threads in ("-T1", "-T4"):
                for source in ("a.hfl", "-"):
                    result = self.run_command("-dc", threads, source, input=damaged, status=1)
                    self.assertEqual(result.stdout, DATA[:block * BLOCK])


class Pipes(CommandCase):
    def test_a_file_and_a_pipe_give_the_same_bytes_on_any_threads(self) -> None:
        for size in (0, BLOCK, len(DATA)):
            data = write("a", DATA[:size])
            results = {self.output("-c", threads, source, input=data)
                       for threads in ("-T1", "-T2", "-T7") for source in ("a", "-")}
            self.assertEqual(len(results), 1)

    def test_short_reads(self) -> None:
        data = DATA[:BLOCK + 50]
        coded = self.compressed(data)
        for direction, source, expected in (("-z", data, coded), ("-d", coded, data)):
            process = self.start(direction, "-fo", "out", stdin=subprocess.PIPE, bufsize=0)
            assert process.stdin
            cuts = [*range(24), *range(len(source) - 120, len(source) + 1, 3)]
            for start, end in zip(cuts, cuts[1:]):
                process.stdin.write(source[start:end])
                time.sleep(0.002)
            process.stdin.close()
            self.finish(process)
            self.assertEqual(read("out"), expected)

    def test_pipes_that_do_not_block(self) -> None:
        write("a", DATA)
        source, sink = os.pipe2(os.O_NONBLOCK)
        restorer = self.start("-do", "out", stdin=source)
        compressor = self.start("-c", "a", stdout=sink)
        os.close(source)
        os.close(sink)
        self.finish(compressor)
        self.finish(restorer)
        self.assertEqual(read("out"), DATA)

    def test_a_reader_that_closes_early(self) -> None:
        write("a", 3 * DATA)
        self.output("a")
        for arguments in (["-c", "a", "a"], ["-dc", "a.hfl", "a.hfl"]):
            # Python ignores SIGPIPE, and without restore_signals so does the command.
            for by_signal in (True, False):
                process = self.start(*arguments, stdout=subprocess.PIPE, restore_signals=by_signal)
                assert process.stdout
                process.stdout.read(10)
                process.stdout.close()
                messages = self.finish(process, -signal.SIGPIPE if by_signal else 1)
                self.assertEqual(messages.count("cannot write: Broken pipe"), 0 if by_signal else 1)

    def test_an_error_does_not_wait_for_a_silent_writer(self) -> None:
        coded = self.compressed(DATA)
        process = self.start("-t", stdin=subprocess.PIPE)
        assert process.stdin
        process.stdin.write(flipped(coded, 999)[:block_ends(coded)[0]])
        process.stdin.flush()
        self.assertIn("checksum mismatch", self.finish(process, 1))

    def test_closed_standard_streams(self) -> None:
        write("a", DATA)
        self.shell("hufflane -v a <&- >&- 2>&-; ! hufflane -c a >&-")
        self.assertEqual(read("a.hfl"), self.compressed(DATA))


class ChangingFiles(CommandCase):
    def test_a_file_that_grows_or_shrinks_is_an_error_and_stays(self) -> None:
        for name, data, direction in (("a", DATA, "-z"), ("b.hfl", self.compressed(DATA), "-d")):
            for size in (0, len(data) // 2, len(data) + 1):
                write(name, data)
                with self.paused(f"write {TEMPORARY}", direction, "-T2", "--rm", name) as process:
                    os.truncate(name, size)
                self.assertRegex(self.finish(process, 1), f"{name}: (changed size|truncated)")
                self.assertEqual(names(), [name])
            os.remove(name)

    def test_standard_input_is_read_to_wherever_it_ends(self) -> None:
        for threads in ("-T1", "-T2"):
            for later in (DATA + b"more", DATA + DATA, DATA[:-999]):
                write("log", DATA)
                with open("log", "rb", buffering=0) as source:
                    run = self.paused("pread log", threads, "-fo", "out", stdin=source)
                    with run as process, open("log", "r+b") as log:
                        log.write(later)
                        log.truncate()
                    self.assertEqual(self.finish(process), "")
                    restored = self.output("-dc", "out")
                    self.assertEqual(source.tell(), len(restored))
                # A second thread may come to the end before the change is complete.
                shorter, longer = sorted((later, later if threads == "-T1" else DATA), key=len)
                self.assertTrue(restored.startswith(shorter) and longer.startswith(restored))

    def test_standard_input_that_is_read_twice_may_grow_too(self) -> None:
        for flags in ("--table=global", "--format=pack"):
            write("log", DATA)
            with open("log", "rb") as source:
                with self.paused(f"write {TEMPORARY}", flags, "-fo", "out", stdin=source) as run:
                    with open("log", "ab") as log:
                        log.write(b"\0new")
            self.assertEqual(self.finish(run), "")
            self.assertEqual(self.output("-dc", "out"), DATA)


class HugeFiles(CommandCase):
    # There, reading a hole fills no cache.
    parent_folder = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None

    def test_over_4_gib_in_bounded_memory(self) -> None:
        marks = {offset: sample(4096, offset) for offset in (0, 2**32 - 2000, 2**32 + 3 * BLOCK)}
        size = max(marks) + 4096
        with open("a", "wb") as sparse:
            for offset, mark in marks.items():
                os.pwrite(sparse.fileno(), mark, offset)
        self.fails("a: is too large for the pack format", "--format", "pack", "a")

        for arguments in (["-z", "a"], ["-d", "a.hfl"]):
            with self.paused("rename", "-T2", "--rm", *arguments) as process:
                status = Path(f"/proc/{process.pid}/status").read_text().split()
                self.assertLess(int(status[status.index("VmHWM:") + 1]), 48 * 1024)
            self.finish(process)
            if names() == ["a.hfl"]:
                self.assertEqual(self.listing("a.hfl")["content_size"], size)
                for offset, mark in marks.items():
                    self.assertEqual(self.output("--range", f"{offset}:4k", "a.hfl"), mark)

        self.assertEqual(os.stat("a").st_size, size)
        self.assertLess(os.stat("a").st_blocks * 512, 16 * BLOCK)
        with open("a", "rb") as restored:
            for offset, mark in marks.items():
                self.assertEqual(os.pread(restored.fileno(), 4096, offset), mark)
