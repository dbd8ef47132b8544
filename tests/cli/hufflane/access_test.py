"""Who may read an output: ACLs, extended attributes, and the space that it takes."""

import errno
import os
import stat
import struct
import subprocess

from command_case import (BLOCK, TEMPORARY, CommandCase, needs, needs_root, read, with_faults,
                          write)

ACCESS = "system.posix_acl_access"
DEFAULT = "system.posix_acl_default"
TAGS = {"u": (1, 2), "g": (4, 8), "m": (16, 16), "o": (32, 32)}


def acl(text: str) -> bytes:
    """As Linux stores it, from entries such as u::6 and u:1234:4, in its order."""
    entries = (entry.split(":") for entry in text.split())
    return struct.pack("<I", 2) + b"".join(
        struct.pack("<HHi", TAGS[kind][bool(who)], int(bits), int(who or -1))
        for kind, who, bits in entries)


def access(name: str) -> tuple[int, dict[str, bytes]]:
    attributes = {key: os.getxattr(name, key) for key in os.listxattr(name)
                  if not key.startswith("security.")}
    return stat.S_IMODE(os.stat(name).st_mode), attributes


class Acls(CommandCase):
    shared_with_one = acl("u::6 u:1234:6 g::0 m::6 o::0")

    def setUp(self) -> None:
        super().setUp()
        write("a", b"text")
        os.mkdir("d")
        try:
            os.setxattr("a", ACCESS, self.shared_with_one)
            os.setxattr("a", "user.origin", b"\0binary")
        except OSError:
            self.skipTest("needs a file system with ACLs and extended attributes")

    def test_without_a_source_the_default_acl_rules_as_for_any_new_file(self) -> None:
        for default in ("u::6 g::0 o::0", "u::7 u:1234:7 g::5 m::7 o::0", "u::6 g::6 o::6"):
            os.setxattr("d", DEFAULT, acl(default))
            write("d/model", b"")
            self.output("-o", "d/piped", input=b"text")
            self.output("-q", "--train", "a", "-o", "d/table")
            self.assertEqual([access("d/piped"), access("d/table")], 2 * [access("d/model")])
            for name in os.listdir("d"):
                os.remove(f"d/{name}")

    def test_the_acl_and_user_attributes_are_copied_both_ways(self) -> None:
        before = access("a")
        os.setxattr("d", DEFAULT, acl("u::7 u:99:7 g::7 m::7 o::7"))
        self.output("--rm", "a", "-o", "d/a.hfl")
        self.assertEqual(access("d/a.hfl"), before)
        self.output("-d", "d/a.hfl", "-o", "a")
        self.assertEqual(access("a"), before)

    def test_the_default_acl_gives_nobody_what_the_source_did_not(self) -> None:
        write("b", b"text")
        os.chmod("b", 0o640)
        os.setxattr("d", DEFAULT, acl("u::7 u:99:7 g::7 m::7 o::7"))
        with self.paused(f"write {TEMPORARY}", "b", "-o", "d/b.hfl") as process:
            self.assertEqual([access(f"d/{name}")[0] for name in os.listdir("d")], [0o600])
        self.finish(process)
        self.assertEqual(access("d/b.hfl"), (0o640, {}))
        self.messages("-f", "b", "-o", "d/b.hfl",
                      env=with_faults(call="fremovexattr", errno=errno.EIO))
        self.assertEqual(access("d/b.hfl")[0], 0o600)

    def test_a_replaced_file_keeps_its_own_when_there_is_no_source(self) -> None:
        before = access("a")
        self.output("-fo", "a", input=b"other")
        self.assertEqual(access("a"), before)
        self.assertEqual(self.output("-dc", "a"), b"other")

    def test_where_the_acl_cannot_come_along_nobody_gains(self) -> None:
        for entries, mode in (("u::6 u:1234:6 g::0 m::6 o::0", 0o600),
                              ("u::6 u:1234:0 g::4 m::4 o::4", 0o600),
                              ("u::6 g::6 g:77:0 m::4 o::4", 0o640),
                              ("u::7 u:1234:7 g::5 m::7 o::5", 0o755)):
            os.setxattr("a", ACCESS, acl(entries))
            faults = with_faults(call="fsetxattr", errno=errno.ENOTSUP)
            self.assertIn("a.hfl: the file system refused", self.messages("-f", "a", env=faults))
            self.assertEqual(access("a.hfl"), (mode, {}), entries)
        self.messages("-f", "a", env=with_faults(call="fgetxattr", errno=errno.EIO))
        self.assertEqual(access("a.hfl"), (0o700, {}))

    @needs_root
    def test_where_the_group_cannot_be_kept_nobody_gains(self) -> None:
        write("b", b"text")
        os.chmod("b", 0o604)
        os.setxattr("a", ACCESS, acl("u::6 u:1234:6 g::6 m::6 o::0"))
        for name in ("a", "b"):
            os.chown(name, 0, 5678)
            self.messages(name, env=with_faults(call="fchown", errno=errno.EPERM))
            mode, attributes = access(f"{name}.hfl")
            self.assertEqual((mode, ACCESS in attributes), (0o600, False))

    def test_a_mirrored_folder_gives_its_group_no_more(self) -> None:
        write("d/b", b"text")
        os.setxattr("d", ACCESS, acl("u::7 u:1234:7 g::0 m::7 o::0"))
        self.output("d/b", "--output-dir", "out")
        self.assertEqual(access("out/d"), (0o700, {}))


class Space(CommandCase):
    noise = os.urandom(BLOCK)

    def test_a_growing_output_takes_no_more_than_it_holds(self) -> None:
        write("a", 24 * self.noise)
        with self.paused(f"write {TEMPORARY}", "-T1", "a", skip=18) as process:
            [found] = [entry.stat() for entry in os.scandir() if entry.name != "a"]
            self.assertLess(found.st_blocks * 512, found.st_size + 2 * BLOCK)
        self.finish(process)

    @needs_root
    @needs("mkfs.ext4", "mount", "umount")
    def test_files_that_just_fit_succeed(self) -> None:
        with open("image", "wb") as image:
            image.truncate(48 << 20)
        os.mkdir("disk")
        self.shell("mkfs.ext4 -q -m0 -b4096 -O ^has_journal image")
        if subprocess.run(["mount", "-o", "loop", "image", "disk"], capture_output=True).returncode:
            self.skipTest("needs leave to mount an image")
        self.addCleanup(self.shell, "umount disk")
        disk = os.statvfs("disk")
        data = self.noise * (disk.f_bavail * disk.f_frsize * 46 // 100 // BLOCK)
        for name in ("a", "b"):
            write(name, data)
        self.output("-q", "-T2", "a", "b", "--output-dir", "disk")
        self.assertEqual(self.output("-dc", "disk/a.hfl", "disk/b.hfl"), 2 * read("a"))
