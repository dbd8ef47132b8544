#include "engine/models/repeats/repeats_decoder.h"

#include "engine/models/lists/part_decoder.h"
#include "engine/parts/sized_lists.h"
#include "simd/repeats/match_lists.h"

namespace hufflane::engine {
namespace {

// Takes the lists of the matches off a body, into working memory unless they are stored.
struct FieldReader {
  // Five lists, and two masks.
  static constexpr size_t room_for(size_t matches) {
    return 5 * matches + 2 * simd::mask_room(matches);
  }

  [[nodiscard]] bool take(size_t size, Bytes& field) {
    if (size == 0) return true;
    const std::optional<Bytes> list = take_list(body, false);
    const std::optional<Bytes> bytes =
        list ? lists.locate_dense(*list, size, room, context) : std::nullopt;
    room += size;
    field = bytes.value_or(Bytes());
    return bytes.has_value();
  }

  // The list that has a byte for each class from `least` on.
  [[nodiscard]] bool take_for_classes(Bytes classes, uint8_t least, simd::SparseBytes& field) {
    field.mask = room;
    const size_t size = simd::mark_classes(classes, least, room);
    room += simd::mask_room(classes.size());
    return take(size, field.others);
  }

  Bytes body;
  PartContext context;
  PartDecoder& lists;
  uint8_t* room;
};

}  // namespace

bool RepeatsDecoder::decode(Bytes body, PartContext context, PartDecoder& lists,
                            MutableBytes window, size_t start) {
  const std::optional<size_t> matches = take_size_field(body);
  const std::optional<size_t> literals = take_size_field(body);
  const std::optional<Bytes> long_lengths = take_list(body, false);
  // This bounds the working memory too.
  if (!matches || !literals || !long_lengths || *matches == 0 ||
      *matches * simd::kMinMatch + *literals > window.size() - start) {
    return false;
  }
  FieldReader reader{body, context.inside(kInInner), lists,
                     room_.take(FieldReader::room_for(*matches)).data()};
  simd::MatchLists fields;
  fields.long_lengths = *long_lengths;
  const bool read =
      reader.take(*matches, fields.literal_lengths) &&
      reader.take(*matches, fields.match_lengths) && reader.take(*matches, fields.classes) &&
      reader.take_for_classes(fields.classes, simd::kRecentClasses, fields.lows) &&
      reader.take_for_classes(fields.classes, simd::kFirstFarClass, fields.middles) &&
      (*literals == 0 ? reader.body.empty()
                      : lists.decode(reader.body, window.last(*literals), reader.context));
  return read && simd::copy_matches(fields, window, start, *literals);
}

}  // namespace hufflane::engine
