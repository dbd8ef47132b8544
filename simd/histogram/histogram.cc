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

#if HFL_TARGET_IS_SCALAR

void count_kernel(Bytes data, Histogram& counts, const Histogram* /*similar*/,
                  MutableBytes /*scratch*/) {
  counts = {};
  add_scalar_counts(data, counts);
}

#else

// These two are not inlined, so that a call with scratch has no large frame.
HWY_NOINLINE void count_with(Bytes data, Histogram& counts, const Histogram* similar,
                             MutableBytes scratch) {
  count_by_vectors(data, counts, similar, scratch);
}

HWY_NOINLINE void count_on_stack(Bytes data, Histogram& counts, const Histogram* similar) {
  alignas(64) std::array<uint8_t, kLeastCountRoom> scratch;
  count_with(data, counts, similar, scratch);
}

void count_kernel(Bytes data, Histogram& counts, const Histogram* similar, MutableBytes scratch) {
  // The vector counts take about as long to set up as this many bytes take one by one.
  constexpr size_t kTooShortForVectors = 384;
  if (data.size() > kTooShortForVectors) {
    return scratch.empty() ? count_on_stack(data, counts, similar)
                           : count_with(data, counts, similar, scratch);
  }
  counts = {};
  add_scalar_counts(data, counts);
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(count_kernel);

void count_bytes(Bytes data, Histogram& counts, const Histogram* similar, MutableBytes scratch) {
  HFL_ASSERT(data.size() <= UINT32_MAX && (scratch.empty() || scratch.size() == kCountRoom));
  HFL_DISPATCH(count_kernel)(data, counts, similar, scratch);
}

}  // namespace hufflane::simd
#endif
