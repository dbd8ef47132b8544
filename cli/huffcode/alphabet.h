// The names of what a code encodes: symbols, or blocks of them in dictionary order.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hufflane::huffcode {

class Alphabet {
 public:
  Alphabet() = default;
  Alphabet(std::vector<std::string> symbols, size_t block_length);

  [[nodiscard]] const std::vector<std::string>& symbols() const { return symbols_; }
  [[nodiscard]] size_t block_length() const { return block_length_; }

  [[nodiscard]] std::string name(size_t block) const;
  [[nodiscard]] std::string message_text(std::span<const size_t> blocks) const;
  // Throws design::Error for an unknown symbol or an incomplete block.
  [[nodiscard]] std::vector<size_t> parse_message(std::string_view text) const;

 private:
  [[nodiscard]] std::vector<std::string_view> single_symbols(std::string_view text) const;
  [[nodiscard]] std::vector<size_t> parse_symbols(std::string_view text) const;

  std::vector<std::string> symbols_;
  size_t block_length_ = 1;
  // Goes between symbols: nothing if each is one character, and a comma if one holds a space.
  std::string separator_;
};

// A message in both its forms.
struct Message {
  std::string symbols;
  std::string digits;
  size_t digit_count = 0;
};

// The results of --encode and --decode, for people.
void print_messages(const std::optional<Message>& encoded, const std::optional<Message>& decoded,
                    uint32_t radix);

}  // namespace hufflane::huffcode
