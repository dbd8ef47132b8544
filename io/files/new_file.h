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

  [[nodiscard]] bool positional() const override { return true; }
  Outcome commit() override;

 private:
  void put(Bytes data) override { writer_.append(data); }
  void put_at(uint64_t offset, Bytes data) override { writer_.write_at(offset, data); }
  void take_final_name();

  std::string path_;
  bool overwrite_;
  bool sync_;
  // With these, the file is private until it is whole. Without, it has its final access at once.
  std::optional<Attributes> attributes_;
  Descriptor folder_;
  TemporaryFile temporary_;
  FileWriter writer_;
};

}  // namespace hufflane::io
