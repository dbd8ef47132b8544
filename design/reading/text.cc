#include "design/reading/text.h"

#include <iconv.h>
#include <hufflane/design/error.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

namespace hufflane::design {
namespace {

using namespace std::string_view_literals;

constexpr bool is_continuation(char c) { return (c & 0xc0) == 0x80; }

// The size of the well-formed character that `text` begins with, or 0.
size_t character_size(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  if (lead < 0x80) return 1;
  const size_t size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc2 || lead > 0xf4 || text.size() < size) return 0;
  if (!std::ranges::all_of(text.substr(1, size - 1), is_continuation)) return 0;
  // The second byte rules out overlong forms, surrogates and values past U+10FFFF.
  const auto second = static_cast<uint8_t>(text[1]);
  const uint8_t least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  const uint8_t most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
  return second >= least && second <= most ? size : 0;
}

size_t well_formed_size(std::string_view text) {
  size_t at = 0;
  for (size_t size = 0; at < text.size() && (size = character_size(text.substr(at))) != 0;) {
    at += size;
  }
  return at;
}

std::string line_after(std::string_view text) {
  return at_line(std::ranges::count(text, '\n') + 1);
}

[[noreturn]] void reject_encoding(std::string_view decoded, const std::string& encoding) {
  throw Error(line_after(decoded) + "the text is not valid " + encoding +
              "; save it as UTF-8, or set the encoding option");
}

std::string convert(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    throw Error("the encoding " + cite(encoding) + " is unknown");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string text;
  char* in = const_cast<char*>(bytes.data());  // iconv does not write through it
  size_t in_left = bytes.size();
  for (bool flushed = false; !flushed;) {
    // The last call, with no input, releases a character held back for an accent.
    flushed = in_left == 0;
    std::array<char, 4096> piece;
    char* out = piece.data();
    size_t out_left = piece.size();
    const size_t result = iconv(opened, flushed ? nullptr : &in, &in_left, &out, &out_left);
    const bool failed = result == SIZE_MAX && errno != E2BIG;
    text.append(piece.data(), out);
    if (failed) reject_encoding(text, encoding);
  }
  const size_t good = well_formed_size(text);
  if (good != text.size()) reject_encoding({text.data(), good}, encoding);
  return text;
}

std::string marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xef\xbb\xbf")) return "UTF-8";
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe")) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  return "";
}

// A table is mostly digits and separators, and in UTF-16 one half of each is 0.
std::string unmarked_utf16(std::string_view bytes) {
  const std::string_view start = bytes.substr(0, 1024);
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (zeros[1] > 4 * zeros[0] + start.size() / 8) return "UTF-16LE";
  if (zeros[0] > 4 * zeros[1] + start.size() / 8) return "UTF-16BE";
  return "";
}

// Western text has its accents one or two at a time. Other scripts come in runs, and UTF-8 with a
// stray byte has whole characters too.
bool looks_western(std::string_view bytes) {
  size_t run = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    run = (bytes[i] & 0x80) != 0 ? run + 1 : 0;
    if (run > 3 || character_size(bytes.substr(i)) > 1) return false;
  }
  return true;
}

// Leaves out padding and the end mark of DOS.
std::string_view checked_text(std::string_view text) {
  text = text.substr(0, text.find_last_not_of("\0\x1a"sv) + 1);
  const size_t zero = text.find('\0');
  if (zero == text.npos) return text;
  throw Error(line_after(text.substr(0, zero)) + "a NUL byte; this is binary data, not CSV or TSV");
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& encoding, Notes& notes) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0")) {
    throw Error("this is a workbook or an archive, not text; save the sheet as CSV");
  }
  std::string name = marked_encoding(bytes);
  if (name.empty()) name = encoding;
  if (name.empty()) name = unmarked_utf16(bytes);
  if (!name.empty()) {
    const std::string text = convert(bytes, name);
    return std::string(checked_text(text).substr(text.starts_with("\ufeff") ? 3 : 0));
  }
  bytes = checked_text(bytes);
  const std::string_view good = bytes.substr(0, well_formed_size(bytes));
  if (good.size() == bytes.size()) return std::string(bytes);
  if (!looks_western(bytes)) reject_encoding(good, "UTF-8");
  notes.push_back(
      line_after(good) +
      "not UTF-8, so read as Windows-1252; if names look wrong, set the encoding option");
  return convert(bytes, "Windows-1252");
}

bool is_utf8(std::string_view text) { return well_formed_size(text) == text.size(); }

std::string_view trim(std::string_view text) {
  static constexpr std::array kSpaces = {" "sv,      "\t"sv,     "\r"sv,     "\n"sv,    "\u00a0"sv,
                                         "\u200b"sv, "\u202f"sv, "\u3000"sv, "\ufeff"sv};
  const auto is_plain = [](char c) { return c > ' ' && c < '\x7f'; };
  for (size_t before = 0; before != text.size() && !text.empty();) {
    if (is_plain(text.front()) && is_plain(text.back())) break;
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string cite(std::string_view text) {
  constexpr size_t kLongest = 40;
  std::string cited = "'";
  while (!text.empty() && cited.size() <= kLongest) {
    const size_t size = character_size(text);
    const auto lead = static_cast<uint8_t>(text[0]);
    const bool control = lead < 0x20 || lead == 0x7f ||
                         (size == 2 && lead == 0xc2 && static_cast<uint8_t>(text[1]) < 0xa0);
    cited += size == 0 || control ? "?" : text.substr(0, size);
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return cited + (text.empty() ? "'" : "...'");
}

}  // namespace hufflane::design
