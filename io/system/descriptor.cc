#include "io/system/descriptor.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "engine/frame/headers.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

template <class Call>
auto retry_if_interrupted(const Call& call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

[[noreturn]] void refuse_full_device(std::string_view name) {
  refuse(name, "cannot write: the device takes no more", ENOSPC);
}

}  // namespace

Descriptor::~Descriptor() {
  if (valid()) ::close(number_);
}

Descriptor Descriptor::open(const std::string& path, int flags, int folder, mode_t mode) {
  // The system would stop at the NUL, and open another file.
  if (path.find('\0') != std::string::npos) {
    errno = EINVAL;
    return Descriptor();
  }
  return Descriptor(retry_if_interrupted(
      [&] { return openat(folder, path.c_str(), flags | O_CLOEXEC | O_NOCTTY, mode); }));
}

Descriptor Descriptor::copy_of(int standard_stream) {
  return Descriptor(fcntl(standard_stream, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
}

FileStatus Descriptor::status(std::string_view name) const {
  FileStatus found{};
  if (fstat(number_, &found) != 0) fail_with_errno(name, "inspect");
  return found;
}

size_t Descriptor::read_at(uint64_t offset, MutableBytes into, std::string_view name) const {
  size_t filled = 0;
  while (filled < into.size()) {
    const ssize_t got = retry_if_interrupted([&] {
      return pread(number_, &into[filled], into.size() - filled,
                   static_cast<off_t>(offset + filled));
    });
    if (got < 0) fail_with_errno(name, "read");
    if (got == 0) break;
    filled += static_cast<size_t>(got);
  }
  return filled;
}

void Descriptor::write(Bytes data, std::string_view name) const {
  while (!data.empty()) {
    const ssize_t put = ::write(number_, data.data(), data.size());
    if (put > 0) {
      data = data.subspan(static_cast<size_t>(put));
    } else if (put == 0) {
      refuse_full_device(name);
    } else if (errno == EAGAIN) {
      pollfd writable{number_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      fail_with_errno(name, "write");
    }
  }
}

void Descriptor::write_at(uint64_t offset, Bytes data, std::string_view name) const {
  while (!data.empty()) {
    const ssize_t put = retry_if_interrupted(
        [&] { return pwrite(number_, data.data(), data.size(), static_cast<off_t>(offset)); });
    if (put < 0) fail_with_errno(name, "write");
    if (put == 0) refuse_full_device(name);
    data = data.subspan(static_cast<size_t>(put));
    offset += static_cast<size_t>(put);
  }
}

void Descriptor::close(std::string_view name) {
  if (::close(release()) != 0) fail_with_errno(name, "close");
}

void Descriptor::widen_pipe() const {
  constexpr int kWanted = engine::kBlockSize;
  if (fcntl(number_, F_GETPIPE_SZ) < kWanted) fcntl(number_, F_SETPIPE_SZ, kWanted);
}

void sync_folder(const Descriptor& folder, std::string_view name) {
  // EINVAL: the file system has no such operation on folders.
  if (!folder.valid() || (fsync(folder.get()) != 0 && errno != EINVAL)) {
    fail_with_errno(name, "sync its folder");
  }
}

}  // namespace hufflane::io
