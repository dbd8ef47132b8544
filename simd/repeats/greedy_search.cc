// These loops spend their time on mispredicted branches, about one for each match. All else is
// decided without a branch where that can be done.
#include "simd/repeats/greedy_search.h"

#include "simd/target/dispatch.h"

#include "simd/repeats/match_length.h"
#include "simd/repeats/slot_table.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/repeats/greedy_search.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// No search starts this near the end, so that whole words can be loaded a few places on.
constexpr size_t kEndMargin = 12;

HWY_INLINE size_t match_length(const uint8_t* block, size_t place, size_t offset, size_t end) {
  size_t length = 0;
#if !HFL_TARGET_IS_SCALAR && HWY_ARCH_X86
  const hn::CappedTag<uint8_t, 32> d;
  constexpr size_t kStep = hn::MaxLanes(d);
  for (; HWY_LIKELY(place + length + kStep <= end); length += kStep) {
    const uint8_t* const here = block + place + length;
    std::array<uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::LoadU(d, here) == hn::LoadU(d, here - offset), bits.data());
    const auto equal = static_cast<size_t>(std::countr_one(load_le<uint64_t>(bits.data())));
    if (HWY_LIKELY(equal < kStep)) return length + equal;
  }
#endif
  return length + common_length(block, place + length, offset, end);
}

// What both searches keep between matches.
struct Progress {
  const uint8_t* block;
  size_t end;
  MatchSink& sink;
  size_t count;    // of the sink's batch, kept in a register
  size_t covered;  // by the matches so far, and the literals before them
  size_t last_offset = 1;
  size_t offset_before = 1;

  [[nodiscard]] HWY_INLINE bool repeats(size_t place, size_t offset) const {
    return load_le<uint32_t>(block + place) == load_le<uint32_t>(block + place - offset);
  }

  HWY_INLINE void add(size_t start, size_t length, size_t offset) {
    sink.batch.put(count, start, length, offset);
    covered = start + length;
    if (HWY_UNLIKELY(++count == MatchBatch::kSize)) {
      sink.batch.count = count;
      sink.flush();
      count = 0;
    }
  }

  // Adds the match of `length` bytes at `place`, with what agrees before it.
  HWY_INLINE void extend_and_add(size_t place, size_t length, size_t offset) {
    const size_t before = common_length_before(block, place, offset, covered);
    offset_before = offset == last_offset ? offset_before : last_offset;
    last_offset = offset;
    add(place - before, before + length, offset);
  }

  // Where one field of a line differs, the match before it often goes on behind it.
  HWY_INLINE bool resume_offset_before() {
    if (HWY_LIKELY(!repeats(covered, offset_before))) return false;
    std::swap(last_offset, offset_before);
    add(covered, match_length(block, covered, last_offset, end), last_offset);
    return true;
  }
};

// Two places at a time.
HWY_INLINE void search_one_table(Progress& found, size_t place, const GreedySearch& search) {
  const SlotTable table(search.slots, search.slot_bits, search.hashed_bytes);
  const uint8_t* const block = found.block;
  const size_t limit = found.end - kEndMargin;
  const int patience = search.patience;
  while (place < limit) {
    const size_t first = table.exchange(load_le<uint64_t>(block + place), place);
    const size_t second = table.exchange(load_le<uint64_t>(block + place + 1), place + 1);
    size_t offset = 0;
    if (found.repeats(place + 1, found.last_offset)) {
      ++place;
      offset = found.last_offset;
    } else if (first < place) {
      offset = place - first;
    } else if (second <= place) {
      ++place;
      offset = place - second;
    } else {
      place += 2 + ((place - found.covered) >> patience);
      continue;
    }
    const size_t length = match_length(block, place, offset, found.end);
    if (HWY_UNLIKELY(length < 4)) {
      ++place;
      continue;
    }
    found.extend_and_add(place, length, offset);
    if (HWY_UNLIKELY(found.covered >= limit)) break;
    table.enter(block, place + 2);
    table.enter(block, found.covered - 2);
    while (found.resume_offset_before() && found.covered < limit) {
    }
    place = found.covered;
  }
}

// A short match gives way to a long one that starts at the next place.
HWY_INLINE void search_two_tables(Progress& found, size_t place, const GreedySearch& search) {
  const SlotTable shorts(search.slots, search.slot_bits, search.hashed_bytes);
  const SlotTable longs(search.slots + (size_t{1} << search.slot_bits), search.slot_bits, 8);
  const uint8_t* const block = found.block;
  const size_t limit = found.end - kEndMargin;
  const int patience = search.patience;
  while (place < limit) {
    const auto word = load_le<uint64_t>(block + place);
    const size_t long_source = longs.exchange(word, place);
    const size_t short_source = shorts.exchange(word, place);
    size_t offset = 0;
    if (found.repeats(place + 1, found.last_offset)) {
      ++place;
      offset = found.last_offset;
    } else if (std::min(long_source, short_source) < place) {
      const size_t next_source = longs.exchange(load_le<uint64_t>(block + place + 1), place + 1);
      const bool waits = long_source >= place && next_source <= place;
      const size_t source = waits ? next_source : long_source < place ? long_source : short_source;
      place += waits ? 1 : 0;
      offset = place - source;
    } else {
      place += 1 + ((place - found.covered) >> patience);
      continue;
    }
    const size_t length = match_length(block, place, offset, found.end);
    if (HWY_UNLIKELY(length < 4)) {
      ++place;
      continue;
    }
    found.extend_and_add(place, length, offset);
    if (HWY_UNLIKELY(found.covered >= limit)) break;
    longs.enter(block, place + 2);
    longs.enter(block, found.covered - 2);
    shorts.enter(block, place + 2);
    shorts.enter(block, found.covered - 1);
    while (found.resume_offset_before() && found.covered < limit) {
    }
    place = found.covered;
  }
}

}  // namespace

void search_greedily_kernel(Bytes block, size_t start, const GreedySearch& search,
                            MatchSink& sink) {
  if (block.size() <= kEndMargin) return;
  Progress found{block.data(), block.size(), sink, sink.batch.count, start};
  if (search.two_tables) {
    search_two_tables(found, start, search);
  } else {
    search_one_table(found, start, search);
  }
  sink.batch.count = found.count;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(search_greedily_kernel);

void search_greedily(Bytes block, size_t start, const GreedySearch& search, MatchSink& sink) {
  HFL_DISPATCH(search_greedily_kernel)(block, start, search, sink);
}

}  // namespace hufflane::simd
#endif
