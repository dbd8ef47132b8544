#include "io/files/new_file.h"

#include <unistd.h>

#include <cerrno>

#include "io/system/failure.h"
#include "io/system/paths.h"

namespace hufflane::io {
namespace {

// Syncing needs leave to read the folder. Its lack must show before anything is replaced.
Descriptor open_folder_of(const std::string& path, bool to_sync) {
  Descriptor folder =
      Descriptor::open(folder_of(path), O_DIRECTORY | (to_sync ? O_RDONLY : O_PATH));
  if (!folder.valid()) {
    fail_with_errno(path, to_sync && errno == EACCES ? "open its folder to sync it" : "create");
  }
  return folder;
}

std::optional<Attributes> attributes_for(const std::string& path,
                                         const std::optional<FileStatus>& replaced,
                                         const OutputRules& rules) {
  if (rules.attributes || !replaced) return rules.attributes;
  return Attributes::of_path(path, *replaced);
}

}  // namespace

void refuse_existing(std::string_view path) { refuse(path, "already exists", EEXIST); }

NewFile::NewFile(const std::string& path, const std::optional<FileStatus>& replaced,
                 const OutputRules& rules)
    : path_(path),
      overwrite_(rules.overwrite),
      sync_(rules.sync),
      attributes_(attributes_for(path, replaced, rules)),
      folder_(open_folder_of(path, rules.sync)),
      temporary_(folder_.get(), path, attributes_ ? kPrivateFileMode : kUsualFileMode),
      writer_(temporary_.file(), path_, replaced.has_value()) {}

void NewFile::take_final_name() {
  const std::string name = base_name(path_);
  // The run may have been long, so look again at what has the name.
  FileStatus found{};
  const bool replace =
      overwrite_ && fstatat(folder_.get(), name.c_str(), &found, AT_SYMLINK_NOFOLLOW) == 0;
  if (replace && !S_ISREG(found.st_mode)) refuse(path_, "exists and is not a regular file");
  if (temporary_.rename_to(name, replace)) return;
  if (errno == EEXIST) refuse_existing(path_);
  fail_with_errno(path_, "rename");
}

Output::Outcome NewFile::commit() {
  Descriptor& file = temporary_.file();
  writer_.finish(written());
  const bool attributes_set = !attributes_ || attributes_->apply_to(file, file.status(path_));
  if (sync_ && fsync(file.get()) != 0) fail_with_errno(path_, "sync");
  file.close(path_);
  take_final_name();
  if (sync_) sync_folder(folder_, path_);
  return attributes_set ? Outcome::kNewFile : Outcome::kNewFileWithoutAttributes;
}

}  // namespace hufflane::io
