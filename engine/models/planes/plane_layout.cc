#include "engine/models/planes/plane_layout.h"

#include "simd/ops/assert.h"

namespace hufflane::engine {
namespace {

using simd::Recoding;
using FixedFields = std::array<uint8_t, 3>;

// The layout byte, in both forms.
constexpr int kLeadShift = 2;
constexpr int kLeadMask = 0x07;
constexpr int kMoveSignFlag = 0x20;
constexpr int kReservedLayoutBit = 0x40;
constexpr int kSecondFormFlag = 0x80;
// Its low bits in the first form, and in the second.
constexpr int kWidthLogMask = 0x03;
constexpr int kBigEndianFlag = 0x01;
constexpr int kMaskedFlag = 0x02;
// The second form's next byte.
constexpr int kWidthMask = 0x0F;
constexpr int kDeltasShift = 4;

bool is_valid(const PlanesHeader& header) {
  const auto& [format, lead] = header.layout;
  const bool splits_evenly = std::has_single_bit(format.width);
  if (!splits_evenly && format.width != 3) return false;
  if (lead >= format.width || header.raw_planes >> format.width != 0) return false;
  if (format.big_endian && format.width == 1) return false;
  return format.recoding != Recoding::kMoveSign ||
         (splits_evenly && format.width > 1 && format.reach() == 0);
}

bool take_second_form(Bytes fields, Bytes& body, PlanesHeader& header) {
  simd::ElementFormat& format = header.layout.format;
  header.masked = (fields[0] & kMaskedFlag) != 0;
  format.big_endian = (fields[0] & kBigEndianFlag) != 0;
  format.width = fields[1] & kWidthMask;
  const size_t deltas = fields[1] >> kDeltasShift;
  if (deltas > simd::kMaxDeltas) return false;
  for (size_t k = 0; k < deltas; ++k) {
    format.distances[k] = static_cast<uint32_t>(take_size_field(body).value_or(0));
    if (format.distances[k] == 0) return false;
  }
  return true;
}

}  // namespace

bool write_planes_header(const PlanesHeader& header, BodyWriter& body) {
  const auto& [format, lead] = header.layout;
  HFL_ASSERT(is_valid(header));
  const int shared =
      lead << kLeadShift | (format.recoding == Recoding::kMoveSign ? kMoveSignFlag : 0);
  if (!header.second_form) {
    HFL_ASSERT(format.is_native() && format.recoding != Recoding::kZigzag && !header.masked &&
               format.reach() == format.distances[0] && format.reach() <= kMaxFirstFormDistance);
    return body.add(FixedFields{static_cast<uint8_t>(shared | std::countr_zero(format.width)),
                                static_cast<uint8_t>(format.distances[0]), header.raw_planes});
  }
  HFL_ASSERT(format.recoding != Recoding::kFold);
  const int flags = (format.big_endian ? kBigEndianFlag : 0) | (header.masked ? kMaskedFlag : 0);
  const size_t deltas = format.delta_count();
  bool fits = body.add(FixedFields{static_cast<uint8_t>(kSecondFormFlag | shared | flags),
                                   static_cast<uint8_t>(deltas << kDeltasShift | format.width),
                                   header.raw_planes});
  for (size_t k = 0; k < deltas; ++k) fits = fits && body.add_size_field(format.distances[k]);
  return fits;
}

std::optional<PlanesHeader> take_planes_header(Bytes& body) {
  const std::optional<Bytes> taken = take_bytes(body, sizeof(FixedFields));
  if (!taken || (taken->front() & kReservedLayoutBit) != 0) return std::nullopt;
  const Bytes fields = *taken;
  PlanesHeader header{{}, fields[2], (fields[0] & kSecondFormFlag) != 0};
  header.layout.lead = fields[0] >> kLeadShift & kLeadMask;
  simd::ElementFormat& format = header.layout.format;
  if (!header.second_form) {
    format.width = static_cast<uint8_t>(1 << (fields[0] & kWidthLogMask));
    format.distances[0] = fields[1];
  } else if (!take_second_form(fields, body, header)) {
    return std::nullopt;
  }
  if (format.reach() != 0)
    format.recoding = header.second_form ? Recoding::kZigzag : Recoding::kFold;
  if ((fields[0] & kMoveSignFlag) != 0) format.recoding = Recoding::kMoveSign;
  return is_valid(header) ? std::optional(header) : std::nullopt;
}

}  // namespace hufflane::engine
