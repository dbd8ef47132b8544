#include "io/files/input_file.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "io/system/failure.h"
#include "io/system/paths.h"

namespace hufflane::io {
namespace {

constexpr int kAbandonCheckMilliseconds = 100;

bool same_time(const timespec& a, const timespec& b) {
  return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

std::string_view input_name(const std::string& path, Origin origin) {
  return origin == Origin::kStandardInput ? kStandardInputName : path;
}

Descriptor open_input(const std::string& path, Origin origin) {
  // What a walk saw as a file may since have become a link or a FIFO.
  const int flags = origin == Origin::kWalked ? O_RDONLY | O_NOFOLLOW | O_NONBLOCK : O_RDONLY;
  Descriptor file = origin == Origin::kStandardInput ? Descriptor::copy_of(STDIN_FILENO)
                                                     : Descriptor::open(path, flags);
  if (!file.valid()) fail_with_errno(input_name(path, origin), "open");
  return file;
}

}  // namespace

InputFile::InputFile(const std::string& path, Origin origin)
    : InputFile(open_input(path, origin), input_name(path, origin), origin) {}

InputFile::InputFile(Descriptor file, std::string_view name, Origin origin)
    : name_(name),
      origin_(origin),
      file_(std::move(file)),
      ends_at_size_(origin != Origin::kStandardInput) {
  status_ = file_.status(name_);
  if (S_ISDIR(status_.st_mode)) refuse(name_, "is a directory", EISDIR);
  if (origin == Origin::kWalked && !S_ISREG(status_.st_mode)) {
    refuse(name_, "is no longer a regular file");
  }
  if (S_ISFIFO(status_.st_mode)) file_.widen_pipe();
  if (S_ISREG(status_.st_mode) || S_ISBLK(status_.st_mode)) find_size();
}

void InputFile::find_size() {
  const off_t start = origin_ == Origin::kStandardInput ? lseek(file_.get(), 0, SEEK_CUR) : 0;
  const off_t end = S_ISBLK(status_.st_mode) ? lseek(file_.get(), 0, SEEK_END) : status_.st_size;
  if (start < 0 || end < 0) return;
  // Files such as those of /proc claim to be empty, and are streams.
  uint8_t byte = 0;
  if (end == 0 && pread(file_.get(), &byte, 1, 0) != 0) return;
  start_ = static_cast<uint64_t>(start);
  size_ = std::max(start, end) - start;
}

void InputFile::fix_size() {
  if (std::exchange(ends_at_size_, true) || !size_ || !S_ISREG(status_.st_mode)) return;
  const auto end = static_cast<uint64_t>(file_.status(name_).st_size);
  size_ = end - std::min(start_, end);
}

bool InputFile::wait_for_data(std::chrono::milliseconds patience) const {
  pollfd readable{file_.get(), POLLIN, 0};
  // In steps, so that time for which the whole pipeline was suspended does not count.
  for (auto left = patience.count(); left > 0; left -= kAbandonCheckMilliseconds) {
    if (size_ || ended_ || poll(&readable, 1, kAbandonCheckMilliseconds) != 0) return true;
  }
  return false;
}

bool InputFile::is_terminal() const { return S_ISCHR(status_.st_mode) && isatty(file_.get()) != 0; }

size_t InputFile::read_stream(MutableBytes into) {
  while (!ended_) {
    if (abandoned_) refuse(name_, "reading was abandoned", ECANCELED);
    pollfd readable{file_.get(), POLLIN, 0};
    const int ready = poll(&readable, 1, kAbandonCheckMilliseconds);
    if (ready == 0) continue;
    const ssize_t got = ready < 0 ? -1 : ::read(file_.get(), into.data(), into.size());
    if (got > 0) return static_cast<size_t>(got);
    if (got < 0 && errno != EINTR && errno != EAGAIN) fail_with_errno(name_, "read");
    ended_ = got == 0;
  }
  return 0;
}

size_t InputFile::read_some(uint64_t offset, MutableBytes into) {
  if (size_) return read(offset, into);
  if (offset >= front_size_.value_or(0)) return read_stream(into);
  const size_t size = std::min<size_t>(*front_size_ - offset, into.size());
  copy_bytes(Bytes(front_).subspan(offset, size), into.data());
  return size;
}

size_t InputFile::read(uint64_t offset, MutableBytes into) {
  if (size_) {
    const uint64_t left = ends_at_size_ ? *size_ - std::min(offset, *size_) : UINT64_MAX;
    return file_.read_at(start_ + offset, into.first(std::min<uint64_t>(left, into.size())), name_);
  }
  size_t filled = 0;
  while (filled < into.size()) {
    const size_t got = read_some(offset + filled, into.subspan(filled));
    if (got == 0) break;
    filled += got;
  }
  return filled;
}

Bytes InputFile::front() {
  if (!front_size_) front_size_ = read(0, front_);
  return Bytes(front_).first(*front_size_);
}

InputFile::Change InputFile::change(uint64_t consumed) const {
  if (origin_ == Origin::kStandardInput || !S_ISREG(status_.st_mode) || !size_) {
    return Change::kNone;
  }
  const FileStatus now = file_.status(name_);
  uint8_t byte = 0;
  if (now.st_size != status_.st_size || file_.read_at(start_ + consumed, {&byte, 1}, name_) != 0) {
    return Change::kResized;
  }
  // The change time also catches a writer who puts the old time back. But removing another hard
  // link, as a batch may, moves it too.
  const bool touched = !same_time(now.st_ctim, status_.st_ctim) && now.st_nlink >= status_.st_nlink;
  return touched || !same_time(now.st_mtim, status_.st_mtim) ? Change::kTouched : Change::kNone;
}

void InputFile::finish(uint64_t consumed) const {
  if (origin_ == Origin::kStandardInput && size_) {
    lseek(file_.get(), static_cast<off_t>(start_ + consumed), SEEK_SET);
  }
}

}  // namespace hufflane::io
