// Up to 16 entries fit a vector for each of their bytes, and are looked up by shuffles. More are
// loaded one by one, which is at least as fast as a gather wherever there is one.
#include "simd/dictionary/dictionary.h"

#include "simd/target/dispatch.h"

#include "simd/ops/assert.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/dictionary/look_up.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/ops/interleave-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

#if !HFL_TARGET_IS_SCALAR
constexpr size_t kShuffledEntries = 16;

// Returns how many indices it took.
template <size_t kWidth>
size_t look_up_by_shuffles(Bytes indices, Bytes entries, uint8_t* out) {
  const ByteTag d;
  alignas(16) std::array<std::array<uint8_t, kShuffledEntries>, kWidth> planes{};
  for (size_t at = 0; at < entries.size(); ++at) planes[at % kWidth][at / kWidth] = entries[at];
  ByteVector tables[kWidth];
  for (size_t k = 0; k < kWidth; ++k) tables[k] = hn::LoadDup128(d, planes[k].data());
  size_t i = 0;
  for (; i + hn::MaxLanes(d) <= indices.size(); i += hn::MaxLanes(d)) {
    const ByteVector places = hn::LoadU(d, &indices[i]);
    ByteVector v[kWidth];
    for (size_t k = 0; k < kWidth; ++k) v[k] = hn::TableLookupBytes(tables[k], places);
    interleave<1, kWidth>(v);
    store_interleaved(v, out + i * kWidth);
  }
  return i;
}
#endif

template <class Index, size_t kWidth>
void look_up(Bytes indices, Bytes entries, uint8_t* out) {
  const size_t count = indices.size() / sizeof(Index);
  const uint8_t* const from = indices.data();
  const uint8_t* const table = entries.data();
  size_t i = 0;
#if !HFL_TARGET_IS_SCALAR
  if constexpr (sizeof(Index) == 1 && kWidth != 3) {
    if (entries.size() <= kShuffledEntries * kWidth) {
      i = look_up_by_shuffles<kWidth>(indices, entries, out);
    }
  }
#endif
  // Loads are the limit, so one load brings several indices.
  constexpr size_t kInWord = sizeof(uint32_t) / sizeof(Index);
  constexpr size_t kStep = 8;
  for (; i + kStep <= count; i += kStep) {
    for (size_t k = i; k < i + kStep; k += kInWord) {
      const auto word = load_le<uint32_t>(from + k * sizeof(Index));
      for (size_t j = 0; j < kInWord; ++j) {
        const size_t index = static_cast<Index>(word >> (8 * sizeof(Index) * j));
        std::memcpy(out + (k + j) * kWidth, table + index * kWidth, kWidth);
      }
    }
  }
  for (; i < count; ++i) {
    std::memcpy(out + i * kWidth, table + load_le<Index>(from + i * sizeof(Index)) * kWidth,
                kWidth);
  }
}

template <class Index>
void look_up_any(Bytes indices, Bytes entries, size_t width, uint8_t* out) {
  switch (width) {
    case 1:
      return look_up<Index, 1>(indices, entries, out);
    case 2:
      return look_up<Index, 2>(indices, entries, out);
    case 3:
      return look_up<Index, 3>(indices, entries, out);
    case 4:
      return look_up<Index, 4>(indices, entries, out);
    default:
      return look_up<Index, 8>(indices, entries, out);
  }
}

}  // namespace

void look_up_kernel(Bytes indices, size_t index_width, Bytes entries, size_t width, uint8_t* out) {
  index_width == 1 ? look_up_any<uint8_t>(indices, entries, width, out)
                   : look_up_any<uint16_t>(indices, entries, width, out);
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(look_up_kernel);

void look_up_entries(Bytes indices, size_t index_width, Bytes entries, size_t width, uint8_t* out) {
  HFL_ASSERT(indices.size() % index_width == 0 && entries.size() % width == 0);
  HFL_DISPATCH(look_up_kernel)(indices, index_width, entries, width, out);
}

}  // namespace hufflane::simd
#endif
