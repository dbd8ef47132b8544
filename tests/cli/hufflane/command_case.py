"""What the tests of the command share. Each test runs in a new, empty working folder."""

import contextlib
import json
import os
import random
import shutil
import socket
import struct
import subprocess
import tempfile
import unittest
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Optional, TypeVar

HUFFLANE = os.environ["HUFFLANE"]
SOURCE_DIR = Path(__file__).resolve().parents[3]
BLOCK = 512 * 1024
# Only a hang takes this long.
PATIENCE = 120
TEMPORARY = ".hufflane-"

Decorated = TypeVar("Decorated", bound=Callable[..., object])


def sample(size: int, seed: int = 1) -> bytes:
    """Skewed bytes, which shrink to about half."""
    skew = bytes(97 + (value ** 3 >> 19) for value in range(256))
    return random.Random(seed).randbytes(size).translate(skew)


def write(name: str, data: bytes) -> bytes:
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(data)
    return data


def read(name: str) -> bytes:
    return Path(name).read_bytes()


def names(folder: str = ".") -> list[str]:
    """All below the folder but folders, hidden files too."""
    return sorted(str(path.relative_to(folder)) for path in Path(folder).rglob("*")
                  if path.is_symlink() or not path.is_dir())


def contents(folder: str = ".") -> dict[str, bytes]:
    return {name: read(f"{folder}/{name}") for name in names(folder)}


def flipped(data: bytes, position: int) -> bytes:
    damaged = bytearray(data)
    damaged[position] ^= 1
    return bytes(damaged)


def block_ends(frame: bytes) -> list[int]:
    """From the index of a frame of under 1 GB, whose trailer has at most five bytes."""
    trailer = next(size for size in range(1, 6) if frame[-size] < 0x80)
    [count] = struct.unpack_from("<I", frame, -trailer - 8)
    entries = frame[-trailer - 12 - 16 * count:-trailer - 12]
    return [offset for _, offset in struct.iter_unpack("<QQ", entries)]


def with_faults(**settings: object) -> dict[str, str]:
    """An environment that preloads faults.cc, which explains the settings."""
    return {**os.environ, "LD_PRELOAD": os.environ["HUFFLANE_FAULTS"],
            **{f"FAULT_{key.upper()}": str(value) for key, value in settings.items()}}


def needs(*programs: str) -> Callable[[Decorated], Decorated]:
    return unittest.skipUnless(all(map(shutil.which, programs)), f"needs {', '.join(programs)}")


needs_two_cores = unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "needs two cores")
needs_root = unittest.skipIf(os.geteuid() != 0, "needs root")


class CommandCase(unittest.TestCase):
    parent_folder: Optional[str] = None

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory(dir=self.parent_folder)
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        self.addCleanup(os.umask, os.umask(0o022))
        os.chdir(folder.name)

    def run_command(self, *arguments: str, status: int = 0,
                    **options: Any) -> "subprocess.CompletedProcess[bytes]":
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        options.setdefault("stdout", subprocess.PIPE)
        options.setdefault("stderr", subprocess.PIPE)
        result = subprocess.run([HUFFLANE, *arguments], timeout=PATIENCE, **options)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def output(self, *arguments: str, **options: Any) -> bytes:
        """Of a run that succeeds in silence."""
        result = self.run_command(*arguments, **options)
        self.assertEqual(result.stderr, b"")
        return result.stdout

    def messages(self, *arguments: str, **options: Any) -> str:
        return self.run_command(*arguments, **options).stderr.decode()

    def fails(self, pattern: str, *arguments: str, status: int = 1, **options: Any) -> None:
        self.assertRegex(self.messages(*arguments, status=status, **options),
                         f"(?m)^hufflane: {pattern}")

    def fails_cleanly(self, pattern: str, *arguments: str, **options: Any) -> None:
        before = contents()
        self.fails(pattern, *arguments, **options)
        self.assertEqual(names(), list(before))
        self.assertTrue(contents() == before, "a file has changed")

    def compressed(self, data: bytes, *arguments: str) -> bytes:
        return self.output(*arguments, input=data)

    def listing(self, name: str) -> Any:
        return json.loads(self.output("-l", "--json", name))[0]

    def shell(self, script: str) -> bytes:
        path = f"{Path(HUFFLANE).parent}:{os.environ['PATH']}"
        result = subprocess.run(["bash", "-eo", "pipefail", "-c", script], capture_output=True,
                                stdin=subprocess.DEVNULL, timeout=PATIENCE,
                                env={**os.environ, "PATH": path})
        self.assertEqual(result.returncode, 0, result.stderr)
        return result.stdout

    def start(self, *arguments: str, **options: Any) -> "subprocess.Popen[bytes]":
        options.setdefault("stdin", subprocess.DEVNULL)
        options.setdefault("stderr", subprocess.PIPE)
        process = subprocess.Popen([HUFFLANE, *arguments], **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def finish(self, process: "subprocess.Popen[bytes]", status: int = 0) -> str:
        """Returns its messages."""
        process.wait(PATIENCE)
        messages = process.stderr.read().decode() if process.stderr else ""
        self.assertEqual(process.returncode, status, messages)
        return messages

    @contextlib.contextmanager
    def paused(self, call: str, *arguments: str, skip: int = 0, log: int = 0, also: str = "",
               **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
        """Holds the command just before a call, for as long as the block lasts.

        `also` is another library to preload.
        """
        ours, theirs = socket.socketpair()
        with ours:
            with theirs:
                faults = with_faults(call=call, skip=skip, gate=theirs.fileno(), log=log)
                faults["LD_PRELOAD"] += f" {also}"
                process = self.start(*arguments, env=faults,
                                     pass_fds={theirs.fileno(), log} - {0}, **options)
            ours.settimeout(PATIENCE)
            self.assertTrue(ours.recv(1), f"it never came to {call}")
            yield process

    def calls(self, *arguments: str) -> list[list[str]]:
        """Name, base file name and size of each file call of a run."""
        with tempfile.TemporaryFile("a+") as log:
            self.run_command(*arguments, env=with_faults(log=log.fileno()), pass_fds=[log.fileno()])
            log.seek(0)
            return [line.replace(" (deleted)", "").split() for line in log]
