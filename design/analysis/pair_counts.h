// Counts neighbouring bytes, from which all three entropies follow.
#pragma once

#include <hufflane/design/analysis.hpp>

#include <optional>

#include "simd/ops/bytes.h"

namespace hufflane::design {

class PairCounts {
 public:
  // `piece` begins at an even offset, and `before` is the byte before it, if there is one.
  void add(Bytes piece, std::optional<uint8_t> before);
  void merge(const PairCounts& other);

  // Sets the counts and the entropies.
  void report(Analysis& analysis) const;

 private:
  static constexpr size_t kPairs = size_t{1} << 16;

  // By the offset of the first byte, which is the low half of the index.
  std::vector<uint64_t> even_ = std::vector<uint64_t>(kPairs);
  std::vector<uint64_t> odd_ = std::vector<uint64_t>(kPairs);
  std::optional<uint8_t> first_byte_;
};

}  // namespace hufflane::design
