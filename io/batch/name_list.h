#pragma once

#include "io/files/input_file.h"

namespace hufflane::io {

// Reads a list of file names as it arrives, in bounded memory. Names end with NULs if there is one
// within reach of the first name, and otherwise with newlines.
class NameList {
 public:
  explicit NameList(const std::string& path);

  // Nothing at the end. Skips empty names.
  std::optional<std::string> next();

 private:
  bool read_more();

  InputFile file_;
  uint64_t offset_ = 0;
  std::string pending_;
  char separator_ = '\n';
};

}  // namespace hufflane::io
