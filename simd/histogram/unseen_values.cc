#include "simd/histogram/unseen_values.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/histogram/unseen_values.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/byte_patterns.h"
#include "simd/ops/prefetch.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if !HFL_TARGET_IS_SCALAR
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// A set of byte values that shuffles can test: in each half of the values, the low nibble chooses a
// byte and the high nibble a bit.
class NibbleSet {
 public:
  using Tag = hn::ScalableTag<uint8_t>;

  // The values with a count of 0.
  explicit NibbleSet(const Histogram& counts) {
    for (size_t row = 0; row < 16; ++row) {
      for (size_t nibble = 0; nibble < 16; ++nibble) {
        const int member = counts[16 * row + nibble] == 0 ? 1 : 0;
        halves_[row / 8][nibble] |= static_cast<uint8_t>(member << row % 8);
      }
    }
  }

  void remove(uint8_t value) {
    halves_[value / 128][value % 16] &= static_cast<uint8_t>(~(1 << value / 16 % 8));
  }

  // Not zero for the members.
  [[nodiscard]] HWY_INLINE hn::Vec<Tag> find(const uint8_t* bytes) const {
    const Tag d;
    const auto values = hn::LoadU(d, bytes);
    // A shuffle gives 0 for an index with its top bit set. Only x86 ignores bits 4 to 6.
    const auto index = HWY_ARCH_X86 ? values : values & hn::Set(d, 0x8F);
    const auto column =
        hn::TableLookupBytesOr0(hn::LoadDup128(d, halves_[0].data()), index) |
        hn::TableLookupBytesOr0(hn::LoadDup128(d, halves_[1].data()), index ^ hn::Set(d, 0x80));
    const auto bits = hn::BitCast(d, hn::Set(hn::ScalableTag<uint64_t>(), kRisingBits));
    return column & hn::TableLookupBytes(bits, hn::ShiftRight<4>(values));
  }

 private:
  alignas(16) std::array<std::array<uint8_t, 16>, 2> halves_{};
};

// Takes whole steps off the front of `data`.
HWY_INLINE size_t add_unseen_by_vectors(Bytes& data, Histogram& counts) {
  const NibbleSet::Tag d;
  // One branch for this many bytes.
  constexpr size_t kStep = 256;
  // The caller goes on with the data that follows, and begins with scattered reads of it.
  const auto prefetch_distance = static_cast<ptrdiff_t>(data.size());
  NibbleSet unseen(counts);
  size_t added = 0;
  for (; data.size() >= kStep; data = data.subspan(kStep)) {
    auto any = hn::Zero(d);
    for (size_t at = 0; at < kStep; at += hn::Lanes(d)) {
      if (at % 64 == 0) prefetch_to_l2(&data[at], prefetch_distance);
      any |= unseen.find(&data[at]);
    }
    if (hn::AllTrue(d, any == hn::Zero(d))) continue;
    for (size_t at = 0; at < kStep;) {
      const intptr_t lane = hn::FindFirstTrue(d, Not(unseen.find(&data[at]) == hn::Zero(d)));
      if (lane < 0) {
        at += hn::Lanes(d);
        continue;
      }
      unseen.remove(data[at + lane]);
      counts[data[at + lane]] = 1;
      ++added;
    }
  }
  return added;
}

}  // namespace
#endif

size_t add_unseen_kernel(Bytes data, Histogram& counts) {
  if (std::find(counts.begin(), counts.end(), 0) == counts.end()) return 0;
  size_t added = 0;
#if !HFL_TARGET_IS_SCALAR
  added = add_unseen_by_vectors(data, counts);
#endif
  for (const uint8_t value : data) {
    if (counts[value] != 0) continue;
    counts[value] = 1;
    ++added;
  }
  return added;
}

uint8_t highest_value_kernel(Bytes data) {
  uint8_t highest = 0;
#if !HFL_TARGET_IS_SCALAR
  const hn::ScalableTag<uint8_t> d;
  constexpr size_t kVector = hn::MaxLanes(d);
  auto most = hn::Zero(d);
  for (; data.size() >= 4 * kVector; data = data.subspan(4 * kVector)) {
    const auto at = [&](size_t index) HWY_ATTR { return hn::LoadU(d, &data[index * kVector]); };
    most = hn::Max(most, hn::Max(hn::Max(at(0), at(1)), hn::Max(at(2), at(3))));
  }
  std::array<uint8_t, kVector> lanes;
  hn::StoreU(most, d, lanes.data());
  for (const uint8_t value : lanes) highest = std::max(highest, value);
#endif
  for (const uint8_t value : data) highest = std::max(highest, value);
  return highest;
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(add_unseen_kernel);
HWY_EXPORT(highest_value_kernel);

uint8_t highest_value(Bytes data) { return HFL_DISPATCH(highest_value_kernel)(data); }

size_t add_unseen_values(Bytes data, Histogram& counts) {
  return HFL_DISPATCH(add_unseen_kernel)(data, counts);
}

}  // namespace hufflane::simd
#endif
