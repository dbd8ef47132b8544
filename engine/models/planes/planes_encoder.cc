#include "engine/models/planes/planes_encoder.h"

#include <algorithm>

#include "engine/base/settings.h"
#include "engine/models/planes/plane_sample.h"
#include "simd/histogram.h"

namespace hufflane::engine {
namespace {

// Pearson's chi-squared test against equal frequencies, three standard deviations above its mean of
// 255. On 1024 bytes it lets through what a code would shrink by under 0.6%.
bool looks_like_noise(Bytes sample) {
  constexpr size_t kLimit = 325;
  Histogram counts;
  simd::count_bytes(sample, counts);
  uint32_t squares = 0;
  for (const uint32_t count : counts) squares += count * count;
  return counts.size() * squares <= (kLimit + sample.size()) * sample.size();
}

// The planes that are not worth counting in full, as PlanesHeader::raw_planes.
uint8_t find_noise_planes(Bytes content, const PlaneLayout& layout, int level) {
  constexpr size_t kFewestElements = 128;
  constexpr size_t kMostElements = 1024;
  const size_t width = layout.format.width;
  if (level == kMaxLevel || width == 1) return 0;
  const size_t elements =
      std::clamp(layout.element_count(content.size()) / 16, kFewestElements, kMostElements);
  const PlaneSample sample(content, layout, elements * width);
  if (sample.element_count() < kFewestElements) return 0;
  uint8_t noise = 0;
  for (size_t k = 0; k < width; ++k) {
    if (looks_like_noise(sample.plane(k))) noise |= static_cast<uint8_t>(1 << k);
  }
  return noise;
}

}  // namespace

std::optional<size_t> PlanesEncoder::encode(Bytes content, const PlaneLayout& layout, int level,
                                            BytesEncoder& bytes_encoder, MutableBytes body) {
  const size_t width = layout.format.width;
  const size_t count = layout.element_count(content.size());
  if (count == 0) return std::nullopt;
  const PlanesHeader header{layout, find_noise_planes(content, layout, level)};
  size_t lists_left = header.listed_count();
  if (body.size() < kPlanesHeaderSize + content.size() - lists_left * count) return std::nullopt;

  write_planes_header(header, body.data());
  size_t size = kPlanesHeaderSize;
  for (const Bytes edge :
       {content.first(layout.head), content.subspan(layout.head + count * width)}) {
    copy_bytes(edge, body.data() + size);
    size += edge.size();
  }

  simd::MutablePlanes planes{};
  uint8_t* scratch = listed_planes_.take(lists_left * plane_pitch(count)).data();
  for (size_t k = 0; k < width; ++k) {
    if (header.is_raw(k)) {
      planes[k] = &body[size];
      size += count;
    } else {
      planes[k] = scratch;
      scratch += plane_pitch(count);
    }
  }
  simd::split_planes(content.subspan(layout.head, count * width), layout.format, planes);

  for (size_t k = 0; k < width; ++k) {
    if (header.is_raw(k)) continue;
    const size_t size_width = --lists_left == 0 ? 0 : kPlaneSizeWidth;
    if (body.size() - size <= size_width) return std::nullopt;
    PartWriter parts(body.subspan(size + size_width), count);
    if (!bytes_encoder.encode(Bytes(planes[k], count), level, parts)) return std::nullopt;
    store_le(&body[size], parts.size(), size_width);
    size += size_width + parts.size();
  }
  return size;
}

}  // namespace hufflane::engine
