#include "io/batch/input_queue.h"

#include <dirent.h>

#include <algorithm>
#include <cerrno>
#include <memory>

#include "io/files/temporary_file.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

QueuedInput::Kind kind_of_entry(DIR* folder, const dirent& entry) {
  mode_t type = DTTOIF(entry.d_type);
  if (entry.d_type == DT_UNKNOWN) {
    FileStatus status{};
    // If this fails, opening it as a file will say why.
    const bool known = fstatat(dirfd(folder), entry.d_name, &status, AT_SYMLINK_NOFOLLOW) == 0;
    type = known ? status.st_mode : S_IFREG;
  }
  if (S_ISDIR(type)) return QueuedInput::Kind::kFolder;
  return S_ISREG(type) ? QueuedInput::Kind::kFile : QueuedInput::Kind::kLinkOrSpecial;
}

}  // namespace

bool is_folder(const std::string& path) {
  FileStatus status{};
  return stat(path.c_str(), &status) == 0 && S_ISDIR(status.st_mode);
}

std::optional<QueuedInput> InputQueue::next_named() {
  QueuedInput input;
  if (!names_.empty()) {
    input = {names_.front(), origin_of_name(names_.front())};
    names_ = names_.subspan(1);
  } else {
    if (std::exchange(list_ended_, true)) return std::nullopt;
    try {
      if (!list_) list_.emplace(options_.files_from);
      std::optional<std::string> name = list_->next();
      if (!name) return std::nullopt;
      input.path = *name == kStandardStream ? "./-" : std::move(*name);
      list_ended_ = false;
    } catch (const Failure&) {
      return QueuedInput{.path = options_.files_from, .failure = std::current_exception()};
    }
  }
  if (options_.recursive && input.origin == Origin::kNamed && is_folder(input.path)) {
    input.kind = QueuedInput::Kind::kFolder;
  }
  return input;
}

void InputQueue::push_entries(const QueuedInput& folder) {
  const bool walked = folder.origin == Origin::kWalked;
  Descriptor opened = Descriptor::open(folder.path, O_DIRECTORY | (walked ? O_NOFOLLOW : 0));
  if (!opened.valid()) fail_with_errno(folder.path, "open");
  if (FileStatus outputs{}; walked && !options_.output_dir.empty() &&
                            stat(options_.output_dir.c_str(), &outputs) == 0 &&
                            same_file(outputs, opened.status(folder.path))) {
    return;
  }
  const std::unique_ptr<DIR, int (*)(DIR*)> entries(fdopendir(opened.get()), closedir);
  if (!entries) fail_with_errno(folder.path, "open");
  opened.release();

  const auto first = std::ssize(walk_);
  while (true) {
    errno = 0;
    const dirent* const entry = readdir(entries.get());
    if (entry == nullptr) break;
    const std::string_view name = entry->d_name;
    if (name == "." || name == ".." || is_temporary_name(name)) continue;
    walk_.push_back(
        {join_path(folder.path, name), Origin::kWalked, kind_of_entry(entries.get(), *entry)});
  }
  if (errno != 0) fail_with_errno(folder.path, "read");
  std::sort(walk_.begin() + first, walk_.end(),
            [](const QueuedInput& a, const QueuedInput& b) { return a.path > b.path; });
}

std::optional<QueuedInput> InputQueue::next() {
  while (true) {
    std::optional<QueuedInput> input;
    if (walk_.empty()) {
      input = next_named();
    } else {
      input = std::move(walk_.back());
      walk_.pop_back();
    }
    if (!input || input->kind != QueuedInput::Kind::kFolder) return input;
    try {
      push_entries(*input);
    } catch (const Failure&) {
      input->failure = std::current_exception();
      return input;
    }
  }
}

}  // namespace hufflane::io
