#include "io/files/new_file.h"

#include <unistd.h>

#include <cerrno>
#include <fstream>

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

// umask() can only be read by changing it, under the feet of the host's other threads.
mode_t default_file_mode() {
  mode_t mask = S_IRWXG | S_IRWXO;
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (word == "Umask:" && status >> std::oct >> mask) break;
  }
  return DEFFILEMODE & ~mask;
}

// Where owner or group cannot be kept, the mode grants their stand-ins nothing extra.
bool copy_owner_and_mode(int file, const FileStatus& now, const FileStatus& model) {
  constexpr auto kSameUser = static_cast<uid_t>(-1);
  constexpr auto kSameGroup = static_cast<gid_t>(-1);
  mode_t mode = model.st_mode & ALLPERMS;
  if (now.st_gid != model.st_gid && fchown(file, kSameUser, model.st_gid) != 0) {
    const mode_t as_others = (mode & S_IRWXO) << 3;
    mode &= ~(S_ISGID | S_IRWXG) | as_others;
  }
  if (now.st_uid != model.st_uid && fchown(file, model.st_uid, kSameGroup) != 0) mode &= ~S_ISUID;
  return fchmod(file, mode) == 0;
}

}  // namespace

void refuse_existing(std::string_view path) { refuse(path, "already exists", EEXIST); }

NewFile::NewFile(const std::string& path, const std::optional<FileStatus>& replaced,
                 const OutputRules& rules)
    : path_(path),
      replaced_(replaced),
      rules_(rules),
      folder_(open_folder_of(path, rules.sync)),
      temporary_(folder_.get(), path),
      writer_(temporary_.file(), path_, replaced.has_value()) {}

bool NewFile::set_attributes() {
  const Descriptor& file = temporary_.file();
  if (rules_.copy_attributes) {
    const std::array<timespec, 2> times = {rules_.input->st_atim, rules_.input->st_mtim};
    const bool timed = futimens(file.get(), times.data()) == 0;
    return copy_owner_and_mode(file.get(), file.status(path_), *rules_.input) && timed;
  }
  // With no source to follow, do as a shell's redirection does.
  if (!replaced_) return fchmod(file.get(), default_file_mode()) == 0;
  replaced_->st_mode &= ACCESSPERMS;
  return copy_owner_and_mode(file.get(), file.status(path_), *replaced_);
}

void NewFile::take_final_name() {
  const std::string name = base_name(path_);
  // The run may have been long, so look again at what has the name.
  FileStatus found{};
  const bool replace =
      rules_.overwrite && fstatat(folder_.get(), name.c_str(), &found, AT_SYMLINK_NOFOLLOW) == 0;
  if (replace && !S_ISREG(found.st_mode)) refuse(path_, "exists and is not a regular file");
  if (temporary_.rename_to(name, replace)) return;
  if (errno == EEXIST) refuse_existing(path_);
  fail_with_errno(path_, "rename");
}

Output::Outcome NewFile::commit() {
  Descriptor& file = temporary_.file();
  writer_.finish();
  const bool attributes_set = set_attributes();
  if (rules_.sync && fsync(file.get()) != 0) fail_with_errno(path_, "sync");
  file.close(path_);
  take_final_name();
  if (rules_.sync) sync_folder(folder_, path_);
  return attributes_set ? Outcome::kNewFile : Outcome::kNewFileWithoutAttributes;
}

}  // namespace hufflane::io
