// Numbers as people and spreadsheets spell them.
#pragma once

#include <optional>
#include <span>

#include "design/reading/text.h"

namespace hufflane::design {

// `decimal` is '.' or ','; the other may group thousands. The result may be negative, and is not
// finite for a number out of range.
std::optional<double> parse_number(std::string_view text, char decimal);

inline bool is_number(std::string_view text) {
  return parse_number(text, '.') || parse_number(text, ',');
}

// Throws Error for anything but a finite number of 0 or more.
double parse_weight(std::string_view text, char decimal);

struct ValueCell {
  std::string_view text;
  size_t line = 0;  // 0 for an argument
};

// Reads all cells with one decimal mark: `decimal`, or if that is 0 the one that they show. Where
// they do not, as with 1.234 beside 5, it is a point; but if `comma_likely`, that is an Error.
std::vector<double> parse_weight_cells(std::span<const ValueCell> cells, char decimal,
                                       bool comma_likely, Notes& notes);

}  // namespace hufflane::design
