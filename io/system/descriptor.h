#pragma once

#include <fcntl.h>
#include <sys/stat.h>

#include <string>
#include <string_view>
#include <utility>

#include "simd/ops/bytes.h"

namespace hufflane::io {

using FileStatus = struct stat;

inline constexpr mode_t kPermissionBits = S_IRWXU | S_IRWXG | S_IRWXO;
inline constexpr mode_t kPrivateFileMode = S_IRUSR | S_IWUSR;
// What programs ask for, and the umask or the folder's default ACL then narrows.
inline constexpr mode_t kUsualFileMode = kPrivateFileMode | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH;

inline bool same_file(const FileStatus& a, const FileStatus& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

// Owns a file descriptor, or -1. Calls that take a name throw a Failure that names it.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  // Check valid(), then errno.
  static Descriptor open(const std::string& path, int flags, int folder = AT_FDCWD,
                         mode_t mode = kPrivateFileMode);
  // A copy of a standard stream, so that closing it leaves the stream open.
  static Descriptor copy_of(int standard_stream);

  [[nodiscard]] bool valid() const { return number_ >= 0; }
  [[nodiscard]] int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }

  [[nodiscard]] FileStatus status(std::string_view name) const;
  // Short only at the end of the file.
  [[nodiscard]] size_t read_at(uint64_t offset, MutableBytes into, std::string_view name) const;
  void write(Bytes data, std::string_view name) const;
  void write_at(uint64_t offset, Bytes data, std::string_view name) const;
  // Network file systems report failed writes only here.
  void close(std::string_view name);
  // Lets a pipe hold a whole block, so that its two ends take turns less often.
  void widen_pipe() const;

 private:
  int number_;
};

// Puts the folder's entries on the disk. Fails, too, if opening it just has.
void sync_folder(const Descriptor& folder, std::string_view name);

}  // namespace hufflane::io
