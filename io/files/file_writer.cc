#include "io/files/file_writer.h"

#include <sys/vfs.h>
#include <unistd.h>

#include "io/system/failure.h"

namespace hufflane::io {
namespace {

constexpr size_t kSmallestHole = size_t{64} << 10;
// Below this, asking for the file system's type costs more than allocating saves.
constexpr uint64_t kLeastSizeToAllocate = uint64_t{4} << 20;

bool is_hole(Bytes data) {
  return data.size() >= kSmallestHole && data[0] == 0 &&
         std::memcmp(data.data(), data.data() + 1, data.size() - 1) == 0;
}

bool is_on_ext4(const Descriptor& file) {
  constexpr int kExt4Magic = 0xEF53;  // see statfs(2)
  struct statfs system {};
  return fstatfs(file.get(), &system) == 0 && system.f_type == kExt4Magic;
}

}  // namespace

void FileWriter::append(Bytes data) {
  const uint64_t start = position_ + tail_.size();
  const size_t kept = is_hole(data) ? 0 : (start + data.size()) % kWriteUnit;
  if (kept < data.size()) {
    if (!tail_.empty() && !is_hole(data)) {
      const Bytes filling = data.first((kWriteUnit - start % kWriteUnit) % kWriteUnit);
      tail_.insert(tail_.end(), filling.begin(), filling.end());
      data = data.subspan(filling.size());
    }
    write_tail();
    write_at(position_, data.first(data.size() - kept));
    position_ += data.size() - kept;
    data = data.last(kept);
  }
  tail_.insert(tail_.end(), data.begin(), data.end());
}

void FileWriter::write_at(uint64_t offset, Bytes data) {
  if (is_hole(data)) {
    has_holes_ = true;
    return;
  }
  allocate(offset, data.size());
  file_.write_at(offset, data, name_);
}

void FileWriter::finish(uint64_t size) {
  write_tail();
  // The last hole may be at the end.
  if (has_holes_ && ftruncate(file_.get(), static_cast<off_t>(size)) != 0) {
    fail_with_errno(name_, "write");
  }
}

void FileWriter::write_tail() {
  write_at(position_, tail_);
  position_ += tail_.size();
  tail_.clear();
}

// ext4 otherwise accounts for each 4 KiB as it is written. Elsewhere allocating may do harm: it
// turns off the compression of Btrfs.
void FileWriter::allocate(uint64_t offset, size_t size) {
  if (offset < kLeastSizeToAllocate || size < kWriteUnit) return;
  std::call_once(file_system_checked_,
                 [this] { may_allocate_ = may_allocate_ && is_on_ext4(file_); });
  if (!may_allocate_) return;
  // If space is short, the write will say so.
  [[maybe_unused]] const int result = fallocate(
      file_.get(), FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset), static_cast<off_t>(size));
}

}  // namespace hufflane::io
