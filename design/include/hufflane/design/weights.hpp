// Reads weights and transition matrices from arguments and from CSV or TSV text.
//
// A weight is a count, a decimal, a percentage or a fraction: 12, .25, 1e-3, 5%, 29/45. Symbols
// without names get a, b, c or, if there are more than 26 or others have names, s1, s2, s3. Names
// come back in UTF-8. Every call takes any bytes at all, and throws Error, with the line and the
// value, for a negative or non-numeric weight, a repeated name, or text that it cannot read.
#ifndef HUFFLANE_DESIGN_WEIGHTS_HPP_
#define HUFFLANE_DESIGN_WEIGHTS_HPP_

#include <hufflane/design/markov.hpp>

#include <string>
#include <string_view>

namespace hufflane::design {

struct NamedWeights {
  std::vector<std::string> names;
  std::vector<double> weights;
  std::vector<std::string> notes;  // for the user: what was skipped or assumed
};

struct NamedMatrix {
  std::vector<std::string> names;
  Matrix rows;
  std::vector<std::string> notes;
};

// The defaults leave everything to detection. Where the text is ambiguous, that adds a note or, if
// no reading is the likely one, throws.
struct TableOptions {
  std::string encoding;  // an iconv name, for text that is not UTF-8 and has no byte-order mark
  char decimal = 0;      // '.' or ','
  std::string column;    // the weights' column: its heading, or its number from 1
};

// Each argument is WEIGHT or NAME=WEIGHT.
[[nodiscard]] HFL_API NamedWeights parse_weights(std::span<const std::string> arguments);

// Each argument is ROW or NAME=ROW, with commas or spaces between a row's weights, or several with
// semicolons between them. N * N arguments of one weight each also make a matrix.
[[nodiscard]] HFL_API NamedMatrix parse_matrix(std::span<const std::string> arguments);

// Reads a column of weights with or without a column of names, or the same as rows.
[[nodiscard]] HFL_API NamedWeights read_weights(std::string_view text,
                                                const TableOptions& options = {});

// Reads a square of weights, with or without names above it and to its left.
[[nodiscard]] HFL_API NamedMatrix read_matrix(std::string_view text,
                                              const TableOptions& options = {});

}  // namespace hufflane::design

#endif  // HUFFLANE_DESIGN_WEIGHTS_HPP_
