#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "io/files/attributes.h"
#include "io/system/descriptor.h"
#include "io/system/paths.h"

namespace hufflane::io {

// How an input came up, which decides what it may be.
enum class Origin {
  kStandardInput,
  kNamed,  // anything that can be read, through links too
  kWalked  // a regular file, and no link
};

inline Origin origin_of_name(std::string_view name) {
  return name == kStandardStream ? Origin::kStandardInput : Origin::kNamed;
}

// A file, device or pipe. A named one that can seek is read up to the size it had when it was
// opened. Standard input is a stream even then, and is read to wherever it ends. Nothing is mapped:
// a shrinking file would fault.
class InputFile {
 public:
  InputFile(const std::string& path, Origin origin);
  InputFile(Descriptor file, std::string_view name, Origin origin);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Origin origin() const { return origin_; }
  // As of opening.
  [[nodiscard]] const FileStatus& status() const { return status_; }
  [[nodiscard]] Attributes attributes() const { return Attributes::of_source(file_, status_); }
  [[nodiscard]] bool is_terminal() const;
  // Known exactly if the input can seek. Then any thread may read at any offset; otherwise reads
  // come one at a time, each where the last one ended.
  [[nodiscard]] std::optional<uint64_t> size() const { return size_; }
  // For reading twice: standard input that is a file now ends at its present size.
  void fix_size();

  // Short only at the end.
  [[nodiscard]] size_t read(uint64_t offset, MutableBytes into);
  // Does not wait for more than one byte. 0 at the end.
  [[nodiscard]] size_t read_some(uint64_t offset, MutableBytes into);
  // False if a pipe stays silent for that long.
  [[nodiscard]] bool wait_for_data(std::chrono::milliseconds patience) const;
  // The first bytes, enough to tell formats apart. Comes before any read, and consumes nothing.
  Bytes front();

  // From any thread: a read that waits for a silent pipe fails instead.
  void abandon() { abandoned_ = true; }

  enum class Change { kNone, kTouched, kResized };
  // What has happened to a named regular file since it was opened. It counts as resized, too, if it
  // goes on after the `consumed` bytes.
  [[nodiscard]] Change change(uint64_t consumed) const;
  // Leaves standard input where a sequential reader would have.
  void finish(uint64_t consumed) const;

 private:
  void find_size();
  size_t read_stream(MutableBytes into);

  std::string name_;
  Origin origin_;
  Descriptor file_;
  FileStatus status_{};
  uint64_t start_ = 0;  // standard input may begin in the middle of a file
  std::optional<uint64_t> size_;
  bool ends_at_size_;
  std::array<uint8_t, 8> front_{};
  std::optional<size_t> front_size_;
  bool ended_ = false;  // a terminal signals its end only once
  std::atomic<bool> abandoned_ = false;
};

}  // namespace hufflane::io
