"""What people paste gives the right answer or an error, as arguments and as a file alike."""
# mypy: allow-untyped-defs, allow-untyped-calls

import json
import shlex
import tempfile
from pathlib import Path

from huffcode_case import Case, run

MARKDOWN = "| Symbol | {} |\n|:--|--:|\n| a | {} |\n| b | {} |\n| c | {} |\n"


class Pasted(Case):
    def each_way(self, command, text):
        """Runs with the text as one argument, as a file and, if it is a line, as many words."""
        yield run(f"{command} --json -- {shlex.quote(text)}")
        yield run(f"{command} --json -", text.encode())
        if "\n" not in text:
            yield run(f"{command} --json -- {shlex.join(text.split())}")

    def answers(self, command, text):
        for result in self.each_way(command, text):
            self.assertEqual(result.returncode, 0, (result.args, result.stderr))
            yield json.loads(result.stdout)

    def assert_refused(self, command, cases):
        for text, cause in cases.items():
            for result in list(self.each_way(command, text))[:2]:
                with self.subTest(result.args[-1], text=text):
                    self.assertEqual((result.returncode, result.stdout), (1, b""))
                    self.assertIn(cause, result.stderr.decode())


class Codewords(Pasted):
    def test_punctuation_and_names_are_no_codewords(self):
        for text in [
            "[0, 01, 10]", "['0','01','10']", "0;01;10", "a:0 b:01 c:10", "{0, 01, 10}",
            "(0,01,10)", "0|01|10", "C = {0, 01, 10}.", "C = 0, 01, 10", "0, 01 and 10.",
            "0, 01, and 10", r"$\{0, 01, 10\}$", "“0”, “01”, “10”", "0、01、10", "`0`, `01`, `10`",
            "a -> 0, b -> 01, c -> 10", "a→0 b→01 c→10", "a = 0; b = 01; c = 10", "a 0 b 01 c 10",
            "c(a)=0, c(b)=01, c(c)=10", "0b0 0b01 0b10", "Code: a=0 b=01 c=10",
            '{"a": "0", "b": "01", "c": "10"}', "[('a', '0'), ('b', '01'), ('c', '10')]",
            "0\n01\n10\n", "a: 0\nb: 01\nc: 10\n", "a,0\nb,01\nc,10", "a b c\n0 01 10\n",
            "a -> 0\nb -> 01\nc -> 10\n", "- 0\n- 01\n- 10\n", "1. 0\n2. 01\n3. 10\n",
            "symbol,count,length,codeword\na,5,1,'0\nb,3,2,'01\nc,1,2,'10\n",
            "a .5 0\nb .25 01\nc .25 10\n",
            "```\n0\n01\n10\n```\n", MARKDOWN.format("Code word", "`0`", "`01`", "`10`"),
        ]:
            with self.subTest(text):
                for answer in self.answers("check", text):
                    self.assertEqual([code["codeword"] for code in answer["codes"]],
                                     ["0", "01", "10"])
                    self.assertEqual((answer["radix"], answer["uniquely_decodable"]), (2, False))

    def test_codewords_of_other_characters(self):
        for text in ["E=. T=- A=.-", "E .\nT -\nA .-\n", "letter,code\nE,.\nT,-\nA,.-\n",
                     "[x, y, xy]", "x\ny\nxy\n", "x, y and xy", "| . |\n| - |\n| .- |\n"]:
            for answer in self.answers("check", text):
                self.assertEqual((answer["kraft_sum_exact"], answer["uniquely_decodable"]),
                                 ("5/4", False), text)

    def test_a_file_name_is_no_codeword(self):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "code")
            path.write_text("0\n01\n10\n", encoding="utf-16")
            for line in (f"check {path}", f"check -f {path}"):
                self.assertFalse(self.json(line)["uniquely_decodable"])
            self.assert_fails(1, {"check absent.txt": "cannot open", f"check {path}2": "'/'",
                                  f"check {path} {path}": "not read as a file"})

    def test_what_is_unclear_is_refused(self):
        self.assert_refused("check", {
            "0/01/10": "the '/' in '0/01/10'", "0 01 1O": "the 'O' in '1O'", "<0, 01, 10>": "'<'",
            "0, 01, ...": "'.'", "[0, 01, 10": "'[' is not closed", "0, 01]": "closes no bracket",
            "0,,01": "missing", "'0, 01": "not closed", "a=0 b=": "of 'b' is missing",
            "00 01\n10 11\n": "set --column", '["0", ""]': "empty", "[]": "no codewords",
            "a b c 0 01 10": "the 'a' in 'a'", "symbol,codeword": "looks like a heading",
        })
        self.assertIn(b"'Wort' is read as a codeword", run("check Wort a ab").stderr)
        self.assertEqual(self.json("check -D 3 0 + -+")["kraft_sum_exact"], "7/9")

    def test_lengths_with_unused_symbols(self):
        for text in ["3 3 0 0 2 2 2", "[3.0, 3, 0, 0, 2, 2, 2E+00]", "3\n3\n0\n0\n2\n2\n2\n",
                     "symbol,count,code length\n" + "".join(
                         f"{name},7,{length}\n" for name, length in zip("abcdefg", "3300222"))]:
            for answer in self.answers("check --lengths", text):
                self.assertEqual([code["codeword"] for code in answer["codes"]],
                                 ["110", "111", "", "", "00", "01", "10"])

    def test_check_reads_what_build_prints(self):
        built = self.text("build --json --steps x=5 y=3 z=1")
        expected = [(code["symbol"], code["codeword"]) for code in json.loads(built)["codes"]]
        codes = self.json("check -", built.encode())["codes"]
        self.assertEqual([(code["symbol"], code["codeword"]) for code in codes], expected)


class Weights(Pasted):
    def assert_read(self, texts, names):
        for text in texts:
            with self.subTest(text):
                for answer in self.answers("build", text):
                    self.assertEqual([(code["symbol"], code["probability"])
                                      for code in answer["codes"]], list(zip(names, [.5, .3, .2])))

    def test_lists(self):
        self.assert_read([
            "50,30,20", "{0.5, 0.3, 0.2}", "[.5 .3 .2]", "50;30;20", "50%,30%,20%", "1/2,3/10,1/5",
            "0,5; 0,3; 0,2", "0,5 0,3 0,2", "p = 0.5, 0.3, 0.2", "P = (0.5, 0.3, 0.2);",
            "0.5, 0.3 and 0.2.", "c(5, 3, 2)", "array([5, 3, 2], dtype=int64)", "[5,3,\n2]",
            "[np.int64(5), np.int64(3), np.int64(2)]", r"\frac{1}{2}, \frac{3}{10}, \frac{1}{5}",
            "[Fraction(1, 2), Fraction(3, 10), Fraction(1, 5)]", "½, 0.3, 0.2", "weights 5 3 2",
            "50 %, 30 %, 20 %", "1 / 2, 3 / 10, 1 / 5", "```json\n[5, 3, 2]\n```",
            "5 000; 3 000; 2 000", "p,5,3,2", "// counts\n[5, 3, 2]",
        ], "abc")

    def test_named_lists_and_tables(self):
        self.assert_read([
            "x:5 y:3 z:2", "x = 0.5 y = 0.3 z = 0.2", "x=5,y=3,z=2", "x=0,5 y=0,3 z=0,2",
            "x 5, y 3, z 2", "x,5 y,3 z,2", "x (0.5), y (0.3), z (0.2)", "x=5, y=3 and z=2",
            '{"x": 5, "y": 3, "z": 2}', "Counter({'x': 5, 'y': 3, 'z': 2})",
            '{\n  "x": 5,\n  "y": 3,\n  "z": 2\n}\n', "[('x', 5), ('y', 3), ('z', 2)]",
            '{"symbols": ["x", "y", "z"], "weights": [5, 3, 2]}', '[{"x":5},{"y":3},{"z":2}]',
            json.dumps([{"id": 9, "name": s, "count": int(n)} for s, n in zip("xyz", "532")]),
            '{"title": "t", "weights": {"x": 5, "y": 3, "z": 2}}', "x: 5\ny: 3\nz: 2\n",
            "x = 0,5\ny = 0,3\nz = 0,2\n", "x: 5,\ny: 3,\nz: 2\n", "x=5, y=3\nz=2\n",
            "x 0,5\ny 0,3\nz 0,2\n",
            "x | y | z\n--- | --- | ---\n0,5 | 0,3 | 0,2\n", "s  n\n---  ----\nx  5\ny  3\nz  2\n",
            "┌───┬───┐\n│ x │ 5 │\n│ y │ 3 │\n│ z │ 2 │\n└───┴───┘\n",
            "x & 5 \\\\ \\hline\ny & 3 \\\\\nz & $2$ \\\\\n",
        ], "xyz")
        self.assert_read([MARKDOWN.format("Count", 5, 3, 2) + "| **Total** | **10** |\n"], "abc")
        self.assert_read(["x1 = 0.5, x2 = 0.3, x3 = 0.2"], ["x1", "x2", "x3"])
        self.assert_read(["1=5,2=3,3=2"], "123")
        self.assert_read(["P(a) = .5, P(b) = .3, P(c) = .2"], ["P(a)", "P(b)", "P(c)"])
        self.assert_read(["New York: 5, Rome: 3, Le Mans: 2"], ["New York", "Rome", "Le Mans"])
        self.assert_read([json.dumps({'"': 5, "\n": 3, "😀": 2})], '"\n😀')

    def test_names_that_look_like_punctuation_stay_names(self):
        for names in (["[", ",", "]"], ["[UNK]", "a:b", "(x)"], ["12:30", "13:00", "|"]):
            arguments = shlex.join(f"{name}={n}" for name, n in zip(names, "532"))
            table = "".join(f"{name}\t{n}\n" for name, n in zip(names, "532")).encode()
            for answer in (self.json("build " + arguments), self.json("build -", table)):
                self.assertEqual([code["symbol"] for code in answer["codes"]], names)

    def test_what_is_unclear_is_refused(self):
        self.assert_refused("build", {
            "1,5 2,5": "one weight or several", "a=1,234 b=5": "decimals or thousands",
            "1,000,2,000": "one weight or two", "1 200, 3 400": "one weight or two",
            "a=1 1/2, b=3": "one weight or two", ".9,.1 .4,.6": "row of a matrix",
            "1,,2": "missing", '{"a": 1, "b": null}': "'null' is not a number",
            '{"a": 1, "a": 2}': "used twice", '{"a": 1, "b": [2, 3]}': "'b' is a list",
            '{\n"a": 1,\n"b": 2\n': "line 1: '{' is not closed", "[" * 99 + "]": "16 deep",
            '{"\\ud83d": 1}': "no character", "0.5, 0.25, ...": "not a number",
        })
        self.assertIn(b"every comma is read as a separator", run("build 0,5,0,25,0,25").stderr)
        self.assertIn("a=1.5 b=2.5\n", self.text("build --decimal , 1,5 2,5"))

    def test_a_last_sum_is_skipped_or_noted(self):
        for label in ("All", "Total", "Итого", "合計", "Grand total", ""):
            result = run("build --json -", f"a,50\nb,30\nc,20\n{label},100\n".encode())
            self.assertEqual(json.loads(result.stdout)["average_length"], 1.5, label)
            self.assertIn(b"line 4: skipped a total", result.stderr)
        for text in ("a=50 b=30 c=20 All=100", "Total,100\na,50\nb,30\nc,20\n"):
            for answer in self.answers("build", text):
                self.assertEqual(answer["average_length"], 1.5)
        for text in ("a,50\nb,30\nc,20\nCyfanswm,100\n", "a=5 b=3 Cyfanswm=8", "33 33 33 100"):
            for result in self.each_way("build", text):
                self.assertIn(b"equals the sum of the others", result.stderr, text)
        self.assertEqual(self.json("build -", b"a,.25\nb,.25\nc,.5\n")["symbol_count"], 3)
        self.assertEqual(self.json("build -", b"of,5\nto,4\nall,9\nin,1\n")["symbol_count"], 4)

    def test_limits_are_stated(self):
        for data, cause in [(b"1," * (17 << 20), b"limit of 32 MiB"),
                            (b"1\n" * (17 << 20), b"limit of 2^24")]:
            for command in ("build -", "check -"):
                result = run(command, data)
                self.assertEqual(result.returncode, 1)
                self.assertIn(cause, result.stderr)


class Matrices(Pasted):
    def test_columns_follow_their_labels_and_margins_are_skipped(self):
        for text in [
            ",sun,rain\nRain,0.4,0.6\nSun,0.9,0.1\n", "sun,rain\nRain,0.4,0.6\nSun,0.9,0.1\n",
            "sun,rain Rain,0.4,0.6 Sun,0.9,0.1", ",1,0\n0,.1,.9\n1,.6,.4\n",
            ",солнце,дождь\nДождь,.4,.6\nСолнце,.9,.1\n", ",to b,to a\nfrom a,1,9\nfrom b,6,4\n",
            ",a,A\nA,.4,.6\na,.9,.1\n", "[[0.9, 0.1], [0.4, 0.6]]", "[[0.9 0.1]\n [0.4 0.6]]",
            "P = [.9 .1; .4 .6]", "[[9,1],[4,6]]", "sun: .9 .1\nrain: .4 .6\n", ".9,.1;.4,.6",
            '{"s": {"r": 0.1, "s": 0.9}, "r": {"s": 0.4, "r": 0.6}}',
            "| | sun | rain |\n|---|---|---|\n| rain | .4 | .6 |\n| sun | .9 | .1 |\n",
            ",a,b,All\na,9,1,10\nb,4,6,10\nAll,13,7,20\n", ",a,b,Swm\na,.9,.1,1\nb,.4,.6,1\n",
            ",a,b\na,9,1\nb,4,6\nSwm,13,7\n", ",0,1,All\n0,9,1,10\n1,4,6,10\nAll,13,7,20\n",
            ",0,1,Total\n0,9,1,10\n1,4,6,10\n", "9,1,10\n4,6,10\n", "0,9 0,1\n0,4 0,6\n",
            "\\begin{pmatrix}\n.9 & .1 \\\\\n.4 & .6\n\\end{pmatrix}",
        ]:
            with self.subTest(text):
                if text.startswith("sun,rain "):
                    answers = [self.json("build --markov " + text)]
                else:
                    answers = self.answers("build --markov", text)
                for answer in answers:
                    self.assertAlmostEqual(answer["entropy_rate"], 0.569387, places=6)
        self.assertIn(b"equal the sums", run("build --markov 1,1,2 1,1,2 2,2,4").stderr)

    def test_labels_that_do_not_match_are_refused(self):
        self.assert_refused("build --markov", {
            ",sun,rain\nwet,.4,.6\nsun,.9,.1\n": "line 2: the row 'wet' matches no column",
            ",a,a\na,.4,.6\nb,.9,.1\n": "the row 'b' matches no column",
            '{"a": {"a": 1, "x": 1}, "b": {"a": 1}}': "the row 'b' matches no column",
        })

    def test_fractions_are_reduced(self):
        answer = self.json("build --markov 2,1,1 2,1,1 2,1,1")
        self.assertEqual([state["fraction"] for state in answer["stationary"]],
                         ["1/2", "1/4", "1/4"])
