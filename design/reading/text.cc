#include "design/reading/text.h"

#include <iconv.h>
#include <hufflane/design/error.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "engine/base/utf8.h"

namespace hufflane::design {
namespace {

using namespace std::string_view_literals;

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
    throw Error("the encoding " + quote_excerpt(encoding) + " is unknown");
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
  const size_t good = engine::valid_utf8_size(text);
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
    if (run > 3 || engine::first_utf8_character(bytes.substr(i)).size > 1) return false;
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

// In each of these alphabets the small letters lie a fixed distance after the capitals.
uint32_t small_letter(uint32_t letter) {
  const auto in = [&](char32_t first, char32_t last) { return letter >= first && letter <= last; };
  const bool latin = in(U'A', U'Z') || in(U'À', U'Ö') || in(U'Ø', U'Þ');
  if (latin || in(U'Α', U'Ω') || in(U'А', U'Я')) return letter + 32;
  return in(U'Ѐ', U'Џ') ? letter + 80 : letter;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& encoding, Notes& notes) {
  LineLimit().add(bytes);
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
  const std::string_view good = bytes.substr(0, engine::valid_utf8_size(bytes));
  if (good.size() == bytes.size()) return std::string(bytes);
  if (!looks_western(bytes)) reject_encoding(good, "UTF-8");
  notes.push_back(
      line_after(good) +
      "not UTF-8, so read as Windows-1252; if names look wrong, set the encoding option");
  return convert(bytes, "Windows-1252");
}

void LineLimit::add(std::string_view piece) {
  // No line inside a step can be too long, so only the first and the last break in it matter.
  for (size_t at = 0; at < piece.size(); at += kMaxLineSize) {
    const std::string_view step = piece.substr(at, kMaxLineSize);
    const size_t first_break = std::min(step.find('\n'), step.find('\r'));
    open_line_size_ += std::min(first_break, step.size());
    if (open_line_size_ > kMaxLineSize) {
      throw Error("a line is longer than the limit of " + std::to_string(kMaxLineSize >> 20) +
                  " MiB; put each symbol on a line of its own");
    }
    if (first_break != step.npos) open_line_size_ = step.size() - 1 - step.find_last_of("\r\n");
  }
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<size_t>(text.size(), 1));
  return line;
}

std::vector<std::string_view> sample_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty() && lines.size() < kSampleRows) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !line.starts_with("# ")) lines.push_back(line);
  }
  return lines;
}

std::vector<std::string_view> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (size_t at = 0; (at = text.find_first_not_of(separators, at)) != text.npos;) {
    pieces.push_back(text.substr(at, text.find_first_of(separators, at) - at));
    at += pieces.back().size();
  }
  return pieces;
}

std::vector<std::string_view> characters(std::string_view text) {
  std::vector<std::string_view> pieces;
  while (!text.empty()) {
    pieces.push_back(text.substr(0, std::max<size_t>(engine::first_utf8_character(text).size, 1)));
    text.remove_prefix(pieces.back().size());
  }
  return pieces;
}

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
  std::string lower;
  while (!text.empty()) {
    const auto [code_point, size] = engine::first_utf8_character(text);
    if (size == 0) lower += text[0];
    if (size != 0) engine::append_utf8(lower, small_letter(code_point));
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return lower;
}

std::string quote_excerpt(std::string_view text) {
  constexpr size_t kLongest = 40;
  std::string excerpt = "'";
  while (!text.empty() && excerpt.size() <= kLongest) {
    const auto [code_point, size] = engine::first_utf8_character(text);
    const bool control = code_point < 0x20 || (code_point >= 0x7f && code_point < 0xa0);
    excerpt += size == 0 || control ? "?" : text.substr(0, size);
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return excerpt + (text.empty() ? "'" : "...'");
}

}  // namespace hufflane::design
