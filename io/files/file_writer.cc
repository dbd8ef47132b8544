#include "io/files/file_writer.h"

#include <linux/magic.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>

#include "io/system/failure.h"

namespace hufflane::io {
namespace {

constexpr size_t kSmallestHole = size_t{64} << 10;
// Aligned writes let the page cache use large pieces, which are quicker to fill and to read.
constexpr size_t kWriteUnit = size_t{64} << 10;
constexpr uint64_t kLeastSizeToReserve = uint64_t{4} << 20;
constexpr uint64_t kMostReservedAhead = uint64_t{64} << 20;

bool is_hole(Bytes data) {
  return data.size() >= kSmallestHole && data[0] == 0 &&
         std::memcmp(data.data(), data.data() + 1, data.size() - 1) == 0;
}

bool is_on_ext4(const Descriptor& file) {
  struct statfs system {};
  return fstatfs(file.get(), &system) == 0 && system.f_type == EXT4_SUPER_MAGIC;
}

}  // namespace

void FileWriter::append(Bytes data) {
  if (is_hole(data)) return skip(data.size());
  const uint64_t start = position_ + tail_.size();
  const size_t kept = (start + data.size()) % kWriteUnit;
  if (kept < data.size()) {
    if (!tail_.empty()) {
      const Bytes filling = data.first((kWriteUnit - start % kWriteUnit) % kWriteUnit);
      tail_.insert(tail_.end(), filling.begin(), filling.end());
      write_tail();
      data = data.subspan(filling.size());
    }
    write(data.first(data.size() - kept));
    data = data.last(kept);
  }
  tail_.insert(tail_.end(), data.begin(), data.end());
}

void FileWriter::finish() {
  write_tail();
  if (ends_in_hole_ || reserved_end_ > position_) trim();
}

void FileWriter::write(Bytes data) {
  if (data.empty()) return;
  reserve(position_ + data.size());
  file_.write(data, name_);
  position_ += data.size();
  ends_in_hole_ = false;
}

void FileWriter::write_tail() {
  write(tail_);
  tail_.clear();
}

void FileWriter::skip(size_t size) {
  write_tail();
  if (reserved_end_ > position_) trim();
  may_reserve_ = false;
  if (lseek(file_.get(), static_cast<off_t>(size), SEEK_CUR) < 0) fail_with_errno(name_, "write");
  position_ += size;
  ends_in_hole_ = true;
}

// ext4 otherwise accounts for each 4 KiB as it is written. Elsewhere reserving may do harm: it
// turns off the compression of Btrfs.
void FileWriter::reserve(uint64_t end) {
  if (!may_reserve_ || end < kLeastSizeToReserve || end <= reserved_end_) return;
  may_reserve_ = is_on_ext4(file_);
  if (!may_reserve_) return;
  reserved_end_ = end + std::min(end, kMostReservedAhead);
  // If space is short, the write will say so.
  may_reserve_ = fallocate(file_.get(), FALLOC_FL_KEEP_SIZE, static_cast<off_t>(position_),
                           static_cast<off_t>(reserved_end_ - position_)) == 0;
}

// Ends the file at position_, and frees what was reserved beyond.
void FileWriter::trim() {
  if (ftruncate(file_.get(), static_cast<off_t>(position_)) != 0) fail_with_errno(name_, "write");
  reserved_end_ = 0;
}

}  // namespace hufflane::io
