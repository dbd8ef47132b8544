#pragma once

#include <string_view>

namespace hufflane::huffcode {

inline constexpr std::string_view kMainHelp = R"(Usage: huffcode COMMAND [OPTION]... OPERAND...
Design prefix codes, test given ones, and see what Huffman coding gains on a file.

  huffcode build WEIGHT...     build a code for weights, a text or a Markov source
  huffcode check CODEWORD...   test or use a code, or find one with given lengths
  huffcode analyze FILE        entropies, sizes, and the hufflane flags to use

Examples:
  huffcode build a=.4 b=.3 c=.2 d=.1
  huffcode check 0 01 011 111
  huffcode analyze data.bin

See 'huffcode COMMAND --help'. --version shows the version.
Exit status: 0 for an answer, 1 for an error, 2 for wrong usage.
)";

inline constexpr std::string_view kBuildHelp = R"(Usage: huffcode build [OPTION]... [NAME=]WEIGHT...
       huffcode build [OPTION]... --markov [NAME=]ROW...
       huffcode build [OPTION]... --file FILE | --text STRING | --bytes FILE
Build a prefix code. A weight is a count, decimal, percentage or fraction.
Weights may also be pasted as a list or a table: '{a: 45, b: 13}', JSON, CSV,
Markdown, a pandas Series, a textbook's rows x and p(x), or huffcode's output.
What has two readings is refused; NAME=WEIGHT, as arguments or one to a line,
always works. The output shows what was read.

Code:
      --method METHOD    huffman (default), shannon or fano
  -D, --radix D          the number of different digits; default 2
      --max-length L     make no codeword longer; binary Huffman codes only
      --extend N         give a codeword to each block of N symbols
      --markov           the weights are the rows of a transition matrix; gives
                         a code for each state or, with --extend, a block code

Input:
      --text STRING      count the characters of STRING
      --bytes FILE       count the bytes of FILE; - is standard input
  -f, --file FILE        read the weights from FILE; - is standard input
      --column COLUMN    the weights' column, by heading or by number from 1
      --decimal MARK     the decimal mark, '.' or ','; detected by default
      --encoding NAME    for a file that is not Unicode, such as CP1251

Output:
      --steps            show Huffman's merges
      --summary          leave out the codewords
      --encode MESSAGE   encode symbols: abca, or names between spaces or commas
      --decode DIGITS    decode digits
      --json             print JSON
      --dot              print the tree for Graphviz instead
  -h, --help             show this help

Examples:
  huffcode build --text baabddddde
  huffcode build --steps a=45 b=13 c=12 d=16 e=9 f=5
  huffcode build --radix 3 --encode abca 1/2 1/4 1/8 1/8
  huffcode build --markov .9,.1 .4,.6 --extend 3
  huffcode build --file letters.csv --dot | dot -Tsvg > tree.svg
)";

inline constexpr std::string_view kCheckHelp =
    R"(Usage: huffcode check [OPTION]... [NAME=]CODEWORD...
       huffcode check [OPTION]... --lengths [NAME=]LENGTH...
       huffcode check [OPTION]... --file FILE
Test a code: its Kraft-McMillan sum, the prefix property and unique decodability.
The code may also be pasted as a list or a table: '{0, 01, 10}', JSON, CSV,
Markdown, or huffcode's output. What has two readings is refused; NAME=CODEWORD,
as arguments or one to a line, always works. The output shows what was read.

Code:
  -D, --radix D          the number of different digits; by default what the
                         codewords show, and 2 for lengths
      --lengths          find a prefix code with these lengths, or say why there
                         is none; 0 marks an unused symbol

Input:
  -f, --file FILE        read the code from FILE; - is standard input
      --column COLUMN    the column to read, by heading or by number from 1
      --encoding NAME    for a file that is not Unicode, such as CP1251

Output:
      --encode MESSAGE   encode symbols: abca, or names between spaces or commas
      --decode DIGITS    decode digits
      --json             print JSON
  -h, --help             show this help

Examples:
  huffcode check 0 01 110 111
  huffcode check A=0 B=10 C=11 --decode 0010110
  huffcode check -- E=. T=- A=.- N=-.
  huffcode check --lengths 3 3 0 0 2 2 2
)";

inline constexpr std::string_view kAnalyzeHelp = R"(Usage: huffcode analyze [OPTION]... FILE
Show a file's entropies, its histogram, the layout of its numbers, and the sizes
that hufflane writes with layout hints, each model, and levels 5 to 9.
Advise the fastest flags that come within 3% of the smallest size.
- is standard input.

  -T, --threads N   use N threads; 0, the default, means all usable cores
      --json        print JSON
  -h, --help        show this help
)";

}  // namespace hufflane::huffcode
