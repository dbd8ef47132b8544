#include "engine/range/read_log.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// Enough for the headers and footers of about 180,000 frames of one block each.
constexpr size_t kMostLogMemory = size_t{8} << 20;

}  // namespace

bool ReadLog::matches(Bytes bytes) const {
  if (buffer_size_ != bytes.size()) return false;
  const uint8_t* copy = copy_.data();
  for (const Stretch& stretch : stretches_) {
    if (std::memcmp(&bytes[stretch.begin], copy, stretch.size()) != 0) return false;
    copy += stretch.size();
  }
  return true;
}

void ReadLog::clear() {
  buffer_size_.reset();
  stretches_.clear();
  logged_size_ = 0;
}

void ReadLog::add(Stretch read) {
  if (is_full()) return;
  // A walk goes to and fro between the two ends of a frame, so most reads touch one of the last two
  // stretches.
  for (Stretch& known : std::span(stretches_).last(std::min<size_t>(stretches_.size(), 2))) {
    if (read.begin > known.end || known.begin > read.end) continue;
    logged_size_ -= known.size();
    known = {std::min(known.begin, read.begin), std::max(known.end, read.end)};
    logged_size_ += known.size();
    return;
  }
  stretches_.push_back(read);
  logged_size_ += read.size();
}

void ReadLog::keep_copy(Bytes bytes) {
  if (is_full()) return;
  const MutableBytes copy = memory_.take(logged_size_);
  uint8_t* out = copy.data();
  for (const Stretch& stretch : stretches_) {
    copy_bytes(bytes.subspan(stretch.begin, stretch.size()), out);
    out += stretch.size();
  }
  copy_ = copy;
  buffer_size_ = bytes.size();
}

bool ReadLog::is_full() const {
  return logged_size_ + stretches_.size() * sizeof(Stretch) > kMostLogMemory;
}

}  // namespace hufflane::engine
