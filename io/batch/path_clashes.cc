#include "io/batch/path_clashes.h"

#include <filesystem>

#include "io/batch/output_names.h"
#include "io/system/failure.h"
#include "simd/checksum/checksum.h"

namespace hufflane::io {
namespace {

// What does not exist yet is taken as it is written.
std::string canonical_path(const std::string& path) {
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  const std::filesystem::path found = std::filesystem::weakly_canonical(absolute, error);
  return error ? path : found.string();
}

bool derives_outputs(const FileOptions& options) {
  return options.action != FileAction::kTest && options.action != FileAction::kList &&
         options.output.empty() && !options.range;
}

}  // namespace

uint64_t PathClashes::key_of(const std::string& path) {
  const std::string folder = folder_of(path);
  if (recent_folders_[0].first != folder) std::swap(recent_folders_[0], recent_folders_[1]);
  if (recent_folders_[0].first != folder) recent_folders_[0] = {folder, canonical_path(folder)};
  const std::string whole = join_path(recent_folders_[0].second, base_name(path));
  return simd::hash_bytes({reinterpret_cast<const uint8_t*>(whole.data()), whole.size()}, 0);
}

std::optional<std::string> PathClashes::add(const QueuedInput& queued) {
  // What a walk finds exists already, so only these two can change it.
  const bool safe =
      queued.origin == Origin::kWalked && !options_.overwrite && !options_.remove_source;
  if (!derives_outputs(options_) || safe || queued.origin == Origin::kStandardInput ||
      queued.failure || !reason_to_skip(options_, queued).empty()) {
    return std::nullopt;
  }
  const std::optional<std::string> output = output_path(options_, queued.path);
  if (!output) return std::nullopt;

  const uint64_t input_key = key_of(queued.path);
  FileStatus found{};
  const bool link = queued.origin == Origin::kNamed && lstat(queued.path.c_str(), &found) == 0 &&
                    S_ISLNK(found.st_mode);
  const uint64_t target_key = link ? key_of(canonical_path(queued.path)) : input_key;
  const uint64_t output_key = key_of(*output);
  if (outputs_.contains(input_key) || outputs_.contains(target_key)) return queued.path;
  if (inputs_.contains(output_key)) return *output;
  inputs_.insert({input_key, target_key});
  outputs_.insert(output_key);
  return std::nullopt;
}

std::string describe_clash(const std::string& path) {
  return about(path, "is both an input of this batch and the output of another");
}

void refuse_known_clashes(std::span<const std::string> inputs, const FileOptions& options) {
  if (!derives_outputs(options)) return;
  FileOptions known = options;
  known.recursive = false;
  FileStatus list{};
  // Reading any other list would use it up.
  if (options.files_from == kStandardStream || stat(options.files_from.c_str(), &list) != 0 ||
      !S_ISREG(list.st_mode)) {
    known.files_from.clear();
  }
  PathClashes clashes(options);
  InputQueue queue(inputs, known);
  while (const std::optional<QueuedInput> queued = queue.next()) {
    if (options.recursive && is_folder(queued->path)) continue;
    if (const std::optional<std::string> path = clashes.add(*queued)) {
      throw Failure(HFL_ERROR_OPTIONS_CONFLICT, describe_clash(*path));
    }
  }
}

}  // namespace hufflane::io
