#pragma once

#include "engine/base/buffer.h"
#include "engine/models/dictionary/dictionary_header.h"
#include "engine/models/scaled/scaled_numbers.h"

namespace hufflane::engine {

// The lists of a dictionary part, before they are coded.
struct Dictionary {
  NumberType type;
  Bytes entries;  // in rising order of value
  Bytes indices;
  std::optional<ScaledNumbers> scaled_entries;  // where the entries lie on a lattice

  [[nodiscard]] size_t entry_count() const { return entries.size() / type.width; }
  [[nodiscard]] size_t index_width() const { return index_width_for(entry_count()); }
};

// Finds a column's distinct values and sorts them. Keeps its working memory.
class DictionaryBuilder {
 public:
  // For `size` bytes of elements: their indices, half as many entries, those entries scaled, and
  // a little for alignment and whole-word stores.
  static constexpr size_t room_for(size_t size) {
    return size + size / 2 + scaled_room(size / 2) + 16;
  }

  // The result lies at the front of `room`, and that is dropped from it. Nothing if more than
  // `most_count` or half the elements are distinct, or look as if they would be. The hash table
  // starts out for `expected_count`.
  std::optional<Dictionary> build(Bytes elements, NumberType type, size_t expected_count,
                                  size_t most_count, MutableBytes& room);

 private:
  Buffer keys_;
  Buffer slots_;  // of the hash table, and then the sort's two lists
};

}  // namespace hufflane::engine
