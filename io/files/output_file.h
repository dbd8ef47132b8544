#pragma once

#include <memory>
#include <optional>

#include "io/files/attributes.h"
#include "io/files/sink.h"
#include "io/system/descriptor.h"

namespace hufflane::io {

struct OutputRules {
  bool overwrite = false;
  // The caller chose this very name, so it may be a link or a device. Otherwise it was derived.
  bool named = false;
  // A derived name may lead to a device or FIFO, given `overwrite`. Never so in a walk.
  bool allow_special = false;
  bool allow_terminal = true;
  // A file in the way is no error if it holds exactly what would be written.
  bool accept_identical = false;
  bool sync = false;
  // The output must not be this file.
  std::optional<FileStatus> input;
  // Of the source. Without one, the output is made as a shell's redirection would make it.
  std::optional<Attributes> attributes;
};

// Destroying one before `commit` undoes all that can be undone.
class Output : public Sink {
 public:
  enum class Outcome {
    kNewFile,
    kNewFileWithoutAttributes,  // the file system refused some
    kIdentical,
    kStream  // standard output, a device or a FIFO
  };

  virtual Outcome commit() = 0;
};

// `path` may be kStandardStream. Only a regular file is ever replaced.
std::unique_ptr<Output> open_output(const std::string& path, const OutputRules& rules);

}  // namespace hufflane::io
