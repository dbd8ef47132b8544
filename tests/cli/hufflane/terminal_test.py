"""What a person at a terminal meets: refusals, the progress bar, help, manual and completion."""

import contextlib
import os
import re
import shlex
import time
import tty

from command_case import BLOCK, SOURCE_DIR, TEMPORARY, CommandCase, needs, sample, write

MANUAL = SOURCE_DIR / "cli/hufflane/hufflane.1"
COMPLETION = SOURCE_DIR / "cli/hufflane/hufflane.bash"


class Terminal(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.screen, self.terminal = os.openpty()
        self.addCleanup(os.close, self.screen)
        tty.setraw(self.terminal)
        os.environ["TERM"] = "xterm"

    def shown(self) -> bytes:
        os.close(self.terminal)
        text = b""
        with contextlib.suppress(OSError):
            while piece := os.read(self.screen, 4096):
                text += piece
        return text

    def slow_run(self, *arguments: str) -> bytes:
        """Lasts longer than the bar waits before it appears."""
        write("slow\x1b", sample(4 * BLOCK))
        # A second thread would go on meanwhile.
        with self.paused(f"write {TEMPORARY}", "-T1", "slow\x1b", *arguments, skip=1,
                         stderr=self.terminal) as process:
            time.sleep(0.4)
        self.finish(process)
        return self.shown()

    def test_compressed_data_needs_force(self) -> None:
        write("a", b"text")
        refusal = r"\(stdout\): will not write compressed data to a terminal"
        self.fails(refusal, "-c", "a", stdout=self.terminal)
        self.fails(refusal, stdin=self.terminal, stdout=self.terminal)
        self.fails(r"\(stdin\): will not read compressed data", "-d", stdin=self.terminal)
        self.output("-cf", "a", stdout=self.terminal)
        self.output("-d", input=self.compressed(b"text"), stdout=self.terminal)
        self.assertEqual(self.shown(), self.compressed(b"text") + b"text")

    def test_the_bar_shows_bytes_ratio_speed_and_time_left_and_goes_away(self) -> None:
        lines = self.slow_run().replace(b"\x1b[K", b"").decode().split("\r")
        self.assertRegex(lines[1], r"^slow\\x1b \[#+-+\] +50% 1.00 MiB  ratio \d\d\.\d% "
                                   r" *[\d.]+ \w+/s  \d:\d\d left$")
        self.assertLess(max(map(len, lines)), 80)
        self.assertEqual(lines[-1], "")

    def test_a_batch_of_small_files_shows_its_sums(self) -> None:
        for name in "abc":
            write(name, sample(2048))
        with self.paused("pread c", "-T1", "a", "b", "c", stderr=self.terminal) as process:
            time.sleep(0.4)
        self.finish(process)
        self.assertRegex(self.shown(), rb"\r2 done, c 4.00 KiB  ratio \d\d\.\d% +[\d.]+ \w+/s"
                                       rb"\x1b\[K\r\x1b\[K3 files compressed")

    def test_quiet_hides_the_bar(self) -> None:
        self.assertEqual(self.slow_run("-q"), b"")

    def test_so_does_no_progress(self) -> None:
        self.assertEqual(self.slow_run("--no-progress"), b"")

    def test_off_a_terminal_it_must_be_asked_for(self) -> None:
        os.close(self.terminal)
        write("a", b"text")
        with self.paused(f"write {TEMPORARY}", "a") as process:
            time.sleep(0.4)
        self.assertEqual(self.finish(process), "")
        self.assertIn("ratio", self.messages("--progress", input=b"text"))


class Manuals(CommandCase):
    def setUp(self) -> None:
        super().setUp()
        self.help = self.output("--help").decode()
        options = self.help[:self.help.index("Examples:")]
        self.flags = set(re.findall(r"(?<![\w-])(?:--[a-z][a-z-]+|-[A-Za-z]\b)", options))

    def complete(self, *words: str) -> list[str]:
        return self.shell(f"""source {shlex.quote(str(COMPLETION))}
            COMP_WORDS=(hufflane {shlex.join(words)}) COMP_CWORD={len(words)}
            set +e; _hufflane; printf '%s\\n' "${{COMPREPLY[@]}}" | sort""").decode().splitlines()

    def test_every_flag_is_explained_everywhere(self) -> None:
        self.assertGreater(len(self.flags), 40)
        self.assertLessEqual(max(map(len, self.help.splitlines())), 80)
        for page in (MANUAL, SOURCE_DIR / "docs/command.md"):
            words = set(re.findall(r"-[\w-]+", page.read_text().replace("\\-", "-")))
            self.assertEqual(self.flags - words, set(), page)
        self.assertEqual(set(self.complete("--")), {flag for flag in self.flags if flag[1] == "-"})

    @needs("tar", "find")
    def test_the_examples_work(self) -> None:
        for name in ("model.safetensors", "data/a.raw", "logs/a.log"):
            write(name, b"text")
        write("scan.hfl", self.compressed(bytes(5 << 20)))
        examples = self.help.split("Examples:\n")[1].split("\n\n")[0].splitlines()
        self.assertGreater(len(examples), 4)
        for example in examples:
            self.shell(example.strip().split("  ")[0])

    @needs("man")
    def test_the_manual_renders_without_warnings(self) -> None:
        page = self.shell(f"man --warnings -l {shlex.quote(str(MANUAL))} 2>warnings")
        self.assertIn(b"EXIT STATUS", page)
        self.assertEqual(os.stat("warnings").st_size, 0)

    def test_completion_knows_values_and_suffixes(self) -> None:
        for name in ("a b.hfl", "a.txt", "a.z", "archive/x"):
            write(name, b"")
        self.assertEqual(self.complete("--model", "p"), ["pairs", "planes"])
        self.assertEqual(self.complete("--type", "i2"), ["i24", "i24be"])
        self.assertEqual(self.complete("--table", "=", "g"), ["global"])
        self.assertEqual(self.complete("--format", "="), ["hfl", "pack"])
        self.assertEqual(self.complete("--output-dir", "a"), ["archive"])
        self.assertEqual(self.complete("-vd", "a"), ["a b.hfl", "a.z", "archive"])
        self.assertEqual(self.complete("a"), ["a b.hfl", "a.txt", "a.z", "archive"])
