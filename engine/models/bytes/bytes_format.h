// What encoder and decoder share of a bytes part's layout (docs/format/bytes.md).
#pragma once

#include <algorithm>

#include "simd/lanes/lanes.h"
#include "simd/ops/assert.h"
#include "simd/ops/bit_string.h"

namespace hufflane::engine {

// The first byte is 0 for a single bit string. Otherwise it is the number of lanes divided by 32,
// with this flag if the part has several segments.
inline constexpr uint8_t kSegmentedFlag = 0x80;
inline constexpr size_t kMaxStringContent = 4096;
// Of a single string: those that surely fit a simd::BitReader's window, or one
// simd::BitWriter::put.
inline constexpr size_t kCodewordsAtOnce = simd::kWindowBits / simd::kMaxCodeLength;
// Each segment of a segmented part starts with its rows.
inline constexpr size_t kSegmentRowsSize = 2;

constexpr bool has_enough_rows(size_t content_size, size_t lanes) {
  return divide_up(content_size, lanes) >= simd::kClosingRows;
}

// A part's rows fall into at most three stretches that the kernels treat differently: the plain
// ones, the closing ones, and a last row that the content does not fill.
class RowStretches {
 public:
  RowStretches(size_t content_size, size_t lanes)
      : rows_(divide_up(content_size, lanes)), whole_rows_(content_size / lanes) {
    HFL_ASSERT(has_enough_rows(content_size, lanes));
  }

  static constexpr size_t kCount = 3;
  static constexpr size_t kPartialRow = 2;

  [[nodiscard]] size_t rows() const { return rows_; }

  // The rows from `begin` to `end` that lie in a stretch; there may be none.
  [[nodiscard]] simd::RowSpan clip(size_t stretch, size_t begin, size_t end) const {
    const std::array<size_t, kCount + 1> bounds = {0, rows_ - simd::kClosingRows, whole_rows_,
                                                   rows_};
    const size_t from = std::clamp(begin, bounds[stretch], bounds[stretch + 1]);
    const size_t to = std::clamp(end, bounds[stretch], bounds[stretch + 1]);
    return {to - from, rows_ - to};
  }

  [[nodiscard]] size_t first_row(simd::RowSpan span) const {
    return rows_ - span.rows_after - span.rows;
  }

 private:
  size_t rows_;
  size_t whole_rows_;
};

}  // namespace hufflane::engine
