#include "simd/histogram/histogram.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/histogram/histogram.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/histogram/avx2_neon-inl.h"
#include "simd/histogram/avx512-inl.h"
#include "simd/histogram/scalar.h"
#include "simd/ops/assert.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

void count_kernel(Bytes data, Histogram& counts, [[maybe_unused]] const Histogram* similar) {
  // The vector counts take about as long to set up as this many bytes take one by one.
  [[maybe_unused]] constexpr size_t kTooShortForVectors = 384;
#if HFL_TARGET_IS_AVX512
  if (data.size() > kTooShortForVectors) return count_avx512(data, counts, similar);
#elif HFL_TARGET_IS_AVX2_SSE_NEON
  if (data.size() > kTooShortForVectors) return count_by_sieve(data, counts, similar);
#endif
  counts = {};
  add_scalar_counts(data, counts);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(count_kernel);

void count_bytes(Bytes data, Histogram& counts, const Histogram* similar) {
  HFL_ASSERT(data.size() <= UINT32_MAX);
  HFL_DISPATCH(count_kernel)(data, counts, similar);
}

}  // namespace hufflane::simd
#endif
