"""A table with one reading gives that reading. One with two is refused, with a form that works."""
# mypy: allow-untyped-defs, allow-untyped-calls

import itertools
import json
import random
import shlex

from huffcode_case import Case, run

KEYS = {"build": "probability", "check": "codeword", "check --lengths": "length"}
VALUES: dict[str, list[object]] = {
    "build": [.5, .3, .2], "check": ["0", "10", "11"], "check --lengths": [1, 2, 2]}
FORM = "\nThis form always works, as arguments or one to a line: "


def read(command, text):
    """The names and values that were read, or the message of the refusal."""
    result = run(command + " --json -", text.encode())
    if result.returncode != 0:
        return result.stderr.decode()
    key = KEYS[command.split(" --column")[0].split(" --decimal")[0]]
    return [(code["symbol"], code[key]) for code in json.loads(result.stdout)["codes"]]


def aligned(rows, gap, pad=str.ljust):
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "".join(gap.join(map(pad, row, widths)) + "\n" for row in rows)


class Readings(Case):
    def assert_read(self, command, names, texts):
        values = VALUES[command.split(" --column")[0].split(" --decimal")[0]]
        for text in texts:
            with self.subTest(command, text=text):
                self.assertEqual(read(command, text), list(zip(names, values)))

    def assert_refused(self, command, cases):
        for text, cause in cases.items():
            with self.subTest(command, text=text):
                result = run(command + " -", text.encode())
                self.assertEqual((result.returncode, result.stdout), (1, b""))
                self.assertIn(cause, result.stderr.decode())
                self.assertIn(FORM, result.stderr.decode())


class Spaces(Readings):
    def test_no_heading_shifts_the_columns(self):
        generator = random.Random(21)
        headings = {
            "build": ["Probability", "Relative frequency", "Share of all"],
            "check": ["Code", "Code word", "Huffman code", "Code in binary"],
            "check --lengths": ["Length", "Code length", "Word length", "Length in bits"]}
        for order, _ in itertools.product(itertools.permutations(headings), range(3)):
            names = generator.choice([["a", "b", "c"], ["New York", "Rome", "Route 66"]])
            columns = [[generator.choice(["Symbol", "Source symbol", "Name of symbol"]), *names]]
            columns += [[generator.choice(headings[command]), *map(str, VALUES[command])]
                        for command in order]
            rows = list(zip(*columns))
            for command in order:
                self.assert_read(command, names, [aligned(rows, "  ", str.rjust),
                                                  "".join("  ".join(row) + "\n" for row in rows)])
                for text in aligned(rows, " "), "".join(" ".join(row) + "\n" for row in rows):
                    answer = read(command, text)
                    if FORM not in answer:
                        self.assertEqual(answer, list(zip(names, VALUES[command])), text)

    def test_single_spaces_do_where_one_column_fits(self):
        self.assert_read("build", "abc", [
            "Symbol Probability Huffman code\na .5 0\nb .3 10\nc .2 11\n",
            "Symbol Count Code word\na 5 0\nb 3 10\nc 2 11\n",
            "Letter frequencies in English\na 5\nb 3\nc 2\n",
            "Symbol Count Note\na 5 common\nb 3\nc 2 rare\n",
            "Symbol  Count  Probability  Codeword\na  5  .5\nb  3  .3\nc  2  .2\n",
            "Symbol  Count  Length\na  5  1\nb  3  2\nc  2  2\nTotal  10\n",
            "Symbol  Prob  S1  S2  Code\na       .5    0       0\n"
            "b       .3    1   0   10\nc       .2    1   1   11\n",
            "  symbol  count\n0      a      5\n1      b      3\n2      c      2\n"])
        shifted = "Source symbol Probability Length\na .5 1\nb .3 2\nc .2 2\n"
        self.assert_refused("build", {shifted: "line 1: the heading has more words"})
        self.assert_read("build --column 2", "abc", [shifted])
        self.assert_read("check", "abc", ["   Code word  Length\na  0  1\nb  10  2\nc  11  2\n"])

    def test_names_are_whole(self):
        self.assert_read("build", ["New York", "Los Angeles", "San Diego"],
                         ["New York 5\nLos Angeles 3\nSan Diego 2\n"])
        self.assert_read("build", "a#c", ["Symbol Count Code\na 5 0\n# 3 10\nc 2 11\n"])
        self.assert_read("build", "xyz", ["From,Count,Code word\nx,5,0\ny,3,10\nz,2,11\n"])

    def test_cells_that_may_have_slipped_are_refused(self):
        self.assert_refused("build", {
            "Symbol  Count  Length\na           5       1\n            3       2\n": "line 3: this",
            "Symbol  Total count\na  1 234\nb  2 500\n": "one number or two",
            "My weights here\n5 3 2\n": "may be a title", "Table 3\na 5\nb 2\n": "line 1: 'Table'",
            "one,.6\ntwo,.4\n\nEntropy,.97\nMean length,1\n": "line 4: 'Entropy'"})
        self.assert_read("build", ["house", "chair", "table"], ["house 5\nchair 3\ntable 2\n"])


class Columns(Readings):
    def test_values_of_another_kind_are_refused(self):
        self.assert_refused("check", {
            "Symbol Code length\na 1\nb 2\n": "'Code length' does not name codewords",
            "symbol,count\na,10\nb,1\n": "does not name", "Code table\na 0\nb 10\n": "may both"})
        self.assert_refused("check --lengths", {"symbol,codeword\na,0\nb,10\n": "does not name"})
        self.assert_refused("build", {"Symbol a b c\nLength 1 2 2\n": "does not name weights"})
        self.assert_read("build --column 2", "abc", ["symbol,length\na,5\nb,3\nc,2\n"])

    def test_two_likely_columns_are_refused(self):
        self.assert_refused("build", {"symbol,count 2023,count 2024\na,5,1\nb,3,7\n": "may both",
                                      "a,1,110\nb,2,10\nc,3,0\n": "both hold numbers"})
        self.assert_read("build", "abc", [
            "symbol,cumulative probability,probability\na,0,.5\nb,.5,.3\nc,.8,.2\n",
            "symbol,count,count times length\na,5,5\nb,3,6\nc,2,4\n"])


class Commas(Readings):
    def test_a_comma_that_may_lie_in_a_number_is_refused(self):
        self.assert_refused("build", dict.fromkeys([
            "E 12,7\nT 9,1\n", "E 12,7\nT 9,1\nA 8\n", "E 12,7 %\nT 9,1 %\n", "E=12,7\nT=9,1\n",
            "E:12,7\nT:9,1\n", "E|12,7\nT|9,1\n", "12,7 E\n9,1 T\n", "E 12,7,\nT 9,1,\n",
            "Frequencies, in percent\nE 12,7\nT 9,1\n", "New York 8,336\nChicago 2,693\n",
            "New York, NY 8,336\nChicago, IL 2,693\n", "rent $8,336\nfood $2,693\n",
        ], "may lie inside a number"))
        self.assert_refused("build", dict.fromkeys(
            ["12,7\n9,1\n", "8,336\n2,693\n", "8 336\n2 693\n"], "may be one number"))
        self.assert_refused("check", {"a 0 0,5\nb 10 0,25\n": "may lie inside a number"})
        self.assert_refused("build --markov", {"1,5 2,5\n3,5 4,5\n": "may lie inside a number"})

    def test_thousands_that_leave_the_code_alone_get_a_note(self):
        for text in b"a\t8,336\nb\t2,693\n", b"a;8.336\nb;2.693\n":
            self.assertIn(b"is read as a decimal", run("build -", text).stderr)

    def test_what_settles_a_comma(self):
        items, lines = ["Item 1", "Item 2", "Item 3"], "Item 1,5\nItem 2,3\nItem 3,2\n"
        self.assert_read("build", items, ["sep=,\n" + lines, "name,count\n" + lines,
                                          lines.replace(",", ", ")])
        self.assert_read("build --decimal .", items, [lines])
        self.assert_read("check", items, ["Item 1,0\nItem 2,10\nItem 3,11\n"])
        self.assert_read("build", ["Route 66", "Rome", "A 1"], ["Route 66,5\nRome,3\nA 1,2\n"])
        self.assert_read("build", ["9:30", "10:00", "10:30"], ["9:30,5\n10:00,3\n10:30,2\n"])
        self.assert_read("build --decimal ,", "ETA", [
            "E 2,5\nT 1,5\nA 1,0\n".replace(" ", sign) for sign in " =|"])


class KnownForms(Readings):
    def test_huffcode_reads_its_own_text(self):
        odd = shlex.join(f"{name}={i + 1}" for i, name in enumerate(
            ["New  York", "x 1", " ", "#", '"', "\\x41", "\t", "é", "1,5"]))
        for source in ["--text 'one, two; #3 | \"4\"\n'", "--steps " + odd, "5 3 1",
                       "--extend 2 10=3 20=1", "--encode ab 4 2 1 1",
                       "--markov --extend 2 .5,.5 .25,.75"]:
            text, codes = self.text("build " + source), self.json("build " + source)["codes"]
            for command, key in KEYS.items():
                with self.subTest(source, command=command):
                    answer = read(command, text)
                    self.assertEqual([name for name, _ in answer], [c["symbol"] for c in codes])
                    for (_, value), code in zip(answer, codes):
                        self.assertAlmostEqual(value, code[key], places=5)
        # The second row has the label and the value of a total.
        self.assertEqual(read("check --lengths", self.text("check a=0 total=1")),
                         [("a", 1), ("total", 1)])
        checked = self.text("check E=. T=-. M=--")
        self.assertEqual(self.text("check -", checked.encode()), checked)

    def test_a_symbol_without_a_codeword(self):
        text = self.text("build a=3 b=0 c=2")
        self.assertEqual([name for name, _ in read("check", text)], ["a", "c"])
        self.assertEqual(read("check --lengths", text), [("a", 1), ("b", 0), ("c", 1)])

    def test_own_text_without_one_code_is_refused(self):
        code = self.text("build 5 3 2")
        self.assert_refused("build", {
            self.text("build --markov .9,.1 .4,.6"): "a code for each state",
            code + code: "several codes", self.text("check 0 1"): "no column of weights",
            self.text("build --summary 5 3 2"): ""})

    def test_own_output_keeps_its_radix(self):
        source = "build -D 40" + " 1" * 12
        outputs = [self.text(source), self.text(source + " --json"), self.text("check -D 40 0 11")]
        for text, command in itertools.product(outputs, ["check -", "check --lengths -"]):
            answer = self.json(command, text.encode())
            self.assertEqual((answer["radix"], answer["prefix_free"]), (40, True))
        self.assert_refused("check", {outputs[0].split("\n\n")[0]: "set --radix"})

    def test_a_pandas_series(self):
        self.assert_read("build", "012", ["0    0.5\n1    0.3\n2    0.2\ndtype: float64\n"])
        self.assert_read("build", ["New York", " ", "#"], [
            "home town\nNew York    5\n            3\n#           2\nName: count, dtype: int64"])
        self.assert_read("check", "abc", ["a     0\nb    10\nc    11\ndtype: object\n"])
        self.assert_refused("build", {
            "0     5\n1     3\n     ..\n99    1\nLength: 100, dtype: int64\n": "left out rows",
            "a  x    5\n   y    3\ndtype: int64\n": "not one name",
            "a    5.0\nb    NaN\ndtype: float64\n": "line 2: the weight 'NaN'"})

    def test_a_textbooks_rows(self):
        for names in "abc", "123":
            x = " ".join(names)
            rows = f"x {x}\np(x) .5 .3 .2\n"
            self.assert_read("build", names, [
                *(rows.replace(" ", gap) for gap in (" ", "   ", "\t", ",", " | ")),
                f"x {x}\nP(X = x) 1/2 3/10 1/5\n", f"x_i {x}\np_i 0,5 0,3 0,2\n",
                f"x: {', '.join(names)}\np: .5, .3, .2\n", f"X = {{{x}}}\nP = {{.5 .3 .2}}\n",
                f"   x | {x}\n-----+------\np(x) | .5 .3 .2\n",
                f"| $x$ | {' | '.join(names)} |\n|-|-|-|-|\n| $p(x)$ | .5 | .3 | .2 |\n"])
            for command in KEYS:
                self.assert_read(command, names, [rows + "l(x) 1 2 2\nC(x) 0 10 11\n"])
        self.assert_read("build", "123", ["x p(x) C(x)\n1 .5 0\n2 .3 10\n3 .2 11\n"])
        self.assertEqual(read("build", "x: 3\np: 1\n"), [("x", .75), ("p", .25)])
        self.assert_refused("build", {"x a b c d\np(x) .5 .3 .2\n": "line 1",
                                      "x: 1 2\np(x): .5 .3 .2\n": "line 2"})


class PlainForm(Readings):
    def test_the_form_in_a_refusal_works(self):
        for command, bad in [("build", "x"), ("check", "0/1"), ("check --lengths", "x"),
                             ("build --markov", "1,1 1")]:
            form = run(f"{command} {bad}").stderr.decode().split(FORM)[1].splitlines()[0]
            lines = form.replace(" ", "\n").replace("New\n", "New ")
            self.assertEqual(self.json(f"{command} {form}"),
                             self.json(command + " -", lines.encode()))

    def test_it_takes_any_names(self):
        for names in (["Paris, TX", "a=b; c", "Route 66"], ["x", "p(x)", "# 1"], list("|,:"),
                      ["Table", "1", "2"], ["E 12", "T 9", "[a]"]):
            for command, values in VALUES.items():
                lines = "".join(f'"{name}"={value}\n' for name, value in zip(names, values))
                self.assert_read(command, names, [lines])
                if "a=b; c" not in names:
                    codes = self.json(f"{command} {lines}")["codes"]
                    self.assertEqual([code["symbol"] for code in codes], names)
