#include "engine/models/planes/plane_sample.h"

#include <algorithm>

namespace hufflane::engine {

PlaneSample::PlaneSample(Bytes content, const PlaneLayout& layout, size_t size) {
  constexpr size_t kGrain = simd::kMaxElementWidth;
  const size_t lag = layout.format.lag();
  if (content.size() < kGrain + lag + kRunSize) return;
  const size_t room = content.size() - kGrain;
  const size_t runs = std::min({size, kMaxSize, room}) / kRunSize;
  if (runs == 0) return;
  const size_t spacing = room / runs / kGrain * kGrain;
  const size_t slack = (spacing - kRunSize) / kGrain + 1;

  alignas(64) std::array<uint8_t, kMaxSize> picked;
  alignas(64) std::array<uint8_t, kMaxSize> earlier;
  for (size_t run = 0; run < runs; ++run) {
    // Steps of the golden ratio keep the runs from falling on one column of an image or table.
    const size_t jitter = static_cast<uint16_t>((run + 1) * 40503) * slack >> 16;
    const uint8_t* from = &content[layout.head + std::max(run * spacing + jitter * kGrain, lag)];
    std::memcpy(&picked[run * kRunSize], from, kRunSize);
    if (lag != 0) std::memcpy(&earlier[run * kRunSize], from - lag, kRunSize);
  }

  element_count_ = runs * kRunSize / layout.format.width;
  simd::MutablePlanes planes{};
  for (size_t k = 0; k < layout.format.width; ++k) planes[k] = &planes_[k * element_count_];
  simd::split_picked(Bytes(picked).first(runs * kRunSize), earlier.data(), layout.format, planes);
}

}  // namespace hufflane::engine
