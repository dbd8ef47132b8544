#include "engine/models/pairs/pairs_decoder.h"

#include "engine/models/slices/code_list.h"
#include "engine/models/slices/directory.h"

namespace hufflane::engine {

struct PairsDecoder::Memory {
  simd::StepTable table;
  std::array<simd::CodedSymbol, simd::kPairValues> symbols;
  CodeList list;
};

PairsDecoder::PairsDecoder() = default;
PairsDecoder::~PairsDecoder() = default;

bool PairsDecoder::decode(Bytes body, MutableBytes content) {
  HFL_ASSERT(!content.empty() && content.size() <= kMaxSlicedContent);
  if (body.empty()) return false;
  const size_t odd = content.size() % 2;
  if (odd != 0) content.back() = body[0];
  const size_t pairs = content.size() / 2;
  if (pairs == 0) return body.size() == odd;

  simd::Slices slices;
  if (!read_directory(body.subspan(odd), pairs, slices)) return false;
  if (!memory_) memory_ = std::make_unique_for_overwrite<Memory>();
  auto& [table, symbols, list] = *memory_;

  simd::BitReader in(slices.bits);
  list.reset(1, simd::kPairValues);
  if (!list.read(in, 1, simd::kPairValues, pairs)) return false;
  slices.starts[0] = in.position();

  simd::SliceCodes codes;
  codes.symbol_size = 2;
  codes.count = 1;
  codes.codes[0] = simd::sort_code(list[0], symbols.data());
  return simd::decode_slices(slices, codes, table, content.first(2 * pairs));
}

}  // namespace hufflane::engine
