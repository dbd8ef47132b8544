#include "engine/models/context/context_decoder.h"

#include "engine/models/context/context_map.h"
#include "engine/models/slices/code_list.h"
#include "engine/models/slices/directory.h"

namespace hufflane::engine {

struct ContextDecoder::Memory {
  // The codes are stored over ranks, but the kernel wants bytes.
  void prepare_code(size_t index, const ContextMap& map) {
    std::array<simd::CodedSymbol, 256> over_bytes;
    size_t size = 0;
    for (const simd::CodedSymbol& coded : list[index]) {
      over_bytes[size++] = {map.alphabet[coded.symbol], coded.length};
    }
    simd::ContextCode& code = codes[index];
    code.decoder.assign({over_bytes.data(), size}, symbols[index].data());
    code.decoder.fill_lookup(simd::kContextLookupBits, code.lookup.data());
  }

  std::array<simd::ContextCode, kMaxContextCodes> codes;
  std::array<std::array<uint16_t, 256>, kMaxContextCodes> symbols;
  CodeList list;
};

ContextDecoder::ContextDecoder() = default;
ContextDecoder::~ContextDecoder() = default;

bool ContextDecoder::decode(Bytes body, MutableBytes content) {
  simd::Slices slices;
  if (!read_directory(body, content.size(), slices) || slices.bits.size() < slices.count) {
    return false;
  }
  const Bytes first_bytes = slices.bits.first(slices.count);
  slices.bits = slices.bits.subspan(slices.count);
  if (!memory_) memory_ = std::make_unique_for_overwrite<Memory>();

  simd::BitReader in(slices.bits);
  ContextMap map;
  CodeList& list = memory_->list;
  list.reset(kMaxContextCodes, 256);
  if (!map.read(in) || !list.read(in, map.code_count, map.alphabet_size, content.size())) {
    return false;
  }
  slices.starts[0] = in.position();

  for (size_t i = 0; i < map.code_count; ++i) memory_->prepare_code(i, map);
  simd::ContextCodes codes{};
  for (size_t rank = 0; rank < map.alphabet_size; ++rank) {
    codes[map.alphabet[rank]] = &memory_->codes[map.code_after[rank]];
  }
  for (size_t i = 0; i < slices.count; ++i) {
    if (codes[first_bytes[i]] == nullptr) return false;
    simd::slice_of(content, 1, slices.count, i)[0] = first_bytes[i];
  }
  return simd::decode_context_slices(slices, codes, content);
}

}  // namespace hufflane::engine
