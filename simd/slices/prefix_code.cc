#include "simd/slices/prefix_code.h"

#include <utility>

#include "simd/ops/assert.h"

namespace hufflane::simd {
namespace {

bool is_rising_and_complete(CodeLengths code) {
  uint64_t space = 0;
  for (size_t i = 0; i < code.size(); ++i) {
    if (code[i].length > kLongestCodeword) return false;
    if (i > 0 && code[i].symbol <= code[i - 1].symbol) return false;
    space += kCodeSpace >> code[i].length;
  }
  return space == kCodeSpace;
}

}  // namespace

CodewordAssigner::CodewordAssigner(CodeLengths code) {
  HFL_ASSERT(is_rising_and_complete(code));
  for (const CodedSymbol& coded : code) ++next_[coded.length];
  uint32_t first = 0;
  for (uint32_t& slot : next_) first = (first + std::exchange(slot, first)) * 2;
}

SortedCode sort_code(CodeLengths code, CodedSymbol* storage) {
  HFL_ASSERT(is_rising_and_complete(code));
  std::array<uint32_t, kLongestCodeword + 1> places{};
  for (const CodedSymbol& coded : code) ++places[coded.length];
  uint32_t rank = 0;
  for (uint32_t& place : places) rank += std::exchange(place, rank);
  for (const CodedSymbol& coded : code) storage[places[coded.length]++] = coded;
  return {storage, code.size()};
}

}  // namespace hufflane::simd
