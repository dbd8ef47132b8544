// What `huffcode check` has worked out, and the two ways to print it.
#pragma once

#include <hufflane/design/check.hpp>

#include "cli/huffcode/alphabet.h"

namespace hufflane::huffcode {

struct CheckResult {
  bool from_lengths = false;
  uint32_t radix = 2;
  std::vector<std::string> given_names;  // empty where none was given
  Alphabet alphabet;                     // has a name for each symbol
  std::vector<uint32_t> lengths;
  std::vector<std::string> codewords;  // none at all if no code has the lengths
  design::KraftSum kraft_sum;
  std::optional<design::PrefixPair> prefix;
  std::optional<design::Ambiguity> ambiguity;
  std::string witness;  // the digits of the ambiguity
  std::optional<Message> encoded;
  std::optional<Message> decoded;

  [[nodiscard]] bool code_exists() const { return !codewords.empty(); }
  // How a reading of the witness shows a symbol.
  [[nodiscard]] const std::string& label(size_t symbol) const {
    return given_names[symbol].empty() ? codewords[symbol] : given_names[symbol];
  }
};

void print_check_text(const CheckResult& result);
void print_check_json(const CheckResult& result);

}  // namespace hufflane::huffcode
