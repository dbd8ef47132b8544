#include "engine/recovery/end_finder.h"

#include <algorithm>

namespace hufflane::engine {

const EndFinder::PlacedEnd* EndFinder::look(uint64_t at, uint64_t frame_begin) {
  // Bounds the memory to a few MiB.
  constexpr size_t kMostEntries = size_t{1} << 16;
  searched_to_ = std::max(searched_to_, at);
  for (;;) {
    const auto own = ends_.find(static_cast<int64_t>(frame_begin));
    if (own != ends_.end()) return &own->second;
    const bool enough =
        last_long_frame_ > at || searched_to_ - at > distance_ || entries_ > kMostEntries;
    if (enough || !look_further()) return nullptr;
  }
}

bool EndFinder::look_further() {
  constexpr size_t kStep = 256 << 10;
  const uint64_t begin = searched_to_;
  const Bytes piece = window_.view(begin, kStep + kFooterView);
  const Bytes starts = piece.first(std::min(piece.size(), kStep));
  searched_to_ += starts.size();
  for (auto marker = starts.begin();
       (marker = std::find(marker, starts.end(), kEndMarker)) != starts.end(); ++marker) {
    const auto skipped = static_cast<size_t>(marker - starts.begin());
    if (std::optional<Footer> unit = read_indexed_end(piece.subspan(skipped))) {
      searched_to_ = begin + skipped + 1;
      // This looks elsewhere, which ends the life of `piece`.
      note(begin + skipped, std::move(*unit));
      break;
    }
  }
  return searched_to_ != begin;
}

void EndFinder::note(uint64_t at, Footer unit) {
  const auto begin = static_cast<int64_t>(at - unit.frame_offset());
  if (FrameHeader header;
      begin >= 0 && unit.frame_offset() > kBlockSize &&
      read_frame_header(window_.view(begin, kMaxHeaderSize), header) == HFL_OK) {
    last_long_frame_ = begin;
  }
  entries_ += unit.entries.size();
  ends_.emplace(begin, PlacedEnd{at, std::move(unit)});
}

void EndFinder::forget(uint64_t at) {
  for (auto end = ends_.begin(); end != ends_.end() && end->first < static_cast<int64_t>(at);) {
    const bool passed = end->second.at < at;
    if (passed) entries_ -= end->second.unit.entries.size();
    end = passed ? ends_.erase(end) : std::next(end);
  }
}

}  // namespace hufflane::engine
