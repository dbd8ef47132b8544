#pragma once

#include "engine/models/scaled/lattice.h"

namespace hufflane::engine {

// The lists of a scaled part, before they are coded.
struct ScaledNumbers {
  simd::Scale scale;
  uint8_t integer_width = 1;
  Bytes integers;
  Bytes corrections;  // empty if all are 0
  size_t exception_count = 0;
  size_t exception_changes = 0;  // those of them that differ from the exception before
};

// The working memory for `size` bytes of elements, of any width.
constexpr size_t scaled_room(size_t size) { return size + size / 2; }

// The result lies at the front of `room`, and that is dropped from it. An exception takes the
// integer `channels` places before it, so that a delta passes over it.
ScaledNumbers scale_numbers(Bytes elements, const Lattice& lattice, size_t channels,
                            MutableBytes& room);

// Calls `visit(first, end)` for each run of exceptions.
template <class Visit>
void for_each_exception_run(Bytes corrections, const Visit& visit) {
  for (size_t end = 0; end < corrections.size();) {
    const void* const next =
        std::memchr(&corrections[end], simd::kException, corrections.size() - end);
    if (next == nullptr) return;
    const auto first = static_cast<size_t>(static_cast<const uint8_t*>(next) - corrections.data());
    end = first + 1;
    while (end + 8 <= corrections.size() && load_le<uint64_t>(&corrections[end]) == UINT64_MAX)
      end += 8;
    while (end < corrections.size() && corrections[end] == simd::kException) ++end;
    visit(first, end);
  }
}

}  // namespace hufflane::engine
