#include "cli/huffcode/json_writer.h"

#include <array>
#include <charconv>

#include "cli/huffcode/output.h"

namespace hufflane::huffcode {
namespace {

// Deeper values share a line, so that each codeword has one.
constexpr size_t kDeepestIndent = 2;

template <class Number>
void append_number(std::string& text, Number value) {
  std::array<char, 32> digits;
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr);
}

}  // namespace

void JsonWriter::close() {
  const char closer = closers_.back();
  closers_.pop_back();
  if (!first_ && closers_.size() < kDeepestIndent) break_line();
  text_ += closer;
  first_ = false;
  if (closers_.empty()) print(text_ += '\n');
}

void JsonWriter::text(std::string_view key, std::string_view value) {
  constexpr std::string_view kHexDigits = "0123456789abcdef";
  begin_value(key);
  text_ += '"';
  size_t copied = 0;
  for (size_t i = 0; i < value.size(); ++i) {
    const auto byte = static_cast<uint8_t>(value[i]);
    if (byte >= ' ' && byte != '"' && byte != '\\') continue;
    text_.append(value.substr(copied, i - copied)) += '\\';
    if (byte < ' ') text_ += {'u', '0', '0', kHexDigits[byte / 16], kHexDigits[byte % 16]};
    copied = byte < ' ' ? i + 1 : i;
  }
  text_.append(value.substr(copied)) += '"';
}

void JsonWriter::number(std::string_view key, double value) {
  begin_value(key);
  append_number(text_, value);
}

void JsonWriter::count(std::string_view key, uint64_t value) {
  begin_value(key);
  append_number(text_, value);
}

void JsonWriter::flag(std::string_view key, bool value) {
  begin_value(key);
  text_ += value ? "true" : "false";
}

void JsonWriter::null(std::string_view key) {
  begin_value(key);
  text_ += "null";
}

void JsonWriter::open(std::string_view key, char opener, char closer) {
  if (!closers_.empty()) begin_value(key);
  text_ += opener;
  closers_ += closer;
  first_ = true;
}

void JsonWriter::begin_value(std::string_view key) {
  if (!first_) text_ += ',';
  if (closers_.size() <= kDeepestIndent) {
    break_line();
  } else if (!first_) {
    text_ += ' ';
  }
  first_ = false;
  if (!key.empty()) (text_ += '"').append(key).append("\": ");
}

void JsonWriter::break_line() {
  print(text_ += '\n');
  text_.assign(2 * closers_.size(), ' ');
}

}  // namespace hufflane::huffcode
