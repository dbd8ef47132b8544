"""Threads on a large server, with slow readers and with idle inputs."""

import os
import select
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from command_case import (BLOCK, PATIENCE, TEMPORARY, CommandCase, names, needs_two_cores, read,
                          sample, write)

SERVER = {**os.environ, "LD_PRELOAD": os.environ["HUFFLANE_MANY_CORES"]}
DATA = sample(BLOCK)


def threads_of(process: "subprocess.Popen[bytes]") -> int:
    return len(os.listdir(f"/proc/{process.pid}/task"))


class Threads(CommandCase):
    def wait_until(self, condition: Callable[[], bool], what: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline, what)
            time.sleep(0.005)

    def test_a_slow_reader_gets_few(self) -> None:
        content = write("a", 60 * DATA)
        write("a.hfl", self.compressed(content))
        # Zeros, which are padding in a.hfl, make each input long enough for all 192 threads.
        for name in ("a", "a.hfl"):
            os.truncate(name, 200 * BLOCK)
        start = time.monotonic()
        coded = self.output("-c", "-T1", "a")
        # The reader must be slow beside the coder, which a sanitizer or a busy machine slows too.
        pause = max(0.02, 6 * (time.monotonic() - start) / 60)
        for arguments, expected in ((["-dc", "a.hfl"], content), (["-c", "a"], coded)):
            process = self.start("-T192", *arguments, stdout=subprocess.PIPE, env=SERVER)
            assert process.stdout
            front = b""
            # The first block must wait too, since a slow one decides on the threads by itself.
            select.select([process.stdout], [], [], PATIENCE)
            while len(front) < len(expected) * 3 // 4:
                time.sleep(pause)
                front += process.stdout.read(BLOCK)
            # Threads never end. The margin is for a busy machine, where blocks look slow.
            self.assertLess(threads_of(process), 64)
            self.assertTrue(front + process.stdout.read() == expected)
            self.finish(process)

    def test_no_more_start_than_there_are_blocks(self) -> None:
        write("a", 5 * DATA)
        write("b", b"text")
        # At level 9 blocks are so slow that only their number holds the threads back.
        for inputs, most in ((["b"], 1), (["a"], 5), (["a", "b"], 6)):
            with self.paused("rename", "-f9", *inputs, also=SERVER["LD_PRELOAD"]) as process:
                self.assertLessEqual(threads_of(process), most, inputs)
            self.finish(process)

    def test_a_file_is_finished_while_later_inputs_are_idle(self) -> None:
        write("a", 32 * DATA)
        fifos = [f"fifo{number}" for number in range(7)]
        for fifo in fifos:
            os.mkfifo(fifo)
        for _ in range(10):
            process = self.start("-T8", "a", *fifos, env=SERVER)
            self.wait_until(Path("a.hfl").exists, "the file waits for the FIFOs")
            process.terminate()
            process.wait(PATIENCE)
            os.remove("a.hfl")

    @needs_two_cores
    def test_a_stalled_write_to_a_file_holds_up_no_other(self) -> None:
        data = write("a", 3 * DATA)
        write("b.hfl", self.compressed(data))
        for arguments in (["a"], ["-d", "b.hfl"]):
            with tempfile.NamedTemporaryFile("a") as log:
                with self.paused(f"write {TEMPORARY}", "-T2", *arguments, log=log.fileno()) as run:
                    self.wait_until(lambda: read(log.name).count(f"write {TEMPORARY}".encode()) > 1,
                                    "later blocks wait for the first")
                self.finish(run)
        self.assertEqual(names(), ["a", "a.hfl", "b", "b.hfl"])
        self.assertEqual((read("a.hfl"), read("b")), (read("b.hfl"), data))

    def test_a_large_server_writes_the_same_bytes(self) -> None:
        data = write("a", b"".join(bytes(BLOCK // 3) + sample(BLOCK, seed) for seed in range(12)))
        for table in ("--table=adaptive", "--table=global"):
            self.output("-f", "-T192", "a", table, env=SERVER)
            self.assertEqual(read("a.hfl"), self.output("-c", "-T1", "a", table))
        self.output("-df", "-T192", "a.hfl", "-o", "b", env=SERVER)
        self.assertEqual(read("b"), data)
