// How bytes are read as records (docs/format/records.md).
#pragma once

#include <hufflane/hufflane.h>

#include "simd/planes/planes.h"

namespace hufflane::engine {

// What predicts a byte, from the same byte of earlier records.
enum class ColumnPredictor : uint8_t { kNone, kPrevious, kLinear, kAbove, kPreviousAndAbove };

inline constexpr size_t kLeastRecordSize = 2;

struct RecordLayout {
  uint8_t size = 0;
  uint32_t row = 0;  // in records; the last two predictors need it
  std::array<ColumnPredictor, HFL_MAX_RECORD> predictors{};

  [[nodiscard]] simd::ElementFormat column_format(ColumnPredictor predictor) const {
    if (predictor == ColumnPredictor::kNone) return {};
    const std::array<simd::Distances, 4> distances = {{{1}, {1, 1}, {row}, {1, row}}};
    return {1, false, simd::Recoding::kZigzag, distances[static_cast<size_t>(predictor) - 1]};
  }
  bool operator==(const RecordLayout&) const = default;
};

}  // namespace hufflane::engine
