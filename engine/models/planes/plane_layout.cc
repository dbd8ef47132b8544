#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {
namespace {

constexpr int kWidthLogMask = 0x03;
constexpr int kHeadShift = 2;
constexpr int kHeadMask = 0x07;
constexpr int kMoveSignFlag = 0x20;
constexpr int kReservedLayoutBits = 0xC0;

}  // namespace

void write_planes_header(const PlanesHeader& header, uint8_t* out) {
  const auto& [format, head] = header.layout;
  out[0] = static_cast<uint8_t>(std::countr_zero(format.width) | head << kHeadShift |
                                (format.move_sign ? kMoveSignFlag : 0));
  out[1] = format.distance;
  out[2] = header.raw_planes;
}

std::optional<PlanesHeader> read_planes_header(Bytes body) {
  if (body.size() < kPlanesHeaderSize || (body[0] & kReservedLayoutBits) != 0) return std::nullopt;
  const simd::ElementFormat format{.width = static_cast<uint8_t>(1 << (body[0] & kWidthLogMask)),
                                   .move_sign = (body[0] & kMoveSignFlag) != 0,
                                   .distance = body[1]};
  const auto head = static_cast<uint8_t>(body[0] >> kHeadShift & kHeadMask);
  const uint8_t raw_planes = body[2];
  if (head >= format.width || raw_planes >> format.width != 0) return std::nullopt;
  if (format.move_sign && (format.width == 1 || format.distance != 0)) return std::nullopt;
  return PlanesHeader{{format, head}, raw_planes};
}

}  // namespace hufflane::engine
