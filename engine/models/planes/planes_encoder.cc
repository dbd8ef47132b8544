#include "engine/models/planes/planes_encoder.h"

#include <algorithm>

#include "engine/models/planes/array_edges.h"
#include "engine/models/sparse/sparse_encoder.h"
#include "simd/histogram/histogram.h"

namespace hufflane::engine {
namespace {

// Pearson's chi-squared test against equal frequencies, three standard deviations above its mean of
// 255. On 1024 bytes it lets through what a code would shrink by under 0.6%. For speed, a
// quarter of the sample's size more lets through another 2.2%.
bool looks_like_noise(Bytes sample, bool favours_speed) {
  constexpr size_t kLimit = 325;
  constexpr size_t kFewestBytes = 128;
  if (sample.size() < kFewestBytes) return false;
  Histogram counts;
  simd::count_bytes(sample, counts);
  size_t squares = 0;
  for (const uint32_t count : counts) squares += count * count;
  const size_t limit = kLimit + (favours_speed ? sample.size() / 4 : 0);
  return counts.size() * squares <= (limit + sample.size()) * sample.size();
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
  const Bytes sample = plane.subspan((plane.size() - kSampleSize) / 2, kSampleSize);
  // A glance at the values modulo 64 rules out most planes.
  uint64_t glanced = 0;
  for (const uint8_t value : sample.first(64)) glanced |= uint64_t{1} << value % 64;
  if (static_cast<size_t>(std::popcount(glanced)) > kMostValues) return {};
  Histogram counts;
  simd::count_bytes(sample, counts);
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

bool write_plane(Bytes plane, ListEncoder::Kind kind, Coding inner, ListEncoder& lists,
                 PartWriter& parts) {
  const auto store = [&](Bytes end) {
    return end.empty() || parts.add(PartKind::kStored, end.size(), end);
  };
  const auto [front, back] = find_strange_ends(plane);
  return store(plane.first(front)) &&
         lists.encode(plane.subspan(front, plane.size() - front - back), inner, parts, kind) &&
         store(plane.last(back));
}

// One body on its way: the header and what follows it, in order.
struct PlanesWriter {
  [[nodiscard]] bool add_front(Bytes content) {
    return write_planes_header(header, body) && add_edges(content, header.layout, body);
  }

  // Raw planes are split straight into their place.
  [[nodiscard]] bool split_in_place(Bytes content) {
    if (!add_front(content)) return false;
    for (size_t k = 0; k < header.layout.format.width; ++k) {
      if (header.is_raw(k)) planes[k] = body.reserve(size);
      if (planes[k] == nullptr) return false;
    }
    simd::split_planes(header.layout.elements(content), header.layout.format, planes);
    return true;
  }

  [[nodiscard]] bool split_under_mask(Bytes content, uint8_t* mask) {
    const size_t width = header.layout.format.width;
    simd::split_planes(header.layout.elements(content), header.layout.format, planes);
    const size_t count = size;
    const size_t marked = simd::mark_others({planes.data(), width}, count, 0, mask).others;
    header.masked = marked != 0;
    if (!add_front(content)) return false;
    if (header.masked) {
      if (!add_mask(mask, count, marked, inner, lists, body)) return false;
      for (size_t k = 0; k < width; ++k) simd::gather_others({planes[k], count}, mask, planes[k]);
      size = marked;
    }
    for (size_t k = 0; k < width; ++k) {
      if (header.is_raw(k) && !body.add({planes[k], size})) return false;
    }
    return true;
  }

  [[nodiscard]] bool add_listed_planes() {
    const auto kind = header.layout.format.recoding == simd::Recoding::kZigzag
                          ? ListEncoder::Kind::kResiduals
                          : ListEncoder::Kind::kAny;
    size_t lists_left = header.listed_count();
    for (size_t k = 0; k < header.layout.format.width; ++k) {
      const auto write = [&](PartWriter& parts) {
        return write_plane({planes[k], size}, kind, inner, lists, parts);
      };
      if (!header.is_raw(k) && !body.add_list(size, --lists_left == 0, write)) return false;
    }
    return true;
  }

  PlanesHeader header;
  Coding inner;  // of the lists
  ListEncoder& lists;
  BodyWriter body;
  size_t size;  // of each plane
  simd::MutablePlanes planes{};
};

}  // namespace

// A sample decides on the mask, and on the planes that are not worth counting in full.
PlanesHeader PlanesEncoder::plan(Bytes content, const PlaneLayout& layout, Coding coding) {
  const RawPlanes raw = level_of(coding.level).raw_planes;
  // Then residuals that a code would hardly shrink are left raw too.
  const bool fast = raw == RawPlanes::kNearNoise;
  const size_t width = layout.format.width;
  PlanesHeader header{layout, 0, version_has_second_form(coding.context.version)};
  if (width == 1) return header;
  const size_t elements =
      std::clamp<size_t>(layout.element_count(content.size()) / 16, 144, fast ? 1056 : 4096);
  const PlaneSample sample = sampler_.planes(content, layout, elements * width, header.second_form);
  header.masked = sample.mask.has_value();
  for (size_t k = 0; k < width && raw != RawPlanes::kNone; ++k) {
    if (looks_like_noise(sample.plane(k),
                         fast && layout.format.recoding == simd::Recoding::kZigzag)) {
      header.raw_planes |= static_cast<uint8_t>(1 << k);
    }
  }
  return header;
}

std::optional<size_t> PlanesEncoder::encode(Bytes content, const PlaneLayout& layout, Coding coding,
                                            ListEncoder& lists, MutableBytes body) {
  const size_t width = layout.format.width;
  const size_t count = layout.element_count(content.size());
  if (count == 0) return std::nullopt;
  const PlanesHeader header = plan(content, layout, coding);
  PlanesWriter writer{header, coding.inside(header.second_form ? kInInner : kInPlain), lists,
                      BodyWriter(body), count};
  const size_t pitch = plane_pitch(count);
  uint8_t* const room = room_.take(width * pitch + simd::mask_room(count)).data();
  for (size_t k = 0; k < width; ++k) writer.planes[k] = room + k * pitch;
  const bool split = writer.header.masked ? writer.split_under_mask(content, room + width * pitch)
                                          : writer.split_in_place(content);
  return split && writer.add_listed_planes() ? std::optional(writer.body.size()) : std::nullopt;
}

}  // namespace hufflane::engine
