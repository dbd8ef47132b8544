#pragma once

#include <unordered_set>

#include "io/batch/input_queue.h"

namespace hufflane::io {

// Finds jobs of one batch of which one writes what the other reads, by whatever path. Their result
// would depend on which came first. It is asked in the order of the queue, so its own does not.
class PathClashes {
 public:
  explicit PathClashes(const FileOptions& options) : options_(options) {}

  // Notes the job. If it clashes with one noted before, returns the path that they share instead.
  std::optional<std::string> add(const QueuedInput& queued);

 private:
  uint64_t key_of(const std::string& path);

  const FileOptions& options_;
  // Hashes of canonical paths: a collision refuses a file, and loses nothing.
  std::unordered_set<uint64_t> inputs_;
  std::unordered_set<uint64_t> outputs_;
  std::array<std::pair<std::string, std::string>, 2> recent_folders_;  // as given, and canonical
};

// "path: is the input of one file of this batch and the output of another".
std::string describe_clash(const std::string& path);

// Throws if two jobs clash that are known beforehand: names, and those in a list that is a file.
void refuse_known_clashes(std::span<const std::string> inputs, const FileOptions& options);

}  // namespace hufflane::io
