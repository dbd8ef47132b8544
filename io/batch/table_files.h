// Shared tables as files. Both calls throw a Failure.
#pragma once

#include <hufflane/files.hpp>

#include <memory>

namespace hufflane::io {

using OwnedTable = std::unique_ptr<hfl_table, void (*)(hfl_table*)>;

// Refuses a table that `output` would replace, since nothing could be restored without it.
OwnedTable load_table_file(const std::string& path, const std::string& output);

struct Training {
  uint64_t files = 0;
  uint64_t bytes = 0;
  uint32_t table_id = 0;
};

// Trains on all the inputs that process_files would take, and saves the table as options.output.
Training train_table_file(std::span<const std::string> inputs, const FileOptions& options);

}  // namespace hufflane::io
