// Groups the contexts that are followed by similar bytes, so that they can share a code. This is
// k-means with code length for distance, in integers so that every target agrees.
#pragma once

#include "engine/code/huffman_lengths.h"
#include "engine/models/context/context_map.h"
#include "simd/slices/pair_encode.h"

namespace hufflane::engine {

struct ClusterEffort {
  size_t max_codes;
  size_t estimated_rounds;  // of refinement, with entropy standing in for code lengths
  size_t exact_rounds;      // after those, with Huffman's lengths
};

// Contexts and symbols are both ranks in the alphabet.
class Clusterer {
 public:
  // `pairs` lists the nonzero `counts`. It is not empty, and all its bytes are in map's alphabet.
  void load(const simd::PairTable& counts, std::span<const uint16_t> pairs, const ContextMap& map);

  // No clustering's codewords take fewer bits.
  [[nodiscard]] size_t least_bits() const { return least_bits_; }

  // Sets the codes of `map`. Each has at least one symbol.
  void cluster(const ClusterEffort& effort, ContextMap& map);

  // The counts of the symbols that a code of the latest clustering must cover.
  [[nodiscard]] std::span<const uint32_t> counts(size_t code) const {
    return std::span(histograms_[code]).first(size_);
  }

 private:
  using Row = std::array<uint32_t, 256>;
  struct Cell {
    uint32_t count;
    uint8_t symbol;
    uint8_t context;
  };

  void price_own_codes();
  void price(size_t code, bool exact);
  void seed(size_t max_codes);
  void regroup();
  void drop_wasteful_codes();
  [[nodiscard]] bool reassign();

  size_t size_ = 0;     // of the alphabet
  size_t columns_ = 0;  // size_, padded
  size_t cell_count_ = 0;
  std::array<Cell, simd::kPairValues> cells_;  // those of matrix_ that are not zero
  alignas(64) simd::PairTable matrix_;         // a row for each symbol, a column for each context
  size_t least_bits_ = 0;

  // By context.
  Row totals_;
  Row own_prices_;  // with a code to itself, that code's stored form included
  std::array<uint8_t, 256> code_of_;

  // By code.
  size_t code_count_ = 0;
  std::array<Row, kMaxContextCodes> histograms_;
  std::array<Row, kMaxContextCodes> prices_;  // of each context, were it to use the code

  LengthBuilder builder_;
};

}  // namespace hufflane::engine
