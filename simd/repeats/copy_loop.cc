// The literals wait at the end of the window, and the output grows toward them. The gap between the
// two is what the remaining matches must fill exactly, so one comparison keeps a match both inside
// the window and off the unread literals.
//
// While that gap is wide, copies have a fixed size and overrun their length: what they spoil lies
// in the gap, and is written again later. The last matches of a part are copied exactly.
#include "simd/target/dispatch.h"

#include <algorithm>

#include "simd/ops/prefetch.h"
#include "simd/repeats/match_lists.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/repeats/copy_loop.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/repeats/wide_copy-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// A whole number of mask words. Its offsets stay in the first-level cache.
constexpr size_t kBatch = 256;
// No copy runs further past its length than this.
constexpr size_t kOverrun = 64;
// Long matches write faster than the processor fetches lines for them, and a store that waits for
// its line holds up the loads of the matches that repeat it.
constexpr ptrdiff_t kOutputLead = 1024;
// Longer than any window, and too short to overflow a sum.
constexpr size_t kInvalidLength = size_t{1} << 24;

// The fields of a batch of matches, side by side so that one register addresses them all.
struct Batch {
  // Match i has place kRecentClasses + i, behind the offsets of the batch before.
  std::array<uint32_t, kRecentClasses + kBatch> offsets;
  // The place that holds a match's offset: its own, or that of the recent match that it names.
  std::array<uint16_t, kBatch> sources;
  std::array<uint8_t, kBatch> literal_lengths;
  std::array<uint8_t, kBatch> match_lengths;
};

// The compiler turns these loops into vector code. A recent class gets a meaningless offset, which
// the copy loop replaces before anything reads it.
HWY_INLINE void load_batch(MatchLists& lists, size_t first, size_t count, Batch& batch) {
  std::array<uint8_t, kBatch> lows;
  std::array<uint8_t, kBatch> middles;
  expand_front(lists.lows, {lows.data(), count});
  expand_front(lists.middles, {middles.data(), count});
  const uint8_t* HWY_RESTRICT const classes = lists.classes.data() + first;
  for (size_t i = 0; i < count; ++i) {
    const uint8_t kind = classes[i];
    // Saturating differences: a near offset has no middle byte, and expands to 0 there.
    const auto top = static_cast<uint8_t>(std::max<uint8_t>(kind, kFirstFarClass) - kFirstFarClass);
    const auto near = static_cast<uint8_t>(kind < kFirstFarClass ? kind - kRecentClasses : 0);
    const auto lower = static_cast<uint16_t>((near | middles[i]) << 8 | lows[i]);
    batch.offsets[kRecentClasses + i] = (uint32_t{top} << 16 | lower) + 1;
  }
  for (uint16_t i = 0; i < static_cast<uint16_t>(count); ++i) {
    const auto back = static_cast<uint8_t>(classes[i] < kRecentClasses ? classes[i] + 1 : 0);
    batch.sources[i] = static_cast<uint16_t>(kRecentClasses + i - back);
  }
  std::memcpy(batch.literal_lengths.data(), &lists.literal_lengths[first], count);
  std::memcpy(batch.match_lengths.data(), &lists.match_lengths[first], count);
}

// What a length byte of kLongLength adds; kInvalidLength if the varint is cut or not the shortest.
HWY_INLINE size_t take_long_length(Bytes& long_lengths) {
  size_t value = 0;
  for (size_t i = 0; i < std::min(kMaxLongLengthSize, long_lengths.size()); ++i) {
    const uint8_t byte = long_lengths[i];
    value |= size_t{byte & 0x7FU} << (7 * i);
    if (byte >= 0x80) continue;
    long_lengths = long_lengths.subspan(i + 1);
    return i != 0 && byte == 0 ? kInvalidLength : value;
  }
  return kInvalidLength;
}

// By period: the shuffle that repeats the first bytes of a vector, and the whole periods in it.
struct Pattern {
  alignas(16) std::array<uint8_t, 16> shuffle;
  size_t step;
};
constexpr auto kPatterns = [] {
  std::array<Pattern, 16> patterns{};
  for (size_t period = 1; period < patterns.size(); ++period) {
    for (size_t i = 0; i < 16; ++i) patterns[period].shuffle[i] = static_cast<uint8_t>(i % period);
    patterns[period].step = 16 - 16 % period;
  }
  return patterns;
}();

// Any match, with an overrun. A source that overlaps its copy is loaded once and stored many times:
// loading what was just stored, at another alignment, would stall.
HWY_INLINE void repeat_widely(uint8_t* out, size_t length, size_t offset) {
  const uint8_t* const from = out - offset;
  if (offset >= 64) {
    for (size_t at = 0; at < length; at += 64) {
      prefetch_to_l1(out + at, kOutputLead);
      move_bytes<64>(from + at, out + at);
    }
  } else if (offset >= 16) {
    alignas(32) std::array<uint8_t, 64> period;
    move_bytes<64>(from, period.data());
    for (size_t at = 0; at < length; at += offset) move_bytes<64>(period.data(), out + at);
  } else {
    const Pattern& pattern = kPatterns[offset];
    alignas(16) std::array<uint8_t, 16> periods;
#if HFL_TARGET_IS_SCALAR
    for (size_t i = 0; i < periods.size(); ++i) periods[i] = from[pattern.shuffle[i]];
#else
    const hn::Full128<uint8_t> d;
    hn::Store(hn::TableLookupBytes(hn::LoadU(d, from), hn::Load(d, pattern.shuffle.data())), d,
              periods.data());
#endif
    for (size_t at = 0; at < length; at += 2 * pattern.step) {
      move_bytes<16>(periods.data(), out + at);
      move_bytes<16>(periods.data(), out + at + pattern.step);
    }
  }
}

// Where the copying stands, in places of the window.
struct Cursor {
  uint8_t* window;
  size_t size;
  size_t out;
  size_t literals;  // the next unread one; never before `out`
  Bytes long_lengths;
};

// One match of any lengths, anywhere in the window, with every check.
HWY_NOINLINE bool copy_any(Cursor& cursor, size_t literal_length, size_t length, size_t offset) {
  if (literal_length == kLongLength) literal_length += take_long_length(cursor.long_lengths);
  if (length == kMinMatch + kLongLength) length += take_long_length(cursor.long_lengths);
  const size_t gap = cursor.literals - cursor.out;
  if (literal_length > cursor.size - cursor.literals || length > gap ||
      offset > cursor.out + literal_length) {
    return false;
  }
  uint8_t* out = cursor.window + cursor.out;
  std::memmove(out, cursor.window + cursor.literals, literal_length);
  out += literal_length;
  cursor.literals += literal_length;
  cursor.out += literal_length + length;
  const size_t wide = gap > kOverrun ? std::min(length, gap - kOverrun) : 0;
  if (wide != 0) repeat_widely(out, wide, offset);
  const uint8_t* const from = out - offset;
  for (size_t at = wide; at < length; ++at) out[at] = from[at];
  return true;
}

// Copies matches from `index` on while they are usual ones, and returns the first that is not.
// Up to kLiterals literals and kMatch repeated bytes take no branch that depends on the data.
template <size_t kLiterals, size_t kMatch>
HWY_NOINLINE size_t copy_usual(Batch& batch, size_t index, size_t count, Cursor& cursor) {
  static_assert(kLiterals <= kOverrun && kMatch <= kOverrun);
  if (cursor.size < kOverrun) return index;
  uint8_t* const window = cursor.window;
  const size_t last_literal = cursor.size - kOverrun;
  size_t out = cursor.out;
  size_t literals = cursor.literals;
  for (; index < count; ++index) {
    const size_t literal_length = batch.literal_lengths[index];
    size_t length = batch.match_lengths[index] + kMinMatch;
    const uint32_t offset = batch.offsets[batch.sources[index]];
    batch.offsets[kRecentClasses + index] = offset;
    const size_t match_at = out + literal_length;
    const size_t next_literals = literals + literal_length;
    if (HWY_UNLIKELY(next_literals > last_literal || out + length + kOverrun > literals ||
                     offset > match_at)) {
      break;
    }
    if (kMatch == 64) prefetch_to_l1(window + out, kOutputLead);
    move_bytes<kLiterals>(window + literals, window + out);
    if (HWY_UNLIKELY(literal_length > kLiterals)) {
      // These copies may overwrite literals that they have read, so nothing may break after them.
      if (literal_length == kLongLength || length == kMinMatch + kLongLength) break;
      for (size_t at = kLiterals; at < literal_length; at += 32) {
        move_bytes<32>(window + literals + at, window + out + at);
      }
    }
    // If the match is no longer than its offset, the bytes that count are all there already.
    if (HWY_LIKELY(length <= std::min<size_t>(offset, kMatch))) {
      move_bytes<kMatch>(window + match_at - offset, window + match_at);
    } else {
      if (length == kMinMatch + kLongLength) {
        Bytes rest = cursor.long_lengths;
        length += take_long_length(rest);
        if (out + length + kOverrun > literals) break;
        cursor.long_lengths = rest;
      }
      repeat_widely(window + match_at, length, offset);
    }
    out = match_at + length;
    literals = next_literals;
  }
  cursor.out = out;
  cursor.literals = literals;
  return index;
}

}  // namespace

bool copy_matches_kernel(const MatchLists& given, MutableBytes window, size_t start,
                         size_t literal_count) {
  MatchLists lists = given;
  Cursor cursor{window.data(), window.size(), start, window.size() - literal_count,
                lists.long_lengths};
  const size_t matches = lists.classes.size();
  // Wider copies cost more stores, and spare long matches a mispredicted branch.
  const size_t mean_length = (cursor.literals - start) / matches;
  const auto copy = mean_length < 8    ? copy_usual<16, 16>
                    : mean_length < 16 ? copy_usual<16, 32>
                                       : copy_usual<32, 64>;
  Batch batch;
  std::fill_n(batch.offsets.begin(), kRecentClasses, 1);
  for (size_t first = 0; first < matches; first += kBatch) {
    const size_t count = std::min(kBatch, matches - first);
    load_batch(lists, first, count, batch);
    for (size_t i = 0; (i = copy(batch, i, count, cursor)) < count; ++i) {
      const uint32_t offset = batch.offsets[batch.sources[i]];
      batch.offsets[kRecentClasses + i] = offset;
      if (!copy_any(cursor, batch.literal_lengths[i], batch.match_lengths[i] + kMinMatch, offset)) {
        return false;
      }
    }
    std::memmove(batch.offsets.data(), &batch.offsets[count], kRecentClasses * sizeof(uint32_t));
  }
  // With the gap closed, the literals after the last match are in their place.
  return cursor.out == cursor.literals && cursor.long_lengths.empty();
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(copy_matches_kernel);

bool copy_matches(const MatchLists& lists, MutableBytes window, size_t start,
                  size_t literal_count) {
  return HFL_DISPATCH(copy_matches_kernel)(lists, window, start, literal_count);
}

}  // namespace hufflane::simd
#endif
