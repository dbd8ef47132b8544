#include "io/files/output_file.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdlib>

#include "engine/base/buffer.h"
#include "io/files/new_file.h"
#include "io/system/failure.h"
#include "io/system/paths.h"

namespace hufflane::io {
namespace {

// Terminals and sockets carry their two directions apart, so one may be both input and output.
void refuse_if_input(std::string_view name, const FileStatus& output, const OutputRules& rules) {
  if (!rules.input || S_ISCHR(output.st_mode) || S_ISSOCK(output.st_mode)) return;
  const bool same_disk = S_ISBLK(output.st_mode) && S_ISBLK(rules.input->st_mode) &&
                         output.st_rdev == rules.input->st_rdev;
  if (same_disk || same_file(output, *rules.input)) {
    refuse(name, "input and output are the same file");
  }
}

// Written in place, and otherwise left alone.
class StreamOutput final : public Output {
 public:
  StreamOutput(Descriptor file, std::string_view name, const OutputRules& rules)
      : file_(std::move(file)), name_(name) {
    const FileStatus status = file_.status(name_);
    refuse_if_input(name_, status, rules);
    if (!rules.allow_terminal && isatty(file_.get()) != 0) {
      refuse(name_, "will not write compressed data to a terminal", ENOTTY);
    }
    if (S_ISFIFO(status.st_mode)) file_.widen_pipe();
  }

  Outcome commit() override {
    file_.close(name_);
    return Outcome::kStream;
  }

 private:
  void put(Bytes data) override { file_.write(data, name_); }

  Descriptor file_;
  std::string name_;
};

// Compares instead of writing, and fails at the first difference.
class IdenticalOutput final : public Output {
 public:
  explicit IdenticalOutput(const std::string& path) : path_(path) {
    file_ = Descriptor::open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
    if (!file_.valid()) refuse_existing(path_);
  }

  Outcome commit() override {
    if (static_cast<uint64_t>(file_.status(path_).st_size) != written()) refuse_existing(path_);
    return Outcome::kIdentical;
  }

 private:
  void put(Bytes data) override {
    const MutableBytes room = buffer_.take(data.size());
    const Bytes found = room.first(file_.read_at(written(), room, path_));
    if (!std::equal(data.begin(), data.end(), found.begin(), found.end())) refuse_existing(path_);
  }

  std::string path_;
  Descriptor file_;
  engine::Buffer buffer_;
};

std::unique_ptr<Output> open_standard_output(const OutputRules& rules) {
  Descriptor file = Descriptor::copy_of(STDOUT_FILENO);
  if (!file.valid()) fail_with_errno(kStandardOutputName, "open");
  return std::make_unique<StreamOutput>(std::move(file), kStandardOutputName, rules);
}

std::unique_ptr<Output> open_special(const std::string& path, const FileStatus& found,
                                     const OutputRules& rules) {
  if (!rules.named && !rules.allow_special) refuse(path, "exists and is not a regular file");
  if (!rules.overwrite && (!rules.named || S_ISBLK(found.st_mode))) refuse_existing(path);
  Descriptor file = Descriptor::open(path, O_WRONLY);
  if (!file.valid()) fail_with_errno(path, "open");
  if (!same_file(file.status(path), found)) refuse(path, "was replaced while being opened");
  return std::make_unique<StreamOutput>(std::move(file), path, rules);
}

// The link stays, and the regular file that it leads to is replaced.
std::unique_ptr<Output> open_through_link(const std::string& path, const FileStatus& target,
                                          const OutputRules& rules) {
  if (!rules.named) refuse(path, "exists and is a symbolic link");
  // /dev/stdout is such a link, and its file may be open for appending.
  if (FileStatus standard{}; fstat(STDOUT_FILENO, &standard) == 0 && same_file(standard, target)) {
    return open_standard_output(rules);
  }
  if (!rules.overwrite) refuse_existing(path);
  std::array<char, PATH_MAX> resolved{};
  if (realpath(path.c_str(), resolved.data()) == nullptr) fail_with_errno(path, "follow the link");
  return std::make_unique<NewFile>(resolved.data(), target, rules);
}

}  // namespace

std::unique_ptr<Output> open_output(const std::string& path, const OutputRules& rules) {
  if (path == kStandardStream) return open_standard_output(rules);
  FileStatus found{};
  if (lstat(path.c_str(), &found) != 0) {
    if (errno != ENOENT) fail_with_errno(path, "create");
    return std::make_unique<NewFile>(path, std::nullopt, rules);
  }
  const bool link = S_ISLNK(found.st_mode);
  if (link && stat(path.c_str(), &found) != 0) fail_with_errno(path, "follow the link");
  refuse_if_input(path, found, rules);
  if (S_ISDIR(found.st_mode)) refuse(path, "cannot be written: it is a directory");
  if (!S_ISREG(found.st_mode)) return open_special(path, found, rules);
  if (link) return open_through_link(path, found, rules);
  if (rules.overwrite) return std::make_unique<NewFile>(path, found, rules);
  if (!rules.accept_identical) refuse_existing(path);
  return std::make_unique<IdenticalOutput>(path);
}

}  // namespace hufflane::io
