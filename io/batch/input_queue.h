#pragma once

#include <hufflane/files.hpp>

#include <exception>

#include "io/batch/name_list.h"

namespace hufflane::io {

struct QueuedInput {
  enum class Kind { kFile, kFolder, kLinkOrSpecial };

  std::string path;
  Origin origin = Origin::kNamed;
  Kind kind = Kind::kFile;
  std::exception_ptr failure = nullptr;  // such as of reading the folder or list at `path`
};

// The inputs of a batch in order: the names given, then the list, each folder walked in its place
// and by name. A folder is read whole before anything is written to it, and none is kept open.
class InputQueue {
 public:
  // Both must outlive this.
  InputQueue(std::span<const std::string> names, const FileOptions& options)
      : names_(names), options_(options), list_ended_(options.files_from.empty()) {}

  // Gives a folder only with the failure to read it.
  std::optional<QueuedInput> next();

 private:
  std::optional<QueuedInput> next_named();
  void push_entries(const QueuedInput& folder);

  std::span<const std::string> names_;
  const FileOptions& options_;
  std::optional<NameList> list_;
  bool list_ended_;
  std::vector<QueuedInput> walk_;  // the next entry is at the back
};

// Through links.
bool is_folder(const std::string& path);

}  // namespace hufflane::io
