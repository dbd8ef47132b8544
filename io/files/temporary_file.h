#pragma once

#include "io/system/descriptor.h"

namespace hufflane::io {

// Whether a base name is of the form that TemporaryFile uses.
bool is_temporary_name(std::string_view name);

// A new file that goes away unless it is renamed, even when the process ends through
// discard_unfinished_files. Its name is short, so it fits wherever the final name does.
class TemporaryFile {
 public:
  // The descriptor `folder` must outlive this. Errors name `final_path`.
  TemporaryFile(int folder, std::string_view final_path, mode_t mode);
  ~TemporaryFile();
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;

  Descriptor& file() { return file_; }

  // Within the folder. False, with errno set, on failure; EEXIST if `replace` was needed.
  [[nodiscard]] bool rename_to(const std::string& name, bool replace);

  static void discard_all();

 private:
  bool try_to_create(mode_t mode);

  int folder_;
  std::string name_;
  Descriptor file_;
  bool renamed_ = false;
  TemporaryFile* next_ = nullptr;  // in the list of all that exist
};

}  // namespace hufflane::io
