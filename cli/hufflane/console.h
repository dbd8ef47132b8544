#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace hufflane::cli {

// To standard output. Returns an exit status, and says why the first time that it fails.
int print_result(std::string_view text);
// To standard error, in one write, so that the lines of parallel commands do not mix.
void print_diagnostic(std::string_view text);

// If HUFFLANE_TARGET is set to something that the library ignores.
void warn_of_unknown_target();

[[gnu::format(printf, 1, 2)]] std::string formatted(const char* format, ...);
// As "512 B" and "1.21 GiB".
std::string format_size(double bytes);
inline std::string format_size(uint64_t bytes) { return format_size(static_cast<double>(bytes)); }
// As "56.9%", or "-" of nothing.
std::string format_percent(uint64_t part, uint64_t whole);

}  // namespace hufflane::cli
