// Preloaded into the command by its tests, to watch its file calls and make one of them go wrong.
//   FAULT_LOG   a descriptor that gets a line for each call: its name, base file name and size
//   FAULT_CALL  the start of such a line; FAULT_SKIP matching calls pass, and the next
//   FAULT_ERRNO   fails with this error, as do all after it; or else it
//   FAULT_GATE    writes a byte to this socket and waits for one in return
//   FAULT_SECTORS  offsets of 512 bytes each, with commas between: any pread of them fails with EIO
#include <dlfcn.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#define FAULT_EXPORT extern "C" __attribute__((visibility("default")))

namespace {

long setting(const char* name) {
  const char* const text = std::getenv(name);
  return text == nullptr ? 0 : std::strtol(text, nullptr, 10);
}

// Allocates nothing, and calls nothing that is replaced below. True if the call must fail.
bool fails(const char* call, const char* path, size_t size = 0) {
  static std::atomic<long> matches = 0;
  const char* const slash = std::strrchr(path, '/');
  std::array<char, 512> line{};
  std::snprintf(line.data(), line.size(), "%s %.255s %zu\n", call,
                slash == nullptr ? path : slash + 1, size);
  if (const long log = setting("FAULT_LOG")) {
    syscall(SYS_write, log, line.data(), std::strlen(line.data()));
  }
  const char* const wanted = std::getenv("FAULT_CALL");
  if (wanted == nullptr || std::strncmp(line.data(), wanted, std::strlen(wanted)) != 0) {
    return false;
  }
  const long past = matches++ - setting("FAULT_SKIP");
  if (const long gate = setting("FAULT_GATE")) {
    if (past == 0 && syscall(SYS_write, gate, line.data(), 1) == 1) {
      syscall(SYS_read, gate, line.data(), 1);
    }
    return false;
  }
  errno = static_cast<int>(setting("FAULT_ERRNO"));
  return past >= 0;
}

bool fails(const char* call, int file, size_t size = 0) {
  std::array<char, 32> link{};
  std::array<char, 4096> path{};
  std::snprintf(link.data(), link.size(), "/proc/self/fd/%d", file);
  return readlink(link.data(), path.data(), path.size() - 1) > 0 && fails(call, path.data(), size);
}

bool hits_bad_sector(off_t at, size_t size) {
  char* list = std::getenv("FAULT_SECTORS");
  for (; list != nullptr && *list != '\0'; list += *list == ',' ? 1 : 0) {
    const long sector = std::strtol(list, &list, 10);
    if (at < sector + 512 && sector < at + static_cast<off_t>(size)) {
      errno = EIO;
      return true;
    }
  }
  return false;
}

template <class Function>
Function* original(Function& /*replacement*/, const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
FAULT_EXPORT ssize_t write(int file, const void* data, size_t size) {
  return fails("write", file, size) ? -1 : original(write, "write")(file, data, size);
}

// Counts as a write.
FAULT_EXPORT ssize_t pwrite(int file, const void* data, size_t size, off_t at) {
  return fails("write", file, size) ? -1 : original(pwrite, "pwrite")(file, data, size, at);
}

FAULT_EXPORT int fsetxattr(int file, const char* name, const void* value, size_t size,
                           int flags) noexcept {
  if (fails("fsetxattr", name)) return -1;
  return original(fsetxattr, "fsetxattr")(file, name, value, size, flags);
}

FAULT_EXPORT ssize_t fgetxattr(int file, const char* name, void* value, size_t size) noexcept {
  if (fails("fgetxattr", name)) return -1;
  return original(fgetxattr, "fgetxattr")(file, name, value, size);
}

FAULT_EXPORT int fremovexattr(int file, const char* name) noexcept {
  return fails("fremovexattr", name) ? -1 : original(fremovexattr, "fremovexattr")(file, name);
}

FAULT_EXPORT ssize_t pread(int file, void* data, size_t size, off_t at) {
  if (fails("pread", file, size) || hits_bad_sector(at, size)) return -1;
  return original(pread, "pread")(file, data, size, at);
}

// As in the kernel, the descriptor is gone even if the call fails.
FAULT_EXPORT int close(int file) {
  const bool failed = fails("close", file);
  const int result = original(close, "close")(file);
  return failed ? -1 : result;
}

FAULT_EXPORT int fsync(int file) {
  return fails("fsync", file) ? -1 : original(fsync, "fsync")(file);
}

FAULT_EXPORT int fchown(int file, uid_t user, gid_t group) noexcept {
  return fails("fchown", file) ? -1 : original(fchown, "fchown")(file, user, group);
}

FAULT_EXPORT int renameat2(int from_folder, const char* from, int to_folder, const char* to,
                           unsigned flags) noexcept {
  if (fails("renameat2", to)) return -1;
  return original(renameat2, "renameat2")(from_folder, from, to_folder, to, flags);
}

FAULT_EXPORT int renameat(int from_folder, const char* from, int to_folder,
                          const char* to) noexcept {
  if (fails("renameat", to)) return -1;
  return original(renameat, "renameat")(from_folder, from, to_folder, to);
}

FAULT_EXPORT int unlink(const char* path) noexcept {
  return fails("unlink", path) ? -1 : original(unlink, "unlink")(path);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
