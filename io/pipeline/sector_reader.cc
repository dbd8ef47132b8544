#include "io/pipeline/sector_reader.h"

#include <algorithm>
#include <cerrno>

namespace hufflane::io {
namespace {

constexpr uint64_t kSectorSize = 512;
constexpr uint8_t kUnreadableByte = 0xFF;

}  // namespace

// File systems with checksums of their own use the last two.
bool means_bad_sector(const Failure& failure) {
  const int error = failure.system_error();
  return error == EIO || error == EBADMSG || error == EUCLEAN;
}

size_t SectorReader::read_some(uint64_t offset, MutableBytes into) {
  const auto next_hole = holes_.upper_bound(offset);
  if (next_hole != holes_.begin() && offset < std::prev(next_hole)->second.end) {
    const size_t size = std::min<uint64_t>(into.size(), std::prev(next_hole)->second.end - offset);
    std::fill_n(into.begin(), size, kUnreadableByte);
    return size;
  }
  if (!input_.size() && !holes_.empty()) return 0;
  if (next_hole != holes_.end()) {
    into = into.first(std::min<uint64_t>(into.size(), next_hole->first - offset));
  }
  if (offset >= careful_from_ && offset < careful_to_) return read_sector(offset, into);
  try {
    return input_.read_some(offset, into);
  } catch (const Failure& failure) {
    if (!means_bad_sector(failure)) throw;
    if (!input_.size()) holes_[offset] = {offset + kSectorSize, failure.system_error()};
  }
  careful_from_ = offset;
  careful_to_ = offset + into.size();
  return read_some(offset, into);
}

size_t SectorReader::read_sector(uint64_t offset, MutableBytes into) {
  const uint64_t sector_end = (offset / kSectorSize + 1) * kSectorSize;
  const uint64_t end = std::min({sector_end, offset + into.size(), input_.size().value_or(0)});
  if (end <= offset) return 0;
  try {
    return input_.read_some(offset, into.first(end - offset));
  } catch (const Failure& failure) {
    if (!means_bad_sector(failure)) throw;
    const auto after = holes_.upper_bound(offset);
    const bool joins = after != holes_.begin() && std::prev(after)->second.end == offset;
    holes_[joins ? std::prev(after)->first : offset] = {end, failure.system_error()};
  }
  return read_some(offset, into);
}

int SectorReader::error_within(uint64_t begin, uint64_t end) const {
  auto hole = holes_.upper_bound(begin);
  if (hole != holes_.begin() && std::prev(hole)->second.end > begin) --hole;
  return hole != holes_.end() && hole->first < end ? hole->second.error : 0;
}

}  // namespace hufflane::io
