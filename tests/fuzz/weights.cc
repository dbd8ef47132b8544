// The readers of weights, transition matrices and given codes.
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "design/reading/reader.h"
#include "tests/fuzz/targets.h"

namespace hufflane::fuzz {
namespace {

// An input opens with one of these and a byte of options. Arguments end at line feeds.
enum Reader : uint8_t {
  kWeightTable,
  kMatrixTable,
  kWeightArguments,
  kMatrixArguments,
  kCodewordFile,
  kCodewordArguments,
  kLengthFile,
  kReaderCount
};

// Apart from the library's validator, which it checks.
bool is_utf8(std::string_view text) {
  for (size_t at = 0; at < text.size();) {
    const auto lead = static_cast<uint8_t>(text[at++]);
    const int size = std::countl_one(lead);
    if (size == 0) continue;
    if (size == 1 || size > 4) return false;
    uint32_t point = lead & (0x7F >> size);
    for (int i = 1; i < size; ++i) {
      if (at == text.size() || (text[at] & 0xC0) != 0x80) return false;
      point = point << 6 | (text[at++] & 0x3F);
    }
    const uint32_t least = size == 2 ? 0x80 : size == 3 ? 0x800 : 0x10000;
    if (point < least || point > 0x10FFFF || point >> 11 == 0xD800 >> 11) return false;
  }
  return true;
}

void check_words(const std::vector<std::string>& names, const std::vector<std::string>& notes) {
  insist(std::ranges::all_of(names, is_utf8) && std::ranges::all_of(notes, is_utf8),
         "names and notes are UTF-8");
  insist(std::set(names.begin(), names.end()).size() == names.size(), "no name repeats");
}

void check_numbers(const std::vector<double>& weights) {
  for (const double weight : weights)
    insist(std::isfinite(weight) && weight >= 0, "weights are finite and not negative");
}

void check_result(const design::NamedWeights& table) {
  check_words(table.names, table.notes);
  insist(table.weights.size() == table.names.size(), "each name has a weight");
  check_numbers(table.weights);
  const design::Code code = design::build_code(table.weights);
  const design::Measures measures = design::measure(code, table.weights);
  insist(measures.average_length >= measures.entropy - 1e-9 &&
             measures.average_length <= measures.entropy + 1 + 1e-9,
         "a Huffman code is within a bit of the entropy");
}

void check_result(const design::NamedMatrix& matrix) {
  check_words(matrix.names, matrix.notes);
  insist(matrix.rows.size() == matrix.names.size(), "each name has a row");
  for (const std::vector<double>& row : matrix.rows) check_numbers(row);
  const design::MarkovSource source(matrix.rows);
  const std::vector<double>& shares = source.stationary();
  check_numbers(shares);
  insist(std::abs(std::accumulate(shares.begin(), shares.end(), 0.0) - 1) < 1e-6,
         "a stationary distribution sums to 1");
}

void check_result(const design::NamedCodewords& code) {
  check_words({}, code.notes);
  insist(!code.names.empty() && code.codewords.size() == code.names.size(),
         "each name has a codeword");
  insist(std::ranges::all_of(code.names, is_utf8) && std::ranges::all_of(code.codewords, is_utf8),
         "names and codewords are UTF-8");
  insist(std::ranges::none_of(code.codewords, &std::string::empty), "no codeword is empty");
}

void check_result(const design::NamedLengths& code) {
  check_words({}, code.notes);
  insist(!code.names.empty() && code.lengths.size() == code.names.size(), "each name has a length");
}

std::vector<std::string> lines_of(Input input) {
  std::vector<std::string> lines(1);
  for (const uint8_t byte : input) {
    if (byte == '\n') {
      lines.emplace_back();
    } else {
      lines.back() += static_cast<char>(byte);
    }
  }
  return lines;
}

design::TableOptions table_options(size_t bits) {
  constexpr std::array kEncodings = {"",         "",       "",          "UTF-8",
                                     "UTF-16BE", "CP1252", "SHIFT_JIS", "none"};
  constexpr std::array kDecimals = {'\0', '\0', '.', ','};
  constexpr std::array kColumns = {"", "", "", "1", "2", "count", "0", "99999999999999999999"};
  return {kEncodings[bits % 8], kDecimals[bits / 8 % 4], kColumns[bits / 32]};
}

}  // namespace

void fuzz_weights(Input input) {
  const size_t reader = take(input, 1) % kReaderCount;
  const design::TableOptions options = table_options(take(input, 1));
  const std::string_view text(reinterpret_cast<const char*>(input.data()), input.size());
  try {
    if (reader == kWeightTable) check_result(design::read_weights(text, options));
    if (reader == kMatrixTable) check_result(design::read_matrix(text, options));
    if (reader == kWeightArguments) check_result(design::parse_weights(lines_of(input)));
    if (reader == kMatrixArguments) check_result(design::parse_matrix(lines_of(input)));
    if (reader == kCodewordFile) check_result(design::codewords_from({{}, text, options}, 0));
    if (reader == kCodewordArguments)
      check_result(design::codewords_from({lines_of(input), std::nullopt, {}}, 0));
    if (reader == kLengthFile) check_result(design::lengths_from({{}, text, options}));
  } catch (const design::Error& error) {
    insist(*error.what() != '\0' && is_utf8(error.what()), "an error has a message, in UTF-8");
  }
}

Seeds weight_seeds() {
  using namespace std::string_view_literals;
  constexpr std::array kTexts = {
      "12\n.25\n1e-3\n5%\n29/45"sv,
      "a=1\nb=2\n==3"sv,
      "x=0.9,0.1\ny=1/2 1/2"sv,
      "1 0;0.5 0.5"sv,
      "symbol,count,share\r\n\"a,\"\"b\",\"1,200\",40%\r\n\" \",1800,60%\r\nTotal,3000,100%\r\n"sv,
      "\xEF\xBB\xBFsep=;\nZeichen;Anteil\n\xC3\xA4;0,25\nb;1.234,5\n\n"sv,
      "# counts\na\tb\tc\n1\t2\xC2\xA0"
      "000\t3'000\n"sv,
      "\xFF\xFE"
      "a\0\t\0"
      "1\0\r\0\n\0\x3D\xD8\0\xDE\t\0"
      "2\0"sv,
      "caf\xE9,1\rth\xE9,-2\r"sv,
      ",sun,rain\nsun,0.9,0.1\nrain,0.5,0.5\n"sv,
      R"x(Counter({"\ud83d\ude00": 1, 'b': Fraction(1, 2), P(c): \frac{1}{3}}))x"sv,
      R"([{"symbol": "a", "code": "01", "count": 2}, {"symbol": "b", "code": "1", "count": 1}])"sv,
      R"({"x": {"x": 9, "y": 1}, "y": {"x": 4}})"sv,
      "P = [[0,9; 0,1]\n[40 %, 60 %]];"sv,
      "| s | a | b | All |\n|-|-|-|-|\n| B | 1 | 2 | 3 |\n| A | 2 | `2` | 4 |\n| All | 3 | 4 | 7 |"sv,
      "a -> 0, b -> 01 and c -> 10."sv,
      "   Source symbol  Count  Code word\n0  New York  5  0\n1  Rome      3  1\nTotal  8\n"sv,
      "Symbol  Count  Length  Codeword\n' '  2  1  0\n\\x0a  0  0  (none)\n\nRadix  2\n"sv,
      "letter\ne    5\n     3\nName: count, dtype: int64\n"sv,
      "x | 1 2\n--+--\nP(X = x) | 1/2 1/2\n"sv,
      "| a | 1 |\n| b | inf |\n| c | 1e308 |"sv};
  Seeds seeds;
  for (const std::string_view text : kTexts) {
    for (uint8_t reader = 0; reader < kReaderCount; ++reader) {
      seeds.push_back(joined({reader, 0}, Data(text.begin(), text.end())));
    }
  }
  return seeds;
}

}  // namespace hufflane::fuzz
