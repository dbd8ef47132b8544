// Checks of what a caller asks of a batch. Each throws a Failure before any file is touched.
#pragma once

#include <hufflane/files.hpp>

#include "engine/base/settings.h"

namespace hufflane::io {

struct CodingOptions {
  engine::Settings settings;
  size_t threads = 1;  // 0 means all usable cores
};

// The fields of `options`, then `further` in order. Fails on a value that is out of range.
CodingOptions coding_options(const FileOptions& options, std::span<const FileSetting> further);

// The first option set in `settings` for which the pack format has no place.
std::optional<hfl_option> option_beyond_pack(const engine::Settings& settings);

void refuse_conflicts(std::span<const std::string> inputs, const FileOptions& options,
                      const engine::Settings& settings);

bool has_one_input(std::span<const std::string> inputs, const FileOptions& options);
bool reads_stdin(std::span<const std::string> inputs);

}  // namespace hufflane::io
