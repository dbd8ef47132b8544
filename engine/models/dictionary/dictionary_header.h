// The fields at the front of a dictionary part (docs/format/dictionary.md).
#pragma once

#include <optional>

#include "engine/parts/sized_lists.h"

namespace hufflane::engine {

constexpr size_t index_width_for(size_t entry_count) { return entry_count <= 256 ? 1 : 2; }

struct DictionaryHeader {
  static constexpr size_t kSize = 3;
  static constexpr int kLeadShift = 4;

  uint8_t width = 0;
  uint8_t lead = 0;  // bytes before the first whole element; less than the width
  size_t entry_count = 0;
};

[[nodiscard]] inline bool write_dictionary_header(const DictionaryHeader& header,
                                                  BodyWriter& body) {
  uint8_t* const fields = body.reserve(DictionaryHeader::kSize);
  if (fields == nullptr) return false;
  fields[0] = static_cast<uint8_t>(header.width | header.lead << DictionaryHeader::kLeadShift);
  store_le(fields + 1, static_cast<uint16_t>(header.entry_count - 1));
  return true;
}

// Drops the header from the front of `body`. Nothing if it is cut or invalid.
inline std::optional<DictionaryHeader> take_dictionary_header(Bytes& body) {
  const std::optional<Bytes> fields = take_bytes(body, DictionaryHeader::kSize);
  if (!fields) return std::nullopt;
  // The reserved bit is read as the lead's highest, which makes that too long for any width.
  const auto lead = static_cast<uint8_t>(fields->front() >> DictionaryHeader::kLeadShift);
  const auto width = static_cast<uint8_t>(fields->front() % (1 << DictionaryHeader::kLeadShift));
  if (((width < 2 || width > 4) && width != 8) || lead >= width) return std::nullopt;
  return DictionaryHeader{width, lead, size_t{load_le<uint16_t>(&(*fields)[1])} + 1};
}

}  // namespace hufflane::engine
