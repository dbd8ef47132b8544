#include "engine/models/context/context_decoder.h"

#include "engine/models/context/context_map.h"
#include "engine/models/slices/code_list.h"
#include "engine/models/slices/directory.h"

namespace hufflane::engine {

static_assert(kMaxContextCodes <= simd::kMaxSliceCodes);

struct ContextDecoder::Memory {
  // The codes are stored over ranks, but the kernel wants bytes.
  simd::SortedCode prepare_code(size_t index, const ContextMap& map) {
    const simd::SortedCode code = simd::sort_code(list[index], symbols[index].data());
    for (simd::CodedSymbol& coded : std::span(symbols[index]).first(code.size())) {
      coded.symbol = map.alphabet[coded.symbol];
    }
    return code;
  }

  simd::StepTable table;
  std::array<std::array<simd::CodedSymbol, 256>, kMaxContextCodes> symbols;
  CodeList list;
};

ContextDecoder::ContextDecoder() = default;
ContextDecoder::~ContextDecoder() = default;

bool ContextDecoder::decode(Bytes body, MutableBytes content) {
  HFL_ASSERT(!content.empty() && content.size() <= kMaxSlicedContent);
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

  simd::SliceCodes codes;
  codes.count = map.code_count;
  for (size_t i = 0; i < map.code_count; ++i) codes.codes[i] = memory_->prepare_code(i, map);
  std::array<bool, 256> in_alphabet{};
  for (size_t rank = 0; rank < map.alphabet_size; ++rank) {
    in_alphabet[map.alphabet[rank]] = true;
    codes.after[map.alphabet[rank]] = map.code_after[rank];
  }
  for (size_t i = 0; i < slices.count; ++i) {
    if (!in_alphabet[first_bytes[i]]) return false;
    simd::slice_of(content, 1, slices.count, i)[0] = first_bytes[i];
  }
  return simd::decode_slices(slices, codes, memory_->table, content);
}

}  // namespace hufflane::engine
