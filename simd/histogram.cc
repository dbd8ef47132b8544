#include "simd/histogram.h"

#include "simd/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/histogram.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/histogram_wide-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

// Neighbouring bytes go to different tables, so that a run of one value does not wait on its own
// counter. The padding keeps equal values off the same cache set and store-forwarding alias.
HWY_INLINE void count_with_tables(Bytes data, Histogram& counts) {
  constexpr size_t kTables = 8;
  std::array<std::array<uint32_t, 256 + 8>, kTables> tables{};
  size_t at = 0;
  for (; at + 16 <= data.size(); at += 16) {
    for (size_t i = 0; i < 16; i += 2) {
      const uint32_t pair = load_le<uint16_t>(&data[at + i]);
      ++tables[i % kTables][pair & 0xFF];
      ++tables[i % kTables + 1][pair >> 8];
    }
  }
  for (; at < data.size(); ++at) ++tables[0][data[at]];
  for (size_t value = 0; value < 256; ++value) {
    uint32_t sum = 0;
    for (const auto& table : tables) sum += table[value];
    counts[value] = sum;
  }
}

void count_kernel(Bytes data, Histogram& counts, [[maybe_unused]] const Histogram* similar) {
  constexpr size_t kTooShortForSetUp = 384;
  if (data.size() <= kTooShortForSetUp) {
    counts = {};
    for (const uint8_t byte : data) ++counts[byte];
    return;
  }
#if HFL_TARGET_IS_WIDE
  count_wide(data, counts, similar);
#else
  count_with_tables(data, counts);
#endif
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(count_kernel);

void count_bytes(Bytes data, Histogram& counts, const Histogram* similar) {
  HFL_DISPATCH(count_kernel)(data, counts, similar);
}

}  // namespace hufflane::simd
#endif
