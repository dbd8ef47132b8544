#include "engine/models/pairs/pairs_decoder.h"

#include "engine/models/slices/code_list.h"
#include "engine/models/slices/directory.h"

namespace hufflane::engine {
namespace {

// The wide table takes longer to fill and to read, which pays only if it saves enough slow
// decodes. A codeword's share of the code space tells how often it occurs.
unsigned choose_lookup_bits(const simd::PrefixDecoder& decoder, size_t pairs) {
  const uint64_t share = decoder.space_beyond(simd::kNarrowPairLookupBits) -
                         decoder.space_beyond(simd::kWidePairLookupBits);
  const uint64_t saved = share * pairs / simd::kCodeSpace;
  return saved > 256 + pairs / 256 ? simd::kWidePairLookupBits : simd::kNarrowPairLookupBits;
}

}  // namespace

struct PairsDecoder::Memory {
  simd::PairCode code;
  std::array<uint16_t, simd::kPairValues> symbols;
  CodeList list;
};

PairsDecoder::PairsDecoder() = default;
PairsDecoder::~PairsDecoder() = default;

bool PairsDecoder::decode(Bytes body, MutableBytes content) {
  if (body.empty()) return false;
  const size_t odd = content.size() % 2;
  if (odd != 0) content.back() = body[0];
  const size_t pairs = content.size() / 2;
  if (pairs == 0) return body.size() == odd;

  simd::Slices slices;
  if (!read_directory(body.subspan(odd), pairs, slices)) return false;
  if (!memory_) memory_ = std::make_unique_for_overwrite<Memory>();
  auto& [code, symbols, list] = *memory_;

  simd::BitReader in(slices.bits);
  list.reset(1, simd::kPairValues);
  if (!list.read(in, 1, simd::kPairValues, pairs)) return false;
  slices.starts[0] = in.position();

  code.decoder.assign(list[0], symbols.data());
  code.lookup_bits = choose_lookup_bits(code.decoder, pairs);
  code.decoder.fill_lookup(code.lookup_bits, code.lookup.data());
  return simd::decode_pair_slices(slices, code, content.first(2 * pairs));
}

}  // namespace hufflane::engine
