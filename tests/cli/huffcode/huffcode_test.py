"""Runs huffcode as a user does. HUFFCODE and HUFFLANE name the programs."""
# mypy: allow-untyped-defs, allow-untyped-calls

import json
import math
import os
import random
import re
import struct
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from huffcode_case import Case, run

ROOT = Path(__file__).resolve().parents[3]
THREE_STATES = "--markov .90,.05,.05 .15,.80,.05 .25,.15,.60"


def entropy(items):
    counts = Counter(items).values()
    total = sum(counts)
    return sum(count / total * math.log2(total / count) for count in counts)


class Build(Case):
    def test_published_average_lengths(self):
        cases = {
            ".20 .18 .10 .10 .10 .06 .06 .04 .04 .04 .04 .03 .01": 3.42,
            "--radix 4 .22 .20 .18 .15 .10 .08 .05 .02": 1.47,
            ".16 .04 .04 .16 .23 .07 .06 .09 .15": 2.98,
            "--method shannon .4 .15 .15 .15 .15": 2.6,
            "--method fano .4 .15 .15 .15 .15": 2.3,
            "--method huffman .4 .15 .15 .15 .15": 2.2,
            "--extend 2 .5 .35 .15": 1.46375,
            ".8 .02 .18 --extend=2": 0.8614,
            "29/45 11/45 5/45": 1.3556,
            THREE_STATES: 1.1578,
            THREE_STATES + " --extend 1": 1.3556,
            THREE_STATES + " --extend 9": 0.7940,
            "--markov .9,.1 .4,.6 --extend 3": 1.952 / 3,
        }
        for line, expected in cases.items():
            result = self.json("build --summary " + line)
            self.assertAlmostEqual(result["average_length"], expected, delta=5e-5, msg=line)

    def test_measures_are_digits_per_source_symbol(self):
        result = self.json("build --radix 3 --extend 2 2 1 1")
        codes = result["codes"]
        self.assertEqual([code["symbol"] for code in codes[:4]], ["aa", "ab", "ac", "ba"])
        average = sum(code["probability"] * len(code["codeword"]) for code in codes) / 2
        self.assertAlmostEqual(result["average_length"], average)
        self.assertAlmostEqual(result["entropy"], 1.5 / math.log2(3))
        self.assertAlmostEqual(result["redundancy"], average - result["entropy"])
        self.assertEqual(result["kraft_sum"], 1)

    def test_markov_source(self):
        result = self.json("build " + THREE_STATES)
        self.assertEqual([state["fraction"] for state in result["stationary"]],
                         ["29/45", "11/45", "1/9"])
        self.assertAlmostEqual(result["entropy_rate"], 0.7331, delta=5e-5)
        self.assertEqual([code["length"] for code in result["codes"] if code["after"] == "b"],
                         [2, 1, 2])
        sheet = b",a,b,c\r\na,90%,5%,5%\r\nb,15%,80%,5%\r\nc,25%,15%,60%\r\n"
        self.assertEqual(self.json("build --markov -", sheet), result)

    def test_length_limit_zero_weights_and_a_single_symbol(self):
        for line, lengths in {"--max-length 3 16 8 4 2 1": [1, 3, 3, 3, 3], "3 0 1": [1, 0, 1],
                              "7": [1]}.items():
            codes = self.json("build " + line)["codes"]
            self.assertEqual([len(code["codeword"]) for code in codes], lengths)

    def test_counts_give_a_total(self):
        result = self.json("build --text baabddddde")
        self.assertEqual((result["total_length"], result["total_count"]), (18, 10))
        self.assertEqual([(code["symbol"], code["count"]) for code in result["codes"]],
                         [("a", 2), ("b", 2), ("d", 5), ("e", 1)])
        self.assertEqual(self.json("build --bytes -", b"baabddddde"), result)
        self.assertEqual(self.json("build 45 13 12 16 9 5")["total_length"], 224)
        self.assertNotIn("total_length", self.json("build .5 .5"))
        self.assertEqual(self.json("build --text 'é é'")["symbol_count"], 2)
        self.assert_fails(1, {"build --text ''": "empty", "build --bytes /dev/null": "empty"})
        self.assert_fails(2, {"build --text two words": "needs quotes",
                              "build --text a --markov": "exclude"})

    def test_json_holds_every_symbol_of_a_large_code(self):
        names = [f'{i}",\n' for i in range(700)]
        codes = self.json("build -", json.dumps(dict.fromkeys(names, 1)).encode())["codes"]
        self.assertEqual([code["symbol"] for code in codes], names)

    def test_any_byte_is_a_symbol(self):
        codes = self.json("build --bytes -", bytes(range(256)))["codes"]
        self.assertEqual({code["length"] for code in codes}, {8})
        self.assertEqual([codes[i]["symbol"] for i in (0, 97, 255)], ["\0", "a", "\\xff"])
        data = "café, thé".encode()
        digits = self.json("build --bytes - --encode 'thé, café'", data)["encoded"]
        self.assertEqual(self.json("build --bytes - --decode " + digits, data)["decoded"],
                         "thé, café")

    def test_options_have_many_spellings(self):
        expected = self.json("build --summary --radix 3 4 2 1")
        for line in ("--sum -D3 4 2 1", "4 --radix=3 2 --summary 1", "-D 9 --r 3 --su 4 2 1"):
            self.assertEqual(self.json("build " + line), expected)
        self.assertEqual(self.json("build --encode= 2 1")["symbol_count"], 2)
        self.assertEqual(self.json("build --text --")["total_count"], 2)
        self.assertIn("--json=1 -x=2", self.text("build -- --json=1 -x=2"))
        self.assert_fails(2, {"build --s 1": "no option", "build --steps=2 1": "takes no value"})

    def test_steps(self):
        steps = self.json("build --steps -D 3 8 4 2 1")["steps"]
        self.assertEqual([step["items"] for step in steps], [["c", "d"], ["a", "b", 1]])

    def test_messages_in_any_radix(self):
        many = " ".join(f"w{i}={i + 1}" for i in range(50))
        for source, message in [("'é=5' ' =2' c=1", "é céé"), ("-D 16 " + many, "w0 w49 w7"),
                                ("-D 40 " + many, "w0 w49 w7"), ("--extend 2 -D 3 5 2 1", "abcaaa"),
                                ("'New York=2' Rome=1", "Rome,New York"), (THREE_STATES, "ccab")]:
            digits = self.json(f"build {source} --encode '{message}'")["encoded"]
            self.assertEqual(self.json(f"build {source} --decode {digits}")["decoded"], message)

    def test_odd_names_survive_json_and_are_harmless_elsewhere(self):
        sheet = '"""",9\n\\,4\n"\x1b\n",2\n&lt;,1\n'.encode()
        self.assertEqual([code["symbol"] for code in self.json("build -", sheet)["codes"]],
                         ['"', "\\", "\x1b\n", "&lt;"])
        self.assertIn("\\x1b\\x0a ", self.text("build -", sheet))
        labels = re.findall(r'label="((?:[^"\\]|\\.)*?)\\n', self.text("build --dot -", sheet))
        self.assertEqual(labels, ['\\"', "\\\\\\\\", "\\\\x1b\\\\x0a", "&amp;lt;"])

    def test_dot_edges_spell_the_codewords(self):
        source = "build -D 3 9 5 3 2 1 1"
        dot = self.text(source + " --dot")
        parents = {child: (parent, digit)
                   for parent, child, digit in re.findall(r'(\w+) -> (\w+) \[label=" (.)"', dot)}

        def path(node):
            return path(parents[node][0]) + parents[node][1] if node in parents else ""

        leaves = re.findall(r'(\w+) \[label="(\w)\\n', dot)
        self.assertEqual({name: path(node) for node, name in leaves},
                         {code["symbol"]: code["codeword"] for code in self.json(source)["codes"]})

    def test_files_and_their_options(self):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "sheet")
            path.write_bytes("k;u;v\nж;7;1.000\ny;9;250\n".encode("cp1251"))
            options = "--encoding CP1251 --column v --decimal ,"
            for line in (f"build --file {path} {options}", f"build {path} {options}"):
                first = self.json(line)["codes"][0]
                self.assertEqual((first["symbol"], first["probability"]), ("ж", 0.8))
            self.assert_fails(1, {f"build {path} --encoding CP1251": "; set --column"})

    def test_assumptions_are_told(self):
        self.assertIn(b"sum to 0.8", run("build .5 .3").stderr)
        self.assertIn(b"(stdin): line 3: skipped a total",
                      run("build -", b"x,1\ny,2\nTotal,3\n").stderr)

    def test_bad_input(self):
        self.assert_fails(1, {
            "build 1 -2": "'-2' is negative",
            "build -.5 1": "negative",
            "build 1 two": "'two' is not a number",
            "build 0 0": "all weights are zero",
            "build --extend 1000000 1 2": "extension is too large",
            "build --max-length 1 1 2 3": "3 symbols need 2",
            "build absent.csv": "absent.csv: cannot open",
            "build 1 2 --encode abz": "'z', which is no symbol",
            "build 1 2 --extend 2 --encode aba": "do not fill blocks of 2",
            "build 1 2 --decode 012": "'2' is no digit in radix 2",
        })

    def test_wrong_usage(self):
        self.assert_fails(2, {
            "": "a command is needed",
            "built": "no command",
            "build": "needs weights",
            "build --radix 1 1 2": "at least 2",
            "build --extend -1 1 2": "at least 1",
            "build 1 2 --radix": "needs a value",
            "build --method best 1": "huffman, shannon or fano",
            "build --lengths 1": "no option",
            "build --max-length 3 -D 3 1": "binary Huffman",
            "build --steps --method fano 1": "only --method huffman",
            "build --dot --json 1": "exclude each other",
        })

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "wb") as full:
            result = run("build 1 2", stdout=full)
        self.assertEqual(result.returncode, 1)
        self.assertIn(b"No space left", result.stderr)


class Check(Case):
    def test_published_codes(self):
        result = self.json("check 0 01 011 111")
        self.assertEqual((result["kraft_sum"], result["prefix_free"], result["uniquely_decodable"]),
                         (1, False, True))
        for words in ("0 01 11 111", "'{0, 01, 110, 111}'", "1 10 110 111"):
            result = self.json("check " + words)
            self.assertFalse(result["uniquely_decodable"])
            one, other = result["readings"]
            self.assertNotEqual(one, other)
            self.assertEqual({"".join(one), "".join(other)}, {result["witness"]})

    def test_the_radix_is_given_or_seen(self):
        for words, exact in {"0 1 20": "7/9", "-D 4 0 1": "1/2", "a ba bb": "1", ". -. --.": "7/8",
                             "-D 100 7 12.0": "101/10000"}.items():
            result = self.json("check " + words)
            self.assertEqual((result["kraft_sum_exact"], result["prefix_free"]), (exact, True))

    def test_messages_in_a_given_code(self):
        for code, message, digits in [("A=0 B=10 C=11", "AABCA", "0010110"),
                                      ("0 01 11", "bcca", "0111110"),
                                      ("E=. T=-. M=--", "MET", "--.-."),
                                      ("up=1 down=20", "down up", "201"),
                                      ("--lengths x=2 y=0 z=1", "xz", "100")]:
            result = self.json(f"check {code} --encode '{message}' --decode={digits}")
            self.assertEqual((result["encoded"], result["decoded"]), (digits, message))
        self.assertEqual(self.json("check 0 01 10 --decode 0001")["decoded"], "aab")
        self.assert_fails(1, {"check 0 01 10 --decode 0100": "they read as 'aca' and as 'baa'",
                              "check 0 01 10 --decode 011": "no codeword matches",
                              "check 0 10 --decode 01": "end inside",
                              "check a=0 a=1 --encode a": "used twice",
                              "check --lengths 1 1 1 --decode 0": "exceeds 1",
                              "check --lengths x=1 y=0 --encode y": "no codeword"})

    def test_lengths(self):
        codes = self.json("check --lengths 2 1 3 3")["codes"]
        self.assertEqual([code["codeword"] for code in codes], ["10", "0", "110", "111"])
        self.assertFalse(self.json("check --lengths 1 1 80")["prefix_free"])
        self.assertIn("just over 1", self.text("check --lengths 1 1 80"))

    def test_bad_input(self):
        self.assert_fails(1, {"check 0 ''": "empty", "check -D 2 0 12": "no digit in radix 2",
                              "check -D 2 a b c": "too many for radix 2"})
        self.assert_fails(2, {"check": "at least one", "check --lengths 1 -1": "whole number"})


class MixedDigits(Case):
    def test_letters_that_count_on_from_the_numerals_need_no_radix(self):
        run = subprocess.run([os.environ["HUFFCODE"], "check", "0", "1", "a", "--json"],
                             capture_output=True, check=True)
        self.assertIn(b"read as a digit", run.stderr)
        result = json.loads(run.stdout)
        self.assertEqual((result["radix"], result["uniquely_decodable"]), (3, True))


class Analyze(Case):
    generator = random.Random(1)
    data = b" ".join(generator.choices([b"north", b"south", b"by", b"west", b"East"], k=20000))

    def test_entropies_match_their_definitions(self):
        data = self.data
        result = self.json("analyze -", data)
        self.assertAlmostEqual(result["entropy"], entropy(data))
        self.assertAlmostEqual(result["conditional_entropy"],
                               entropy(zip(data, data[1:])) - entropy(data[:-1]))
        self.assertAlmostEqual(result["pair_entropy"], entropy(zip(data[::2], data[1::2])) / 2)
        self.assertEqual(result["counts"], [data.count(byte) for byte in range(256)])

    def test_sizes_are_what_hufflane_writes_with_those_flags(self):
        for model in self.json("analyze -T 1 -", self.data)["models"]:
            packed = subprocess.run([os.environ["HUFFLANE"], *model["flags"].split()],
                                    input=self.data, stdout=subprocess.PIPE, check=True).stdout
            self.assertEqual(model["size"], len(packed), model)

    def test_text_draws_a_histogram_and_ends_with_the_flags(self):
        text = self.text("analyze -", self.data)
        self.assertRegex(text, r"\n20 ' ' +19999 +[\d.]+% +#{40}\n")
        flags = self.json("analyze -", self.data)["flags"]
        self.assertEqual(text.splitlines()[-1], "Use: hufflane " + flags)

    def test_reports_the_layout_and_flags_that_hufflane_takes(self):
        def walks(channels, count, step):
            levels = [self.generator.randrange(100, 200) * step for _ in range(channels)]
            for i in range(count):
                levels[i % channels] += self.generator.randint(-step, step)
                yield levels[i % channels]

        sound = b"".join(struct.pack(">h", value) for value in walks(5, 40000, 40))
        points = b"".join(struct.pack("<f", 900 + value / 999) for value in walks(3, 30000, 99))
        records = b"".join(struct.pack("<IBH3s", 3 * i, self.generator.randrange(256), 77, b"abc")
                           for i in range(9000))
        for data, flags in [(sound, "--type i16be --channels 5"), (records, "--record 10"),
                            (points, "--type f32 --channels 3")]:
            result = self.json("analyze -", b"header." + data)
            self.assertEqual(result["layout"]["flags"], flags)
            self.assertRegex(self.text("analyze -", data), f"\nLayout flags:? +{flags}\n")
            packed = subprocess.run([os.environ["HUFFLANE"], *flags.split()], input=data,
                                    stdout=subprocess.PIPE, check=True).stdout
            self.assertLess(len(packed), 1.01 * result["models"][0]["size"])
        self.assertIsNone(self.json("analyze -", self.data)["layout"])

    def test_advises_the_cheapest_flags_within_three_percent(self):
        generator = random.Random(384)
        levels = [generator.randrange(-9000, 9000) for _ in range(384)]
        for i in range(384 * 200):
            levels.append(levels[i] + generator.randint(-9, 9))
        channels = struct.pack(f"<{len(levels)}h", *levels)
        for data, advice in [(channels, "--type i16 --channels 1 --row 384"),
                             (generator.randbytes(9000), ""), (self.data, None)]:
            result = self.json("analyze -", data)
            sizes = {model["flags"]: model["size"] for model in result["models"]}
            self.assertLessEqual({"--model repeats", "-6", "-7", "-8", "-9"}, set(sizes))
            near = [flags for flags, size in sizes.items() if size <= 1.03 * min(sizes.values())]
            self.assertEqual(result["flags"], near[0])
            if advice is not None:
                self.assertEqual(result["flags"].removesuffix(" -6"), advice)
            packed = subprocess.run([os.environ["HUFFLANE"], *result["flags"].split()],
                                    input=data, stdout=subprocess.PIPE, check=True).stdout
            self.assertEqual(len(packed), sizes[result["flags"]])

    def test_empty_and_unreadable_files(self):
        self.assertEqual(self.json("analyze /dev/null")["entropy"], 0)
        self.assertIn("gains next to nothing", self.text("analyze /dev/null"))
        self.assert_fails(1, {"analyze absent": "No such file", "analyze .": "Is a directory"})


class Manual(Case):
    page = (ROOT / "docs/huffcode.md").read_text(encoding="utf-8")

    def test_examples_print_what_the_page_shows(self):
        examples = re.findall(r"^\$ huffcode (.*)\n((?:(?![$`]).*\n)*)", self.page, re.MULTILINE)
        self.assertGreater(len(examples), 3)
        for line, output in examples:
            self.assertEqual(self.text(line), output)

    def test_every_flag_is_on_the_page_and_in_the_manual(self):
        manual = (ROOT / "cli/huffcode/huffcode.1").read_text().replace("\\-", "-")
        for command in ("build", "check", "analyze"):
            for flag in re.findall(r"--[a-z-]+", self.text(command + " --help")):
                self.assertIn(flag, self.page)
                self.assertIn(flag, manual)
