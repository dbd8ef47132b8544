#include "cli/hufflane/range_syntax.h"

#include <charconv>

namespace hufflane::cli {
namespace {

std::optional<uint64_t> parse_size(std::string_view text) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(end - text.data());
  if (text.empty()) return value;

  const size_t unit = std::string_view("KMGT").find(text[0] == 'k' ? 'K' : text[0]);
  text.remove_prefix(1);
  if (unit == std::string_view::npos || !(text.empty() || text == "B" || text == "iB")) {
    return std::nullopt;
  }
  const size_t shift = 10 * (unit + 1);
  if (value > UINT64_MAX >> shift) return std::nullopt;
  return value << shift;
}

}  // namespace

std::optional<FileRange> parse_range(std::string_view text) {
  const size_t colon = text.find(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const auto start = parse_size(text.substr(0, colon));
  const auto length = colon + 1 == text.size() ? UINT64_MAX : parse_size(text.substr(colon + 1));
  if (!start || !length) return std::nullopt;
  return FileRange{*start, *length};
}

}  // namespace hufflane::cli
