// Weights and matrices as they are typed on a command line.
#include <hufflane/design/weights.hpp>

#include <algorithm>
#include <cmath>

#include "design/reading/names.h"
#include "design/reading/numbers.h"

namespace hufflane::design {
namespace {

// Leaves what follows the last '=' in `text`, so that '=' can be a name.
std::string take_name(std::string_view& text) {
  const size_t equals = text.rfind('=');
  if (equals == text.npos) return "";
  const std::string_view name = text.substr(0, equals);
  if (name.empty()) throw Error(cite(text) + " has no name before its '='");
  if (!is_utf8(name)) throw Error("the name " + cite(name) + " is not UTF-8");
  text.remove_prefix(equals + 1);
  return std::string(name);
}

std::vector<std::string_view> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    const size_t end = std::min(text.find_first_of(separators), text.size());
    if (!trim(text.substr(0, end)).empty()) pieces.push_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return pieces;
}

// N * N rows of one weight become N rows.
void fold_into_square(NamedMatrix& matrix) {
  const auto side = static_cast<size_t>(std::lround(std::sqrt(matrix.rows.size())));
  if (side * side != matrix.rows.size() ||
      !std::ranges::all_of(matrix.names, &std::string::empty) ||
      std::ranges::any_of(matrix.rows, [](const auto& row) { return row.size() != 1; })) {
    return;
  }
  Matrix square(side);
  for (size_t i = 0; i < matrix.rows.size(); ++i) square[i / side].push_back(matrix.rows[i][0]);
  matrix.rows = std::move(square);
  matrix.names.resize(side);
}

}  // namespace

NamedWeights parse_weights(std::span<const std::string> arguments) {
  if (arguments.empty()) throw Error("there are no weights");
  NamedWeights result;
  for (std::string_view text : arguments) {
    result.names.push_back(take_name(text));
    // A list copied from a book has a comma after each weight.
    if (text.ends_with(',')) text.remove_suffix(1);
    if (trim(text).find_first_of(", ") != text.npos) {
      throw Error("the weight " + cite(text) +
                  " is not a number: give each weight as an argument, and decimals with a point");
    }
    result.weights.push_back(parse_weight(text, '.'));
  }
  complete_names(result.names);
  return result;
}

NamedMatrix parse_matrix(std::span<const std::string> arguments) {
  NamedMatrix result;
  for (const std::string& argument : arguments) {
    for (std::string_view text : split_at(argument, ";\n")) {
      result.names.emplace_back(trim(take_name(text)));
      std::vector<double>& row = result.rows.emplace_back();
      for (const std::string_view cell : split_at(text, ", \t")) {
        row.push_back(parse_weight(cell, '.'));
      }
    }
  }
  if (result.rows.empty()) throw Error("the matrix has no rows");
  fold_into_square(result);
  complete_names(result.names);
  return result;
}

}  // namespace hufflane::design
