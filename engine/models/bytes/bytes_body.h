// The body of a bytes part (docs/format/bytes.md).
#pragma once

#include <optional>

#include "simd/codes/code_table.h"

namespace hufflane::engine {

// Content with one code. All but a part's last hold whole rows.
struct CodedSegment {
  size_t size;
  simd::CodeSets code;
  size_t table_size;
  std::array<uint8_t, simd::kCodeTableRoom> table;
};

// Returns the size; nothing exactly when it would exceed `body`. With 0 lanes it writes a single
// bit string, which takes one segment.
std::optional<size_t> write_bytes_body(Bytes content, std::span<const CodedSegment> segments,
                                       size_t lanes, MutableBytes body);

// `body` is not empty. False if it is invalid. `read_ahead` is that of simd::LaneStates.
[[nodiscard]] bool read_bytes_body(Bytes body, MutableBytes content, ptrdiff_t read_ahead = 0);

}  // namespace hufflane::engine
