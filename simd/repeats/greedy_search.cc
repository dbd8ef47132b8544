// The loop spends its time on one mispredicted branch for each match, and on the chain of loads
// that leads from one match to the next. So a single branch tells whether any candidate hits, and
// all are then measured side by side, which takes hardly longer than measuring one.
#include "simd/repeats/greedy_search.h"

#include "simd/target/dispatch.h"

#include <utility>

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

// Candidates are compared by this many bytes, on every target.
constexpr size_t kGlance = 32;

// Of the kGlance bytes at `here`, how many agree with those `offset` before.
HWY_INLINE size_t glance(const uint8_t* here, size_t offset) {
#if HFL_TARGET_IS_SCALAR
  return common_length(here - offset, offset, offset, offset + kGlance);
#else
  const hn::CappedTag<uint8_t, kGlance> d;
  constexpr size_t kStep = hn::MaxLanes(d);
  uint64_t equal = 0;
  HWY_UNROLL(2)
  for (size_t at = 0; at < kGlance; at += kStep) {
    std::array<uint8_t, 8> bits{};
    hn::StoreMaskBits(d, hn::LoadU(d, here + at) == hn::LoadU(d, here + at - offset), bits.data());
    equal |= load_le<uint64_t>(bits.data()) << at;
  }
  return static_cast<size_t>(__builtin_ctzll(~equal));
#endif
}

HWY_INLINE size_t match_length(const uint8_t* block, size_t place, size_t offset, size_t end) {
  size_t length = 0;
  for (; HWY_LIKELY(place + length + kGlance <= end); length += kGlance) {
    const size_t equal = glance(block + place + length, offset);
    if (equal < kGlance) return length + equal;
  }
  return length + common_length(block, place + length, offset, end);
}

// A candidate in one number, so that the best is the largest: from the top, its length plus a
// bonus, that bonus, whether it starts at the first of the two places, and its offset.
class Candidate {
 public:
  // A recent offset is about this many bytes' worth cheaper to code than a new one.
  static constexpr size_t kRecentBonus = 3;

  template <bool kNearEnd>
  static HWY_INLINE Candidate at(Bytes block, size_t place, size_t later, size_t offset,
                                 size_t bonus) {
    const size_t start = place + later;
    const size_t length = kNearEnd ? common_length(block.data(), start, offset,
                                                   std::min(block.size(), start + kGlance))
                                   : glance(block.data() + start, offset);
    const size_t fixed = bonus << kWorthAt | bonus << kBonusAt | (1 - later) << kFirstAt;
    return Candidate{(length << kWorthAt) + (fixed + offset)};
  }

  [[nodiscard]] HWY_INLINE Candidate or_better(Candidate other) const {
    return Candidate(std::max(packed_, other.packed_));
  }

  [[nodiscard]] size_t length() const { return (packed_ >> kWorthAt) - (packed_ >> kBonusAt & 3); }
  [[nodiscard]] size_t later() const { return ~packed_ >> kFirstAt & 1; }
  [[nodiscard]] size_t offset() const { return packed_ % (1 << kFirstAt); }

 private:
  static constexpr int kFirstAt = 19;
  static constexpr int kBonusAt = 20;
  static constexpr int kWorthAt = 22;

  explicit Candidate(size_t packed) : packed_(packed) {}

  size_t packed_;
};

class Search {
 public:
  Search(Bytes block, size_t start, const GreedySearch& search, MatchSink& sink)
      : block_(block),
        table_(search.slots, search.slot_bits, search.hashed_bytes),
        step_(search.step),
        patience_(search.patience),
        sink_(sink),
        count_(sink.batch.count),
        covered_(start),
        place_(std::max<size_t>(start, 1)) {}

  HWY_INLINE void run() {
    if (block_.size() > kGlance) search_up_to<false>(block_.size() - kGlance - 1);
    search_up_to<true>(block_.size() - kEndMargin);
    sink_.batch.count = count_;
  }

 private:
  // Each step looks at two places, and has four candidates: the table's for both places, the last
  // offset, and the one before that. Where one field of a line differs, the match before it goes on
  // behind it at one of those two.
  template <bool kNearEnd>
  HWY_INLINE void search_up_to(size_t limit) {
    const uint8_t* const block = block_.data();
    while (place_ < limit) {
      const size_t place = place_;
      const auto word = load_le<uint64_t>(block + place);
      const auto next_word = load_le<uint64_t>(block + place + 1);
      const size_t first = table_.exchange(word, place);
      const size_t second = table_.exchange(next_word, place + 1);
      // 0 if four bytes agree at a recent offset, and otherwise above every place.
      const size_t recent = size_t{std::min(static_cast<uint32_t>(next_word) ^
                                                load_le<uint32_t>(block + place + 1 - last_offset_),
                                            static_cast<uint32_t>(word) ^
                                                load_le<uint32_t>(block + place - offset_before_))}
                            << 20;
      if (std::min(std::min(first, recent), second) >= place) {
        place_ += step_ + skipped_places(place - covered_, patience_);
        continue;
      }
      const Candidate best =
          Candidate::at<kNearEnd>(block_, place, 1, last_offset_, Candidate::kRecentBonus)
              .or_better(Candidate::at<kNearEnd>(block_, place, 0, offset_before_,
                                                 Candidate::kRecentBonus))
              .or_better(from_table<kNearEnd>(place, 0, first)
                             .or_better(from_table<kNearEnd>(place, 1, second)));
      if (HWY_LIKELY(best.length() >= kMinMatch)) {
        take(place + best.later(), best.length(), best.offset());
      } else {
        place_ += 2;
      }
    }
  }

  // A miss becomes a useless candidate. It is chosen by a mask, since GCC would branch.
  template <bool kNearEnd>
  [[nodiscard]] HWY_INLINE Candidate from_table(size_t place, size_t later, size_t source) const {
    const size_t back = place + later - source - 1;
    const auto missed = static_cast<size_t>(static_cast<ptrdiff_t>(back) >> 63);
    return Candidate::at<kNearEnd>(block_, place, later, (back & ~missed) + 1, 0);
  }

  HWY_INLINE void take(size_t place, size_t length, size_t offset) {
    const uint8_t* const block = block_.data();
    if (length == kGlance) length += match_length(block, place + kGlance, offset, block_.size());
    const size_t before = common_length_before(block, place, offset, covered_);
    sink_.batch.put(count_, place - before, before + length, offset);
    offset_before_ = offset == last_offset_ ? offset_before_ : last_offset_;
    last_offset_ = offset;
    place_ = covered_ = place + length;
    if (HWY_LIKELY(covered_ + kEndMargin < block_.size())) {
      table_.enter(block, place + 2);
      table_.enter(block, covered_ - 2);
    }
    if (HWY_UNLIKELY(++count_ == MatchBatch::kSize)) {
      sink_.batch.count = std::exchange(count_, 0);
      sink_.flush();
    }
  }

  Bytes block_;
  SlotTable table_;
  size_t step_;
  int patience_;
  MatchSink& sink_;
  size_t count_;    // of the sink's batch, kept in a register
  size_t covered_;  // by the matches so far, and the literals before them
  size_t place_;
  size_t last_offset_ = 1;
  size_t offset_before_ = 1;
};

}  // namespace

void search_greedily_kernel(Bytes block, size_t start, const GreedySearch& search,
                            MatchSink& sink) {
  if (block.size() > kEndMargin) Search(block, start, search, sink).run();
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
