#include "cli/huffcode/alphabet.h"

#include <algorithm>
#include <unordered_map>

#include "cli/huffcode/notation.h"
#include "cli/huffcode/output.h"
#include "design/reading/text.h"
#include "engine/base/utf8.h"

namespace hufflane::huffcode {

Alphabet::Alphabet(std::vector<std::string> symbols, size_t block_length)
    : symbols_(std::move(symbols)), block_length_(block_length) {
  const auto is_character = [](const std::string& name) {
    return name.size() == 1 || engine::first_utf8_character(name).size == name.size();
  };
  const auto has_space = [](const std::string& name) { return name.find(' ') != name.npos; };
  if (!std::ranges::all_of(symbols_, is_character)) {
    separator_ = std::ranges::any_of(symbols_, has_space) ? ',' : ' ';
  }
}

std::string Alphabet::name(size_t block) const {
  if (block_length_ == 1) return symbols_[block];
  size_t place = 1;
  for (size_t i = 1; i < block_length_; ++i) place *= symbols_.size();
  std::string text;
  for (size_t i = 0; i < block_length_; ++i, place /= symbols_.size()) {
    if (i != 0) text += separator_;
    text += symbols_[block / place % symbols_.size()];
  }
  return text;
}

std::string Alphabet::message_text(std::span<const size_t> blocks) const {
  std::string text;
  for (const size_t block : blocks) text.append(text.empty() ? "" : separator_) += name(block);
  return text;
}

// The characters of `text`, or its bytes if those are what the symbols are.
std::vector<std::string_view> Alphabet::single_symbols(std::string_view text) const {
  if (std::ranges::all_of(symbols_, engine::is_utf8)) return design::characters(text);
  std::vector<std::string_view> bytes;
  for (size_t i = 0; i < text.size(); ++i) bytes.push_back(text.substr(i, 1));
  return bytes;
}

std::vector<size_t> Alphabet::parse_symbols(std::string_view text) const {
  std::unordered_map<std::string_view, size_t> numbers;
  for (size_t i = 0; i < symbols_.size(); ++i) numbers.emplace(symbols_[i], i);
  const auto known = [&](std::string_view name) { return numbers.contains(name); };
  std::vector<std::string_view> names;
  if (separator_.empty()) {
    names = single_symbols(text);
    std::erase_if(names, [&](auto name) { return (name == " " || name == ",") && !known(name); });
  } else {
    names = design::split_at(text, separator_);
    if (!std::ranges::all_of(names, known)) names = design::split_at(text, kListSeparators);
    // A message may happen to use only the names of one character.
    if (!std::ranges::all_of(names, known) && std::ranges::all_of(single_symbols(text), known)) {
      names = single_symbols(text);
    }
  }
  std::vector<size_t> symbols;
  for (const std::string_view name : names) {
    if (!known(name))
      throw design::Error("the message holds " + in_quotes(name) + ", which is no symbol");
    symbols.push_back(numbers[name]);
  }
  return symbols;
}

std::vector<size_t> Alphabet::parse_message(std::string_view text) const {
  const std::vector<size_t> symbols = parse_symbols(text);
  if (symbols.size() % block_length_ != 0) {
    throw design::Error("the message has " + std::to_string(symbols.size()) +
                        " symbols, which do not fill blocks of " + std::to_string(block_length_));
  }
  std::vector<size_t> blocks(symbols.size() / block_length_);
  for (size_t i = 0; i < symbols.size(); ++i) {
    size_t& block = blocks[i / block_length_];
    block = block * symbols_.size() + symbols[i];
  }
  return blocks;
}

void print_messages(const std::optional<Message>& encoded, const std::optional<Message>& decoded,
                    uint32_t radix) {
  if (encoded) {
    print_field("Encoded", display_name(encoded->digits));
    print_field("Encoded length", std::to_string(encoded->digit_count) + " " + digit_unit(radix));
  }
  if (decoded) print_field("Decoded", display_name(decoded->symbols));
}

}  // namespace hufflane::huffcode
