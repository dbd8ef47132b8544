#include "engine/models/lists/part_outline.h"

#include "engine/models/planes/plane_layout.h"

namespace hufflane::engine {
namespace {

std::string planes_layout(Bytes body) {
  const std::optional<PlanesHeader> header = take_planes_header(body);
  if (!header) return "";
  const auto& [format, lead] = header->layout;
  std::string text = ", elements of " + std::to_string(format.width);
  if (format.big_endian) text += " big-endian";
  if (lead != 0) text += ", from byte " + std::to_string(lead);
  if (format.recoding == simd::Recoding::kMoveSign) text += ", sign moved";
  for (size_t k = 0; k < format.delta_count(); ++k) {
    text += (k == 0 ? ", deltas at " : " and ") + std::to_string(format.distances[k]);
  }
  if (header->masked) text += ", masked";
  if (header->raw_planes != 0) {
    text += ", " + std::to_string(std::popcount(header->raw_planes)) + " raw";
  }
  return text;
}

std::string repeats_counts(Bytes body) {
  const std::optional<size_t> matches = take_size_field(body);
  const std::optional<size_t> literals = take_size_field(body);
  if (!matches || !literals) return "";
  return ", " + std::to_string(*matches) + " matches, " + std::to_string(*literals) + " literals";
}

std::string particulars(PartKind kind, Bytes body) {
  switch (kind) {
    case PartKind::kConstant:
      return ", value " + std::to_string(body[0]);
    case PartKind::kSparse:
      return ", mostly " + std::to_string(body[0]);
    case PartKind::kPlanes:
      return planes_layout(body);
    case PartKind::kRecords:
      return ", records of " + std::to_string(body[0]);
    case PartKind::kRepeats:
      return repeats_counts(body);
    default:
      return "";
  }
}

}  // namespace

void PartOutline::see(PartKind kind, Bytes body, size_t content_size, PartContext context) {
  text_.append(2 * (size_t{context.depth} + 1), ' ');
  text_ += std::string(rule_of(kind).name) + ": " + std::to_string(content_size) + " -> " +
           std::to_string(body.size()) + particulars(kind, body) + "\n";
}

}  // namespace hufflane::engine
