#include "engine/models/lists/part_outline.h"

#include "engine/models/dictionary/dictionary_header.h"
#include "engine/models/planes/plane_layout.h"
#include "engine/models/scaled/scaled_header.h"

namespace hufflane::engine {
namespace {

std::string elements_text(size_t width, bool big_endian, size_t lead) {
  std::string text = ", elements of " + std::to_string(width);
  if (big_endian) text += " big-endian";
  if (lead != 0) text += ", from byte " + std::to_string(lead);
  return text;
}

std::string planes_layout(Bytes body) {
  const std::optional<PlanesHeader> header = take_planes_header(body);
  if (!header) return "";
  const auto& [format, lead] = header->layout;
  std::string text = elements_text(format.width, format.big_endian, lead);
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

std::string scale_text(Bytes body) {
  const std::optional<ScaledHeader> header = take_scaled_header(body);
  if (!header) return "";
  const simd::Scale& scale = header->scale;
  std::string text = elements_text(scale.width, scale.big_endian, header->lead);
  if (scale.form != simd::NumberForm::kInteger) text += ", floats";
  text += ", steps of " + std::to_string(scale.step);
  if (scale.divisor > 1) text += "/" + std::to_string(scale.divisor);
  if (header->corrected) text += ", corrected";
  return text;
}

std::string dictionary_text(Bytes body) {
  const std::optional<DictionaryHeader> header = take_dictionary_header(body);
  if (!header) return "";
  return elements_text(header->width, false, header->lead) + ", " +
         std::to_string(header->entry_count) + " entries";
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
    case PartKind::kScaled:
      return scale_text(body);
    case PartKind::kDictionary:
      return dictionary_text(body);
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
