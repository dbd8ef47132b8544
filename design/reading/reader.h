// The one reader of weights, matrices, lengths and codewords, from arguments and files alike.
//
//   bytes -> text -+-> list (list.h) ---------------+-> entries (entries.h) -> values
//                  |      | a list of lists         |
//                  +-> rows (sheet.h) -> table.h ---+
//                  +-> known forms (printouts.h) ---+
//
// Each call gives what the writer meant, with a note for each guess, or throws Error. Input with
// two likely readings is refused: another rule to choose between them would be wrong for someone.
#pragma once

#include <hufflane/design/weights.hpp>

#include <optional>

namespace hufflane::design {

enum class ValueKind { kWeight, kTransition, kLength, kCodeword };

struct Input {
  std::span<const std::string> arguments;
  std::optional<std::string_view> file;  // its bytes, in place of arguments
  TableOptions options;
};

// In these two, a symbol that was given no name has an empty one, and names may repeat.
struct NamedLengths {
  std::vector<std::string> names;
  std::vector<uint32_t> lengths;  // 0 for an unused symbol
  std::vector<std::string> notes;
  uint32_t radix = 0;  // as the input states it, or 0
};

struct NamedCodewords {
  std::vector<std::string> names;
  std::vector<std::string> codewords;
  std::vector<std::string> notes;
  uint32_t radix = 0;  // as the user gave it or the input states it, or 0
};

// A length is no whole number, or too large.
class BadLength : public Error {
 public:
  using Error::Error;
};

// Adds a line with the one form that always works. The errors of the calls below end with it.
std::string with_plain_form(std::string message, ValueKind kind);

NamedWeights weights_from(const Input& input);
NamedMatrix matrix_from(const Input& input);
NamedLengths lengths_from(const Input& input);
// `radix` is 0 if the user gave none.
NamedCodewords codewords_from(const Input& input, uint32_t radix);

}  // namespace hufflane::design
