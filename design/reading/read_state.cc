#include "design/reading/read_state.h"

#include "design/reading/numbers.h"
#include "engine/base/utf8.h"

namespace hufflane::design {

ReadState::ReadState(const Input& input, ValueKind value_kind)
    : kind(value_kind), options(input.options), input_(input) {
  if (options.decimal != 0 && options.decimal != '.' && options.decimal != ',') {
    throw Error("the decimal mark must be '.' or ','");
  }
  for (const std::string& argument : input.arguments) {
    if (!engine::is_utf8(argument)) throw Error(quote_excerpt(argument) + " is not UTF-8");
  }
}

std::string ReadState::noun() const {
  if (reads_weights()) return "weight";
  return kind == ValueKind::kLength ? "length" : "codeword";
}

bool ReadState::is_value(std::string_view word) const {
  return kind == ValueKind::kCodeword ? is_digits(word) : is_number(word);
}

std::string_view ReadState::text() {
  if (input_.file) {
    has_lines_ = true;
    return keep(decode_text(*input_.file, options.encoding, notes));
  }
  // A table may be pasted as one argument, or one with bars as an argument for each row.
  const auto is_multiline = [](std::string_view text) { return has_any(trim(text), "\r\n"); };
  const auto is_drawn_row = [](std::string_view text) { return text.size() > 1 && text[0] == '|'; };
  has_lines_ = std::ranges::any_of(input_.arguments, is_multiline) ||
               (input_.arguments.size() > 1 && std::ranges::all_of(input_.arguments, is_drawn_row));
  std::string joined;
  for (const std::string& argument : input_.arguments) {
    joined.append(argument) += has_lines_ ? '\n' : ' ';
  }
  return keep(std::move(joined));
}

}  // namespace hufflane::design
