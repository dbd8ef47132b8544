#include "cli/hufflane/console.h"

#include <array>
#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstring>

#include "cli/hufflane/arguments.h"
#include "io/system/printable.h"
#include "simd/target/target.h"

namespace hufflane::cli {

int print_result(std::string_view text) {
  if (std::ferror(stdout) != 0) return kExitFailure;
  std::fwrite(text.data(), 1, text.size(), stdout);
  if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return kExitSuccess;
  print_diagnostic(formatted("hufflane: (stdout): cannot write: %s\n", std::strerror(errno)));
  return kExitFailure;
}

void print_diagnostic(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

void warn_of_unknown_target() {
  const std::optional<std::string> name = simd::unknown_target_name();
  if (!name) return;
  print_diagnostic(
      "hufflane: HUFFLANE_TARGET is ignored: it must be avx512, avx2, sse4, neon or scalar, not '" +
      io::printable(*name) + "'\n");
}

std::string formatted(const char* format, ...) {
  std::va_list values;
  va_start(values, format);
  std::string text(std::vsnprintf(nullptr, 0, format, values), '\0');
  va_end(values);
  va_start(values, format);
  std::vsnprintf(text.data(), text.size() + 1, format, values);
  va_end(values);
  return text;
}

std::string format_size(double bytes) {
  constexpr std::array kUnits = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  const int decimals = unit == 0 || bytes >= 99.95 ? 0 : bytes >= 9.995 ? 1 : 2;
  return formatted("%.*f %s", decimals, bytes, kUnits[unit]);
}

std::string format_percent(uint64_t part, uint64_t whole) {
  if (whole == 0) return "-";
  return formatted("%.1f%%", 100.0 * static_cast<double>(part) / static_cast<double>(whole));
}

}  // namespace hufflane::cli
