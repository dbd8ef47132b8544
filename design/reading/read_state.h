// What the stages of the reader share during one call.
#pragma once

#include <deque>

#include "design/reading/reader.h"
#include "design/reading/text.h"

namespace hufflane::design {

class ReadState {
 public:
  // Throws Error for a decimal mark that is none.
  ReadState(const Input& input, ValueKind value_kind);

  // For messages: "weight", "length" or "codeword".
  [[nodiscard]] std::string noun() const;
  [[nodiscard]] bool reads_weights() const {
    return kind == ValueKind::kWeight || kind == ValueKind::kTransition;
  }
  // Whether a word is surely a value and no name. A codeword of letters is not.
  [[nodiscard]] bool is_value(std::string_view word) const;

  // The file in UTF-8, or the arguments joined. Call it once.
  std::string_view text();
  // Whether messages can point to a line. Known after text().
  [[nodiscard]] bool has_lines() const { return has_lines_; }

  // Takes the radix that the input itself states, unless the user gave one.
  void adopt_radix(std::string_view digits);

  // The view lasts as long as this object.
  std::string_view keep(std::string text) { return kept_.emplace_back(std::move(text)); }

  const ValueKind kind;
  const TableOptions& options;
  uint32_t radix = 0;         // of codewords, if the user or the input gave it
  bool comma_likely = false;  // the layout suggests that the decimal mark is a comma
  Notes notes;

 private:
  const Input& input_;
  bool has_lines_ = false;
  std::deque<std::string> kept_;
};

// Returns read(state). Adds the form that always works to the message of an Error.
template <class Read>
auto read_or_show_form(const Input& input, ValueKind kind, const Read& read) {
  try {
    ReadState state(input, kind);
    return read(input, state);
  } catch (const BadLength& error) {
    throw BadLength(with_plain_form(error.what(), kind));
  } catch (const Error& error) {
    throw Error(with_plain_form(error.what(), kind));
  }
}

}  // namespace hufflane::design
