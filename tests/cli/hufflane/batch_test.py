"""Many files: walks, lists, output folders and odd names."""

import os
import resource
import stat

from command_case import (CommandCase, contents, flipped, names, needs_two_cores, read, sample,
                          write)

ODD_NAMES = ["with space", "-dash", "-5", "[a,b]", "{}", "++", "new\nline", "\x1b[31mred", "a=b",
             "caf\u00e9", os.fsdecode(b"\xff\xfe"), "back\\slash", "%s%n", ".hidden", "n" * 251]


def make_tree() -> dict[str, bytes]:
    files = ["a", "sub/a", "sub/deep/b", "sub/empty"]
    return {name: write(f"tree/{name}", sample(0 if "empty" in name else 3000, seed))
            for seed, name in enumerate(files)}


class Walks(CommandCase):
    def test_round_trip_in_place(self) -> None:
        files = make_tree()
        self.assertRegex(self.messages("-r", "--rm", "tree"),
                         r"^4 files compressed: 8.79 KiB -> [\d.]+ KiB \([\d.]+%\) in [\d.]+ s\n$")
        self.assertEqual(names("tree"), [f"{name}.hfl" for name in files])
        self.assertIn("4 files tested", self.messages("-rt", "tree"))
        self.output("-qrd", "--rm", "tree")
        self.assertEqual(contents("tree"), files)

    def test_a_second_run_succeeds_and_changes_nothing(self) -> None:
        make_tree()
        self.output("-qr", "tree")
        before = contents()
        self.assertEqual(self.messages("-r", "tree"), "0 files compressed, 8 skipped\n")
        self.output("-qrd", "tree")
        self.output("-qrf", "tree")
        self.assertEqual(contents(), before)
        self.output("-qrf", "--rm", "tree")
        self.assertEqual(self.messages("-r", "--rm", "tree"), "0 files compressed, 4 skipped\n")

    def test_a_stale_output_is_not_taken_for_done(self) -> None:
        make_tree()
        self.output("-qr", "tree")
        write("tree/a", sample(3000, 99))
        self.fails_cleanly("tree/a.hfl: already exists", "-r", "tree")
        self.fails_cleanly("tree/a.hfl: already exists", "-r", "--rm", "tree/a")

    def test_follows_no_link_and_skips_special_files(self) -> None:
        write("outside/secret", b"text")
        write("tree/a", b"text")
        os.symlink("../outside", "tree/folder")
        os.symlink("../outside/secret", "tree/file")
        os.symlink(".", "tree/loop")
        os.mkfifo("tree/fifo")
        self.assertIn("1 file compressed, 4 skipped", self.messages("-rf", "--rm", "tree"))
        self.assertEqual(sorted(os.listdir("tree")), ["a.hfl", "fifo", "file", "folder", "loop"])
        self.assertEqual(names("outside"), ["secret"])

    def test_reads_a_link_or_fifo_that_is_named_and_keeps_it(self) -> None:
        data = write("target", sample(3000))
        os.symlink("target", "link")
        self.assertIn("link: kept: not a regular file", self.messages("--rm", "link"))
        os.mkfifo("fifo")
        process = self.start("--rm", "fifo")
        write("fifo", data)
        self.finish(process)
        self.assertEqual(names(), ["fifo", "fifo.hfl", "link", "link.hfl", "target"])
        self.assertEqual(self.output("-dc", "link.hfl", "fifo.hfl"), 2 * data)

    def test_needs_few_descriptors(self) -> None:
        for number in range(200):
            write("tree/" + "d/" * (number % 40) + str(number), b"text")
        limit = (12, 12)
        messages = self.messages(
            "-r", "-T64", "tree",
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, limit))
        self.assertIn("200 files compressed:", messages)


class OutputFolder(CommandCase):
    def test_mirrors_the_tree(self) -> None:
        files = make_tree()
        os.chmod("tree/sub", 0o700)
        self.output("-qr", "tree", "--output-dir", "new/out")
        self.assertEqual(names("new/out"), [f"tree/{name}.hfl" for name in files])
        self.assertEqual(stat.S_IMODE(os.stat("new/out/tree/sub").st_mode), 0o700)
        self.output("-qrd", "tree", "--output-dir", "../../back", cwd="new/out")
        self.assertEqual(contents("back/tree"), files)
        self.assertEqual(contents("tree"), files)

    def test_outputs_stay_below_it(self) -> None:
        write("up/a", b"text")
        os.mkdir("here")
        self.output("-q", "--output-dir", "out", "../up/a", os.path.abspath("up/a"), cwd="here")
        self.assertEqual(names("here/out"), sorted(["up/a.hfl", f"{os.getcwd()[1:]}/up/a.hfl"]))

    def test_is_not_walked_itself(self) -> None:
        write("a.hfl.hfl", self.compressed(self.compressed(b"text")))
        os.mkdir("out")
        self.output("-qrd", "-T1", ".", "--output-dir", "out")
        self.assertEqual(names(), ["a.hfl.hfl", "out/a.hfl"])

    def test_two_inputs_never_share_an_output(self) -> None:
        write("a", b"outer")
        write("here/a", b"inner")
        self.fails("out/a.hfl: belongs to another file", "-f", "--rm", "-T1", "--output-dir", "out",
                   "a", "../a", cwd="here")
        self.assertEqual((read("a"), self.output("-dc", "here/out/a.hfl")), (b"outer", b"inner"))


class Lists(CommandCase):
    def test_lines_from_a_file(self) -> None:
        for name in ("a", "b c", "-"):
            write(name, b"text")
        write("list", b"a\n\nb c\n-")
        self.output("-q", "--rm", "--files-from", "list")
        self.assertEqual(names(), ["-.hfl", "a.hfl", "b c.hfl", "list"])

    def test_lines_as_windows_saves_them(self) -> None:
        for name in ("a", "b", "c", "c\r"):
            write(name, b"text")
        self.output("-q", "--rm", "--files-from", "-", input=b"\xef\xbb\xbfa\r\n\r\nb\r\nc\r\n")
        self.assertEqual(names(), ["a.hfl", "b.hfl", "c", "c\r.hfl"])

    def test_nul_ended_names_from_a_pipe(self) -> None:
        files = ["first\nname", *(f"{number:0100}" for number in range(100))]
        for name in files:
            write(name, b"text")
        self.output("-q", "--rm", "--files-from", "-", input="\0".join(files).encode())
        self.assertEqual(names(), sorted(f"{name}.hfl" for name in files))

    def test_a_bad_list_is_named(self) -> None:
        self.fails("missing: cannot open", "--files-from", "missing")
        self.fails(r"\(stdin\): is no list of names", "--files-from", "-", input=b"x" * 20000)
        self.assertEqual(self.output("--files-from", "-", input=b""), b"")


class Batches(CommandCase):
    def test_a_bad_file_does_not_stop_the_rest(self) -> None:
        good = self.compressed(sample(3000))
        for name, coded in (("a", good), ("b", flipped(good, 999)), ("d", good)):
            write(f"{name}.hfl", coded)
        messages = self.messages("-d", "--rm", "a.hfl", "b.hfl", "c.hfl", "d.hfl", status=1)
        self.assertEqual(names(), ["a", "b.hfl", "d"])
        for expected in ("b.hfl: checksum", "c.hfl: cannot open", "2 files decompressed, 2 failed"):
            self.assertIn(expected, messages)

    def test_an_output_that_is_another_input_refuses_the_batch(self) -> None:
        write("a", b"text")
        write("a.hfl", self.compressed(b"older"))
        write("a.hfl.hfl", self.compressed(read("a.hfl")))
        write("list", b"a\n./a.hfl\n")
        os.symlink("a.hfl", "link")
        for arguments in ("-f a a.hfl", "-f a.hfl a", f"a {os.getcwd()}/a.hfl", "-f a link",
                          "-df a.hfl.hfl a.hfl", "-f --files-from list", "list list.hfl",
                          "--output-dir new a new/a.hfl"):
            self.fails_cleanly(".*: is both an input", *arguments.split(), status=2)
        self.output("-qrf", "a", "a.hfl")

    def test_so_in_a_walk_or_piped_list_the_later_file_fails(self) -> None:
        older = write("a.hfl", self.compressed(b"older"))
        write("a.hfl.hfl", self.compressed(self.compressed(b"newer")))
        self.fails("./a.hfl.hfl: not processed: ./a.hfl: is both", "-rdf", ".")
        self.assertEqual((read("a"), read("a.hfl")), (b"older", older))
        self.fails("b.hfl: not processed", "--files-from", "-", input=b"b\nb.hfl\n")

    @needs_two_cores
    def test_files_overlap(self) -> None:
        write("second", b"text")
        write("first", b"text")
        with self.paused("pread first", "-v", "-T2", "first", "second") as process:
            assert process.stderr
            self.assertRegex(process.stderr.readline(), b"^second: .* second.hfl")
        self.finish(process)

    def test_any_name_works(self) -> None:
        files = {name: write(name, sample(99, seed)) for seed, name in enumerate(ODD_NAMES)}
        self.output("-q", "--rm", "--", *files)
        self.output("-qd", "--rm", "--", *(f"{name}.hfl" for name in files))
        self.assertEqual(contents(), files)
        for name in ODD_NAMES:
            self.output("-fo", name, input=files[name])
            self.assertEqual(self.output("-dc", "--", name), files[name])

    def test_a_name_whose_result_does_not_fit_is_refused(self) -> None:
        write("n" * 252, b"text")
        self.fails_cleanly("n+.hfl: cannot create: File name too long", "--rm", "n" * 252)

    def test_names_are_printed_without_control_characters(self) -> None:
        name, shown = "a\n\x1b[2J\x7f\u009b\u00e9", "a\\x0a\\x1b[2J\\x7f\\xc2\\x9b\u00e9"
        self.assertIn(shown, self.messages(name, status=1))
        self.assertIn(shown, self.messages(f"--{name}", status=2))
        write(name, b"text")
        self.assertEqual(self.messages("-v", name).count(shown), 2)
        self.assertIn(shown, self.output("-l", f"{name}.hfl").decode())
        self.assertEqual(self.listing(f"{name}.hfl")["file"], f"{name}.hfl")
        self.assertRegex(self.output("-l", "--json", f"{name}.hfl"), rb"\A[\n -~]*\Z")
