"""Nothing is lost: how outputs appear, how runs fail, and when sources go."""

import errno
import os
import resource
import signal
import stat
import subprocess
from pathlib import Path

from command_case import (BLOCK, TEMPORARY, CommandCase, contents, flipped, names, needs,
                          needs_root, read, sample, with_faults, write)

DATA = sample(3 * BLOCK + 1000)
WRITE = f"write {TEMPORARY}"


def mode_of(name: str | Path) -> int:
    return stat.S_IMODE(os.lstat(name).st_mode)


class Replacement(CommandCase):
    def test_the_file_is_private_and_nameless_until_it_is_whole(self) -> None:
        write("a", DATA)
        with self.paused(WRITE, "a", skip=2, umask=0) as process:
            [temporary] = Path().glob(f"{TEMPORARY}*")
            self.assertEqual(mode_of(temporary), 0o600)
            self.assertEqual(names(), [temporary.name, "a"])
        self.finish(process)
        self.assertEqual(names(), ["a", "a.hfl"])

    def test_mode_and_times_are_set_before_the_rename_and_come_back(self) -> None:
        times = (1_000_000_000_123_456_789, 1_200_000_000_987_654_321)
        write("a", DATA)
        os.chmod("a", 0o751)
        os.utime("a", ns=times)
        with self.paused("rename", "--rm", "a") as process:
            [temporary] = Path().glob(f"{TEMPORARY}*")
            found = temporary.stat()
            self.assertEqual((found.st_atime_ns, found.st_mtime_ns), times)
            self.assertEqual(mode_of(temporary), 0o751)
        self.finish(process)
        self.output("-d", "a.hfl")
        self.assertEqual((mode_of("a"), os.stat("a").st_mtime_ns), (0o751, times[1]))

    @needs_root
    def test_the_owner_is_kept_where_allowed(self) -> None:
        write("a", b"text")
        os.chown("a", 1234, 5678)
        os.chmod("a", 0o6770)
        self.output("a")
        found = os.stat("a.hfl")
        self.assertEqual((found.st_uid, found.st_gid, mode_of("a.hfl")), (1234, 5678, 0o6770))
        self.output("-f", "a", env=with_faults(call="fchown", errno=errno.EPERM))
        self.assertEqual((os.stat("a.hfl").st_uid, mode_of("a.hfl")), (0, 0o700))

    def test_a_pipe_gives_the_mode_of_a_redirection(self) -> None:
        self.output("-o", "a.hfl", input=b"text", umask=0o027)
        self.assertEqual(mode_of("a.hfl"), 0o640)

    def test_a_file_that_appears_meanwhile_is_not_replaced(self) -> None:
        write("a", DATA)
        with self.paused(WRITE, "--rm", "a") as process:
            write("a.hfl", b"newcomer")
        self.assertIn("a.hfl: already exists", self.finish(process, 1))
        self.assertEqual(contents(), {"a": DATA, "a.hfl": b"newcomer"})

    def test_works_where_rename_has_no_flags(self) -> None:
        write("a", b"text")
        self.output("--rm", "a", env=with_faults(call="renameat2", errno=errno.EINVAL))
        self.assertEqual(contents(), {"a.hfl": self.compressed(b"text")})

    def test_a_fifo_is_written_and_otherwise_left_alone(self) -> None:
        write("a", DATA)
        os.mkfifo("a.hfl", 0o622)
        before = os.stat("a.hfl")
        self.fails("a.hfl: already exists", "a")
        for arguments in (["-f"], ["-o", "a.hfl"]):
            process = self.start("--rm", "a", *arguments)
            self.assertEqual(read("a.hfl"), self.compressed(DATA))
            self.finish(process)
        write("bad", self.compressed(DATA)[:-1])
        process = self.start("-df", "bad", "-o", "a.hfl")
        read("a.hfl")
        self.finish(process, 1)
        self.assertEqual(os.stat("a.hfl")[:2], before[:2])
        self.assertEqual(names(), ["a", "a.hfl", "bad"])

    def test_a_device_is_written_and_otherwise_left_alone(self) -> None:
        write("a", DATA)
        try:
            for name in ("null", "full"):
                os.mknod(name, stat.S_IFCHR | 0o600, os.stat(f"/dev/{name}").st_rdev)
                open(name, "wb").close()
        except PermissionError:
            self.skipTest("needs leave to make devices")
        self.output("-f", "--rm", "a", "-o", "null")
        self.fails("full: cannot write: No space", "-f", "--rm", "a", "-o", "full")
        self.assertEqual(names(), ["a", "full", "null"])
        self.assertEqual({os.stat(name).st_mode for name in ("null", "full")},
                         {stat.S_IFCHR | 0o600})

    def test_a_link_or_folder_in_the_way_stays(self) -> None:
        write("a", b"text")
        write("other", b"old")
        os.symlink("other", "a.hfl")
        self.fails_cleanly("a.hfl: exists and is a symbolic link", "-f", "a")
        self.output("-f", "a", "-o", "a.hfl")
        self.assertEqual((os.readlink("a.hfl"), read("other")), ("other", self.compressed(b"text")))
        os.mkdir("folder")
        self.fails_cleanly("folder: cannot be written", "-f", "a", "-o", "folder")

    def test_a_fifo_that_appears_meanwhile_stays(self) -> None:
        write("a", DATA)
        with self.paused(WRITE, "-f", "a") as process:
            os.mkfifo("a.hfl")
        self.assertIn("a.hfl: exists and is not a regular file", self.finish(process, 1))
        self.assertTrue(Path("a.hfl").is_fifo())


class FailedRuns(CommandCase):
    """Each run would overwrite an old destination and remove its source."""

    def setUp(self) -> None:
        super().setUp()
        self.before = {"a": write("a", DATA), "a.hfl": write("a.hfl", self.compressed(DATA[::-1]))}
        self.runs = {"a.hfl": ["-f", "--rm", "a"], "a": ["-df", "--rm", "a.hfl"]}

    def test_failed_calls(self) -> None:
        for call, skip, error, cause in (
                (WRITE, 2, errno.ENOSPC, "write: No space left on device"),
                (f"close {TEMPORARY}", 0, errno.EIO, "close: Input/output error"),
                (f"fsync {TEMPORARY}", 0, errno.EDQUOT, "sync: Disk quota exceeded"),
                ("renameat ", 0, errno.EACCES, "rename: Permission denied")):
            for output, arguments in self.runs.items():
                with self.subTest(call=call, output=output):
                    self.fails_cleanly(f"{output}: cannot {cause}", *arguments,
                                       env=with_faults(call=call, skip=skip, errno=error))

    def test_a_failed_read(self) -> None:
        for arguments in self.runs.values():
            self.fails_cleanly(f"{arguments[-1]}: cannot read: Input/output error", *arguments,
                               env=with_faults(call="pread a", skip=2, errno=errno.EIO))

    def test_a_file_size_limit(self) -> None:
        for output, arguments in self.runs.items():
            self.fails_cleanly(
                f"{output}: cannot write: File too large", *arguments,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (BLOCK, BLOCK)))

    def test_damaged_input(self) -> None:
        coded = self.before["a.hfl"]
        for damaged in (flipped(coded, len(coded) // 2), flipped(coded, -20), coded[:-1]):
            write("a.hfl", damaged)
            self.fails_cleanly("a.hfl: (checksum|corrupt|truncated)", *self.runs["a"])

    def test_signals(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            for arguments in self.runs.values():
                with self.paused(WRITE, *arguments, skip=2,
                                 preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as run:
                    self.assertEqual(len(names()), 3)
                    run.send_signal(number)
                    self.finish(run, -number)
                self.assertEqual(contents(), self.before)

    def test_a_signal_in_a_busy_batch(self) -> None:
        for number in range(300):
            write(f"tree/{number}", b"text")
        process = self.start("-rv", "--rm", "--no-sync", "tree", "--files-from", "-",
                             stdin=subprocess.PIPE)
        assert process.stderr
        process.stderr.readline()
        process.terminate()
        self.finish(process, -signal.SIGTERM)
        left = contents("tree")
        self.assertEqual({name.removesuffix(".hfl") for name in left}, set(map(str, range(300))))
        self.assertLessEqual(set(left.values()), {b"text", self.compressed(b"text")})

    def test_nohup_holds(self) -> None:
        with self.paused(WRITE, "-f", "a",
                         preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)) as run:
            run.send_signal(signal.SIGHUP)
        self.finish(run)
        self.assertEqual(self.output("-dc", "a.hfl"), DATA)

    def test_sigkill_leaves_nothing_partial_under_a_final_name(self) -> None:
        for arguments in (*self.runs.values(), ["a", "-o", "new"]):
            with self.paused(WRITE, *arguments, skip=2) as process:
                process.kill()
                self.finish(process, -signal.SIGKILL)
        self.assertEqual({name: data for name, data in contents().items()
                          if not name.startswith(TEMPORARY)}, self.before)
        self.assertIn("1 file compressed, 1 skipped", self.messages("-rf", "."))


class SameFile(CommandCase):
    def test_output_that_is_the_input_is_refused(self) -> None:
        write("a", DATA)
        os.link("a", "hard")
        os.symlink("a", "soft")
        for output in ("a", "./a", os.path.abspath("a"), "hard", "soft"):
            self.fails_cleanly(".*: input and output are the same", "-f", "--rm", "a", "-o", output)
        self.fails_cleanly("a: input and output are the same", "-f", "soft", "-o", "a")
        with open("a", "rb") as source, open("a", "ab") as end:
            self.fails_cleanly("a: input and output are the same", "-fo", "a", stdin=source)
            self.fails_cleanly(r"\(stdout\): input and output", "-cf", "a", stdout=end)
        os.link("a", "a.hfl")
        self.fails_cleanly("a.hfl: input and output are the same", "-f", "--rm", "a")

    def test_output_that_is_the_table_or_a_sample_is_refused(self) -> None:
        write("a", DATA)
        self.output("-q", "--train", "a", "-o", "table")
        self.fails_cleanly("table: input and output", "-f", "-D", "table", "a", "-o", "./table")
        self.fails_cleanly("a: input and output", "-f", "--train", "a", "-o", "a")

    def test_several_inputs_with_one_output_are_refused(self) -> None:
        write("tree/a", b"text")
        write("tree/b", b"text")
        for inputs in (["tree/a", "tree/b"], ["-r", "tree"], ["--files-from", "-"]):
            self.fails_cleanly("several inputs", "-f", "--rm", "-o", "out", *inputs, status=2)


class Removal(CommandCase):
    def durable_steps(self, *arguments: str) -> list[str]:
        return [f"{call[:6]} {name[:len(TEMPORARY)]}" for call, name, _ in self.calls(*arguments)
                if call.startswith(("fsync", "rename", "unlink"))]

    def test_file_and_folder_are_synced_first(self) -> None:
        write("in/a", b"text")
        self.assertEqual(self.durable_steps("--rm", "in/a"),
                         [f"fsync {TEMPORARY}", "rename a.hfl", "fsync in", "unlink a"])
        self.assertEqual(self.durable_steps("-d", "--rm", "--no-sync", "in/a.hfl"),
                         ["rename a", "unlink a.hfl"])

    def test_new_folders_are_synced_too(self) -> None:
        write("in/a", b"text")
        os.mkdir("out")
        self.assertEqual(self.durable_steps("--rm", "in/a", "--output-dir", "out")[0], "fsync out")

    def test_a_folder_that_cannot_be_synced_keeps_the_source(self) -> None:
        write("in/a", b"text")
        self.fails("in/a.hfl: cannot sync its folder", "--rm", "in/a",
                   env=with_faults(call="fsync in", errno=errno.EIO))
        self.assertEqual(read("in/a"), b"text")

    @needs("setpriv")
    def test_a_folder_that_cannot_be_read_is_found_out_first(self) -> None:
        before = {"a": write("in/a", b"text"), "a.hfl": write("in/a.hfl", b"old")}
        os.chmod("in", 0o300)
        plain_user = "setpriv --inh-caps=-all --bounding-set=-all" if os.geteuid() == 0 else ""
        messages = self.shell(f"! {plain_user} hufflane -f --rm in/a 2>&1")
        os.chmod("in", 0o700)
        self.assertIn(b"in/a.hfl: cannot open its folder to sync it: Permission denied", messages)
        self.assertEqual(contents("in"), before)

    def test_not_without_a_whole_output_file(self) -> None:
        write("a.hfl", self.compressed(DATA))
        for arguments in ("-t", "-l", "-c", "-dc", "-d -o -", "--range 0:", "--range 0: -o part"):
            self.output("--rm", "a.hfl", *arguments.split())
            self.assertIn("a.hfl", names(), arguments)

    def test_not_with_input_left_unread(self) -> None:
        write("a.hfl", self.compressed(DATA) + b"more")
        self.fails_cleanly("a.hfl: trailing data", "-d", "--rm", "a.hfl")

    def test_not_if_the_source_was_written_to(self) -> None:
        for moment in (WRITE, "fsync"):
            write("a", DATA)
            os.utime("a", (1, 1))
            with self.paused(moment, "-f", "--rm", "a") as process, open("a", "r+b", 0) as source:
                source.write(b"changed")
            self.assertIn("a: not removed: it changed", self.finish(process))
            self.assertEqual(read("a"), b"changed" + DATA[7:])

    def test_not_if_the_source_was_replaced(self) -> None:
        write("a", DATA)
        with self.paused(WRITE, "--rm", "a") as process:
            os.rename("a", "rotated")
            write("a", b"new log")
        self.assertIn("a: not removed: it changed", self.finish(process))
        self.assertEqual(read("a"), b"new log")
