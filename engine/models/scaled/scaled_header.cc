#include "engine/models/scaled/scaled_header.h"

#include "simd/ops/assert.h"

namespace hufflane::engine {
namespace {

using simd::NumberForm;
using ScaledFields = std::array<uint8_t, 3>;

// The low bits of the layout and of the shape.
constexpr int kWidthLogBits = 0x03;
// The rest of the layout.
constexpr int kScaledLeadShift = 2;
constexpr int kScaledLeadBits = 0x07;
constexpr int kBigEndianBit = 0x20;
constexpr int kFormShift = 6;
// The rest of the shape, but for the base's length.
constexpr int kCorrectedBit = 0x04;
constexpr int kReservedShapeBit = 0x08;
// The lengths of base, step and divisor take half a byte each.
constexpr int kLengthShift = 4;
constexpr int kLengthBits = 0x0F;

bool is_valid(const ScaledHeader& header) {
  const simd::Scale& scale = header.scale;
  if (scale.width == 1 || header.lead >= scale.width || header.integer_width > scale.width) {
    return false;
  }
  switch (scale.form) {
    case NumberForm::kInteger:
      return true;
    case NumberForm::kFloat:
      return scale.width >= sizeof(float) && scale.divisor != 0;
    case NumberForm::kWidenedFloat:
      return scale.width == sizeof(double) && scale.divisor != 0;
  }
  return false;
}

size_t unsigned_length(uint64_t value) { return divide_up(std::bit_width(value), 8); }

uint64_t sign_extended(uint64_t value, size_t length) {
  const size_t unused = 64 - 8 * length;
  return length == 0 ? 0 : static_cast<uint64_t>(static_cast<int64_t>(value << unused) >> unused);
}

size_t signed_length(uint64_t value) {
  size_t length = 0;
  while (sign_extended(value, length) != value) ++length;
  return length;
}

bool add_number(uint64_t value, size_t length, BodyWriter& body) {
  uint8_t* const place = body.reserve(length);
  if (place != nullptr) store_le(place, value, length);
  return place != nullptr;
}

bool take_number(Bytes& body, size_t length, uint64_t& value) {
  const std::optional<Bytes> field = take_bytes(body, length);
  if (!field || length > sizeof value) return false;
  value = load_le(field->data(), length);
  return true;
}

}  // namespace

bool write_scaled_header(const ScaledHeader& header, BodyWriter& body) {
  HFL_ASSERT(is_valid(header));
  const simd::Scale& scale = header.scale;
  const size_t base_length = signed_length(scale.base);
  const size_t step_length = unsigned_length(scale.step);
  const size_t divisor_length = unsigned_length(scale.divisor);
  const int layout = std::countr_zero(scale.width) | header.lead << kScaledLeadShift |
                     (scale.big_endian ? kBigEndianBit : 0) |
                     static_cast<int>(scale.form) << kFormShift;
  const int shape = std::countr_zero(header.integer_width) | (header.corrected ? kCorrectedBit : 0);
  return body.add(
             ScaledFields{static_cast<uint8_t>(layout),
                          static_cast<uint8_t>(shape | base_length << kLengthShift),
                          static_cast<uint8_t>(step_length | divisor_length << kLengthShift)}) &&
         add_number(scale.base, base_length, body) && add_number(scale.step, step_length, body) &&
         add_number(scale.divisor, divisor_length, body);
}

std::optional<ScaledHeader> take_scaled_header(Bytes& body) {
  const std::optional<Bytes> taken = take_bytes(body, sizeof(ScaledFields));
  if (!taken) return std::nullopt;
  const uint8_t layout = (*taken)[0];
  const uint8_t shape = (*taken)[1];
  const uint8_t lengths = (*taken)[2];
  ScaledHeader header;
  simd::Scale& scale = header.scale;
  scale.width = static_cast<uint8_t>(1 << (layout & kWidthLogBits));
  scale.big_endian = (layout & kBigEndianBit) != 0;
  scale.form = static_cast<NumberForm>(layout >> kFormShift);
  header.lead = layout >> kScaledLeadShift & kScaledLeadBits;
  header.integer_width = static_cast<uint8_t>(1 << (shape & kWidthLogBits));
  header.corrected = (shape & kCorrectedBit) != 0;

  const size_t base_length = shape >> kLengthShift;
  const size_t divisor_length = lengths >> kLengthShift;
  if ((shape & kReservedShapeBit) != 0 ||
      (scale.form == NumberForm::kInteger && divisor_length != 0) ||
      !take_number(body, base_length, scale.base) ||
      !take_number(body, lengths & kLengthBits, scale.step) ||
      !take_number(body, divisor_length, scale.divisor)) {
    return std::nullopt;
  }
  scale.base = sign_extended(scale.base, base_length);
  return is_valid(header) ? std::optional(header) : std::nullopt;
}

}  // namespace hufflane::engine
