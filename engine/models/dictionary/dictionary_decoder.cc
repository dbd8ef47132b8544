#include "engine/models/dictionary/dictionary_decoder.h"

#include "engine/models/dictionary/dictionary_header.h"
#include "engine/models/lists/part_decoder.h"
#include "engine/models/planes/array_edges.h"
#include "simd/dictionary/dictionary.h"
#include "simd/scaled/integers.h"

namespace hufflane::engine {

bool DictionaryDecoder::decode(Bytes body, PartContext context, PartDecoder& lists,
                               MutableBytes content) {
  const std::optional<DictionaryHeader> header = take_dictionary_header(body);
  if (!header) return false;
  const auto [width, lead, entry_count] = *header;
  const PlaneLayout layout{{width}, lead};
  const size_t count = layout.element_count(content.size());
  if (count < entry_count || !take_edges(body, layout, content)) return false;

  const std::optional<Bytes> list = take_list(body, false);
  const MutableBytes entries = entries_.take(entry_count * width);
  if (!list || !lists.decode(*list, entries, context.inside(kInEntries))) return false;

  // Decoded even if they are stored: the caller's input could change after the check below, which
  // is what keeps the kernel inside the entries.
  const size_t index_width = index_width_for(entry_count);
  const MutableBytes indices = indices_.take(count * index_width);
  if (!lists.decode(body, indices, context.inside(kInNumbers)) ||
      simd::integer_range(indices, index_width).most >= entry_count) {
    return false;
  }
  simd::look_up_entries(indices, index_width, entries, width, layout.elements(content).data());
  return true;
}

}  // namespace hufflane::engine
