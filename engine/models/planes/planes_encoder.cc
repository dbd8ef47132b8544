#include "engine/models/planes/planes_encoder.h"

#include <algorithm>

#include "engine/base/settings.h"
#include "engine/models/planes/plane_sample.h"
#include "simd/histogram/histogram.h"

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

// How many bytes at each end of a plane are better stored apart.
struct StrangeEnds {
  size_t front = 0;
  size_t back = 0;
};

// A file's header or trailer, or the first elements under a delta, can bring strange values to a
// plane that has very few. They would lengthen a common codeword throughout.
StrangeEnds find_strange_ends(Bytes plane) {
  constexpr size_t kLongestEnd = 512;
  constexpr uint32_t kSampleSize = 1024;
  constexpr size_t kMostValues = 16;
  if (plane.size() < kSampleSize + 2 * kLongestEnd) return {};
  Histogram counts;
  simd::count_bytes(plane.subspan((plane.size() - kSampleSize) / 2, kSampleSize), counts);
  uint32_t rarest = kSampleSize;
  for (const uint32_t count : counts) rarest = std::min(rarest, count != 0 ? count : kSampleSize);
  if (rarest < kSampleSize / kMostValues) return {};

  // Room for them in the code costs a bit wherever the rarest common value occurs.
  const size_t saving = plane.size() * rarest / kSampleSize / 8;
  const auto if_worthwhile = [&](size_t size) {
    return saving > 2 * (size + kPartHeaderSize) ? size : 0;
  };
  size_t front = kLongestEnd;
  while (front != 0 && counts[plane[front - 1]] != 0) --front;
  size_t back = kLongestEnd;
  while (back != 0 && counts[plane[plane.size() - back]] != 0) --back;
  // Strange values that run on into the rest of the plane are no header.
  const auto is_familiar = [&](Bytes bytes) {
    return std::ranges::all_of(bytes, [&](uint8_t value) { return counts[value] != 0; });
  };
  if (front != 0 && !is_familiar(plane.subspan(front, kLongestEnd))) front = 0;
  if (back != 0 && !is_familiar(plane.last(back + kLongestEnd).first(kLongestEnd))) back = 0;
  return {if_worthwhile(front), if_worthwhile(back)};
}

bool write_plane(Bytes plane, int level, BytesEncoder& bytes_encoder, PartWriter& parts) {
  const auto store = [&](Bytes end) {
    return end.empty() || parts.add(PartKind::kStored, end.size(), end);
  };
  const auto [front, back] = find_strange_ends(plane);
  return store(plane.first(front)) &&
         bytes_encoder.encode(plane.subspan(front, plane.size() - front - back), level, parts) &&
         store(plane.last(back));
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
    if (!write_plane(Bytes(planes[k], count), level, bytes_encoder, parts)) return std::nullopt;
    store_le(&body[size], parts.size(), size_width);
    size += size_width + parts.size();
  }
  return size;
}

}  // namespace hufflane::engine
