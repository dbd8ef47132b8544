#include "engine/models/context/context_encoder.h"

#include "engine/base/levels.h"
#include "engine/models/context/clusterer.h"
#include "engine/models/slices/code_list.h"
#include "engine/models/slices/directory.h"

namespace hufflane::engine {
namespace {

// Clustering takes time in proportion to the codes times the rounds, and each gains less than the
// last.
constexpr ClusterEffort kQuickEffort = {.max_codes = 16, .estimated_rounds = 1, .exact_rounds = 0};
constexpr ClusterEffort kUsualEffort = {.max_codes = 32, .estimated_rounds = 2, .exact_rounds = 0};
constexpr ClusterEffort kFullEffort = {
    .max_codes = kMaxContextCodes, .estimated_rounds = 6, .exact_rounds = 4};

// One way to code a content.
struct CodePlan {
  // The size of the bit string.
  size_t measure() {
    simd::BitWriter nowhere({});
    map.write(nowhere);
    codes.write(nowhere);
    return nowhere.position() + codeword_bits;
  }

  ContextMap map;
  CodeList codes;
  size_t codeword_bits = 0;
};

}  // namespace

class ContextEncoder::Memory {
 public:
  // Counts every byte but each slice's first, by the byte before it.
  void count(Bytes content, size_t slices) {
    simd::count_pairs(content, simd::Pairing::kOverlapping, table_);
    std::array<bool, 256> present{};
    for (size_t i = 0; i < slices; ++i) {
      const uint8_t* first = simd::slice_of(content, 1, slices, i).data();
      present[*first] = true;
      if (i > 0) --table_[load_le<uint16_t>(first - 1)];
    }
    // A code must have a symbol, so a lone byte is taken to follow itself.
    if (content.size() == 1) table_[content[0] << 8 | content[0]] = 1;
    pairs_ = std::span(pair_storage_).first(simd::list_pairs(table_, pair_storage_));
    for (const uint16_t pair : pairs_) present[pair >> 8] = true;

    ContextMap& map = plan_.map;
    map.alphabet_size = 0;
    for (size_t byte = 0; byte < 256; ++byte) {
      if (present[byte]) map.alphabet[map.alphabet_size++] = static_cast<uint8_t>(byte);
    }
    clusterer_.load(table_, pairs_, map);
  }

  [[nodiscard]] size_t least_bits() const { return clusterer_.least_bits(); }

  CodePlan& choose_plan(int level) {
    const Clustering clustering = level_of(level).clustering;
    make_plan(clustering == Clustering::kQuick ? kQuickEffort : kUsualEffort, plan_);
    if (clustering != Clustering::kFull) return plan_;
    rival_.map = plan_.map;
    make_plan(kFullEffort, rival_);
    return rival_.measure() < plan_.measure() ? rival_ : plan_;
  }

  // Replaces each pair's count by the codeword of its second byte.
  const simd::PairTable& deal_codewords(const CodePlan& plan) {
    const ContextMap& map = plan.map;
    for (size_t code = 0; code < map.code_count; ++code) {
      simd::CodewordAssigner assigner(plan.codes[code]);
      for (const simd::CodedSymbol& coded : plan.codes[code]) {
        codewords_[map.alphabet[coded.symbol]][code] = assigner.next(coded.length);
      }
    }
    std::array<uint8_t, 256> code_after{};
    for (size_t rank = 0; rank < map.alphabet_size; ++rank) {
      code_after[map.alphabet[rank]] = map.code_after[rank];
    }
    for (const uint16_t pair : pairs_)
      table_[pair] = codewords_[pair >> 8][code_after[pair & 0xFF]];
    return table_;
  }

 private:
  void make_plan(const ClusterEffort& effort, CodePlan& plan) {
    clusterer_.cluster(effort, plan.map);
    plan.codes.reset(kMaxContextCodes, 256);
    plan.codeword_bits = 0;
    std::array<uint16_t, 256> symbols{};
    Histogram counts{};
    for (size_t code = 0; code < plan.map.code_count; ++code) {
      size_t size = 0;
      uint16_t symbol = 0;
      for (const uint32_t count : clusterer_.counts(code)) {
        symbols[size] = symbol++;
        counts[size] = count;
        size += count != 0 ? 1 : 0;
      }
      plan.codeword_bits += plan.codes.add({symbols.data(), size}, {counts.data(), size});
    }
  }

  simd::PairTable table_;
  std::array<uint16_t, simd::kPairValues> pair_storage_;
  std::span<const uint16_t> pairs_;  // those that have a codeword
  std::array<std::array<simd::PackedCodeword, kMaxContextCodes>, 256>
      codewords_;  // by byte, then code
  Clusterer clusterer_;
  CodePlan plan_;
  CodePlan rival_;
};

ContextEncoder::ContextEncoder() = default;
ContextEncoder::~ContextEncoder() = default;

std::optional<size_t> ContextEncoder::encode(Bytes content, int level, MutableBytes body) {
  HFL_ASSERT(!content.empty() && content.size() <= kMaxSlicedContent);
  const size_t slices = choose_slice_count(content.size());
  const size_t front = directory_size(slices) + slices;
  if (body.size() <= front) return std::nullopt;
  if (!memory_) memory_ = std::make_unique_for_overwrite<Memory>();

  memory_->count(content, slices);
  if (front + memory_->least_bits() / 8 > body.size()) return std::nullopt;
  CodePlan& plan = memory_->choose_plan(level);

  simd::BitWriter out(body.subspan(front));
  plan.map.write(out);
  plan.codes.write(out);
  const size_t size = front + divide_up(out.position() + plan.codeword_bits, 8);
  if (size > body.size()) return std::nullopt;

  for (size_t i = 0; i < slices; ++i) {
    body[directory_size(slices) + i] = simd::slice_of(content, 1, slices, i)[0];
  }
  write_slices(content, slices, simd::Pairing::kOverlapping, memory_->deal_codewords(plan),
               plan.codeword_bits, out, body.data());
  return size;
}

}  // namespace hufflane::engine
