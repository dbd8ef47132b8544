#pragma once

#include "io/files/file_writer.h"
#include "io/files/output_file.h"
#include "io/files/temporary_file.h"

namespace hufflane::io {

[[noreturn]] void refuse_existing(std::string_view path);

// A regular file that gets its name only once it is whole.
class NewFile final : public Output {
 public:
  // `replaced` is the regular file now at `path`, if there is one.
  NewFile(const std::string& path, const std::optional<FileStatus>& replaced,
          const OutputRules& rules);

  Outcome commit() override;

 private:
  void put(Bytes data) override { writer_.append(data); }
  bool set_attributes();
  void take_final_name();

  std::string path_;
  std::optional<FileStatus> replaced_;
  OutputRules rules_;
  Descriptor folder_;
  TemporaryFile temporary_;
  FileWriter writer_;
};

}  // namespace hufflane::io
