#include "simd/slices/prefix_code.h"

#include <utility>

namespace hufflane::simd {

CodewordAssigner::CodewordAssigner(CodeLengths code) {
  for (const CodedSymbol& coded : code) ++next_[coded.length];
  uint32_t first = 0;
  for (uint32_t& slot : next_) first = (first + std::exchange(slot, first)) * 2;
}

SortedCode sort_code(CodeLengths code, CodedSymbol* storage) {
  std::array<uint32_t, kLongestCodeword + 1> places{};
  for (const CodedSymbol& coded : code) ++places[coded.length];
  uint32_t rank = 0;
  for (uint32_t& place : places) rank += std::exchange(place, rank);
  for (const CodedSymbol& coded : code) storage[places[coded.length]++] = coded;
  return {storage, code.size()};
}

}  // namespace hufflane::simd
