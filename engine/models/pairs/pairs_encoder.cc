#include "engine/models/pairs/pairs_encoder.h"

#include "engine/models/slices/code_list.h"
#include "engine/models/slices/directory.h"

namespace hufflane::engine {

struct PairsEncoder::Memory {
  simd::PairTable table;  // counts, then codewords
  std::array<uint16_t, simd::kPairValues> symbols;
  std::array<uint32_t, simd::kPairValues> counts;  // of `symbols`
  CodeList code;
};

PairsEncoder::PairsEncoder() = default;
PairsEncoder::~PairsEncoder() = default;

std::optional<size_t> PairsEncoder::encode(Bytes content, int /*level*/, MutableBytes body) {
  HFL_ASSERT(!content.empty() && content.size() <= kMaxSlicedContent);
  if (body.empty()) return std::nullopt;
  const size_t odd = content.size() % 2;
  if (odd != 0) body[0] = content.back();
  const Bytes pairs = content.first(content.size() - odd);
  if (pairs.empty()) return odd;

  const size_t slices = choose_slice_count(pairs.size());
  const size_t front = odd + directory_size(slices);
  if (body.size() <= front) return std::nullopt;
  if (!memory_) memory_ = std::make_unique_for_overwrite<Memory>();
  auto& [table, symbols, counts, code] = *memory_;

  simd::count_pairs(pairs, simd::Pairing::kDisjoint, table);
  const size_t distinct = simd::list_pairs(table, symbols);
  for (size_t i = 0; i < distinct; ++i) counts[i] = table[symbols[i]];
  code.reset(1, simd::kPairValues);
  const size_t bits = code.add({symbols.data(), distinct}, {counts.data(), distinct});
  if (front + bits / 8 > body.size()) return std::nullopt;

  simd::BitWriter out(body.subspan(front));
  code.write(out);
  const size_t size = front + divide_up(out.position() + bits, 8);
  if (size > body.size()) return std::nullopt;

  simd::CodewordAssigner assigner(code[0]);
  for (const simd::CodedSymbol& coded : code[0]) table[coded.symbol] = assigner.next(coded.length);
  write_slices(pairs, slices, simd::Pairing::kDisjoint, table, bits, out, &body[odd]);
  return size;
}

}  // namespace hufflane::engine
