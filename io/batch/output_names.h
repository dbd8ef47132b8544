#pragma once

#include <hufflane/files.hpp>

#include <mutex>
#include <unordered_set>

#include "io/batch/input_queue.h"

namespace hufflane::io {

// Whether the name ends in .hfl, in any case, after a stem.
bool has_frame_suffix(const std::string& path);

// Empty if the input is not to be skipped.
std::string_view reason_to_skip(const FileOptions& options, const QueuedInput& queued);

// Nothing if the input lacks the suffix that decompressing takes off.
std::optional<std::string> output_path(const FileOptions& options, const std::string& input);

// Where the outputs of one batch go, when the caller names none. Any thread may call.
class OutputNames {
 public:
  explicit OutputNames(const FileOptions& options) : options_(options) {}

  // As output_path, but also creates the folders that it needs below options.output_dir.
  std::string derive(const std::string& input);

  // False if this folder entry was claimed before, by any path. With leave to overwrite, that keeps
  // a batch from replacing or removing what it has just written.
  [[nodiscard]] bool claim(const std::string& path);

 private:
  void mirror_folders(const std::string& input);
  void create_folder(const std::string& path, mode_t mode) const;

  const FileOptions& options_;
  std::mutex mutex_;
  std::string last_source_folder_;
  std::unordered_set<uint64_t> claimed_;  // hashes: a clash refuses a file, and loses nothing
};

}  // namespace hufflane::io
