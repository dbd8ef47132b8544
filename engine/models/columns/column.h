#pragma once

#include <variant>

#include "engine/models/dictionary/dictionary_builder.h"

namespace hufflane::engine {

// A region's numbers, already turned into the lists of a scaled or a dictionary part. Those lie in
// the memory of the ColumnFinder.
struct Column {
  uint8_t lead = 0;  // bytes before the first whole element
  std::variant<ScaledNumbers, Dictionary> lists;

  // Whether both were made in the same way. The lists themselves are not read, and may be gone.
  bool operator==(const Column& other) const {
    if (lead != other.lead || lists.index() != other.lists.index()) return false;
    if (const auto* const scaled = std::get_if<ScaledNumbers>(&lists)) {
      return scaled->scale == std::get_if<ScaledNumbers>(&other.lists)->scale;
    }
    return std::get_if<Dictionary>(&lists)->type == std::get_if<Dictionary>(&other.lists)->type;
  }
};

}  // namespace hufflane::engine
