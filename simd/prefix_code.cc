#include "simd/prefix_code.h"

#include <utility>

namespace hufflane::simd {

CodewordDealer::CodewordDealer(CodeLengths code) {
  for (const CodedSymbol& coded : code) ++next_[coded.length];
  uint32_t first = 0;
  for (uint32_t& slot : next_) first = (first + std::exchange(slot, first)) * 2;
}

void PrefixDecoder::assign(CodeLengths code, uint16_t* storage) {
  std::array<uint32_t, kLongestCodeword + 1> places{};
  for (const CodedSymbol& coded : code) ++places[coded.length];
  uint32_t rank = 0;
  uint32_t end = 0;
  for (unsigned length = 0; length <= kLongestCodeword; ++length) {
    const uint32_t count = std::exchange(places[length], rank);
    rank_offsets_[length] = rank - (end >> (kLongestCodeword - length));  // modulo 2^32
    rank += count;
    end += count << (kLongestCodeword - length);
    ends_[length] = end;
  }
  for (const CodedSymbol& coded : code) storage[places[coded.length]++] = coded.symbol;
  symbols_ = storage;
}

}  // namespace hufflane::simd
