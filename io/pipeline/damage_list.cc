#include "io/pipeline/damage_list.h"

#include <algorithm>

namespace hufflane::io {

void DamageList::add(Range range) {
  // Bounded memory matters more than the order of so long a list.
  constexpr size_t kMostWaiting = size_t{1} << 16;
  if (waiting_.size() == kMostWaiting) flush();
  waiting_.push_back(std::move(range));
  may_extend_ = false;
}

void DamageList::extend(Range range) {
  FaultPlace* const last = may_extend_ ? &waiting_.back().place : nullptr;
  if (last != nullptr && waiting_.back().cause == range.cause &&
      last->content_offset + last->content_size.value_or(0) == range.place.content_offset) {
    last->content_size = last->content_size.value_or(0) + range.place.content_size.value_or(0);
    return;
  }
  add(std::move(range));
  may_extend_ = true;
}

void DamageList::flush(bool keep_last) {
  may_extend_ = may_extend_ && keep_last;
  const auto end = waiting_.end() - (may_extend_ ? 1 : 0);
  std::stable_sort(waiting_.begin(), end, [](const Range& a, const Range& b) {
    return a.place.content_offset < b.place.content_offset;
  });
  std::for_each(waiting_.begin(), end, [this](const Range& range) { tell(range); });
  waiting_.erase(waiting_.begin(), end);
}

void DamageList::tell(const Range& range) {
  const FaultPlace& place = range.place;
  if (!all_the_rest_) {
    const uint64_t begin = std::max(listed_to_, place.content_offset);
    listed_to_ = std::max(begin, place.content_offset + place.content_size.value_or(0));
    listed_bytes_ += listed_to_ - begin;
    all_the_rest_ = !place.content_size;
  }
  std::string message = place.describe(input_, range.cause);
  if (!range.remark.empty()) message += "; " + range.remark;
  damaged_({input_, message, range.status, place.file_offset, place.content_offset,
            place.content_size, range.lost});
}

uint64_t DamageList::listed_bytes(uint64_t size) const {
  return std::min(size, listed_bytes_ + (all_the_rest_ ? size - std::min(size, listed_to_) : 0));
}

}  // namespace hufflane::io
