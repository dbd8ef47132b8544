#include "engine/models/dictionary/dictionary_encoder.h"

#include "engine/models/planes/array_edges.h"
#include "engine/models/scaled/scaled_encoder.h"

namespace hufflane::engine {
namespace {

// Sorted numbers are coded by their gaps.
ArrayLayout by_gaps(uint8_t width, bool big_endian) {
  return {{{width, big_endian, simd::Recoding::kZigzag, {1}}}};
}

}  // namespace

std::optional<size_t> encode_dictionary(Bytes content, uint8_t lead, const Dictionary& dictionary,
                                        const std::optional<ArrayLayout>& layout, Coding coding,
                                        ArrayEncoder& arrays, ListEncoder& lists,
                                        MutableBytes body) {
  const NumberType type = dictionary.type;
  const Bytes entries = dictionary.entries;
  const Coding of_entries = coding.inside(kInEntries);
  const auto write_scaled = [&](MutableBytes room) -> std::optional<size_t> {
    const std::optional<ScaledNumbers>& numbers = dictionary.scaled_entries;
    if (!numbers) return std::nullopt;
    return encode_scaled(entries, 0, *numbers, by_gaps(numbers->integer_width, false), of_entries,
                         arrays, lists, room);
  };
  const auto write_entries = [&](PartWriter& parts) {
    return add_coded_part(parts, PartKind::kScaled, entries.size(), write_scaled) ||
           arrays.encode(entries, by_gaps(type.width, type.big_endian), of_entries, lists, parts);
  };
  BodyWriter writer(body);
  const bool fits =
      write_dictionary_header({type.width, lead, dictionary.entry_count()}, writer) &&
      add_edges(content, {{type.width}, lead}, writer) &&
      writer.add_list(entries.size(), false, write_entries) &&
      arrays.add_list(dictionary.indices, layout, true, coding.inside(kInNumbers), lists, writer);
  return fits ? std::optional(writer.size()) : std::nullopt;
}

}  // namespace hufflane::engine
