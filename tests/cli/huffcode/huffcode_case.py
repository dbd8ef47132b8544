"""Runs the program that HUFFCODE names."""
# mypy: allow-untyped-defs, allow-untyped-calls

import json
import os
import shlex
import subprocess
import unittest


def run(line, data=b"", stdout=subprocess.PIPE):
    return subprocess.run([os.environ["HUFFCODE"], *shlex.split(line)], input=data, stdout=stdout,
                          stderr=subprocess.PIPE, timeout=120)


class Case(unittest.TestCase):
    def text(self, line, data=b""):
        result = run(line, data)
        self.assertEqual((result.returncode, result.stderr), (0, b""), line)
        return result.stdout.decode()

    def json(self, line, data=b""):
        return json.loads(self.text(line + " --json", data))

    def assert_fails(self, status, cases):
        for line, cause in cases.items():
            with self.subTest(line):
                result = run(line)
                self.assertEqual((result.returncode, result.stdout), (status, b""))
                self.assertIn(cause, result.stderr.decode())
