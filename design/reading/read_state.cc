#include "design/reading/read_state.h"

#include <charconv>

#include "design/reading/numbers.h"
#include "engine/base/utf8.h"

namespace hufflane::design {

std::string with_plain_form(std::string message, ValueKind kind) {
  message += "\nThis form always works, as arguments or one to a line: ";
  switch (kind) {
    case ValueKind::kWeight:
      return message + "a=45 b=12.7 \"New York\"=8336";
    case ValueKind::kTransition:
      return message + "sun=0.9,0.1 rain=0.4,0.6";
    case ValueKind::kLength:
      return message + "a=1 b=2 \"New York\"=2";
    case ValueKind::kCodeword:
      return message + "a=0 b=10 \"New York\"=11";
  }
  return message;
}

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

void ReadState::adopt_radix(std::string_view digits) {
  uint32_t stated = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), stated);
  if (radix == 0 && stated >= 2) radix = stated;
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
