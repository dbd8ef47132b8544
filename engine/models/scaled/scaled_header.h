// The fields at the front of a scaled part (docs/format/scaled.md).
#pragma once

#include <optional>

#include "engine/parts/sized_lists.h"
#include "simd/scaled/scaled.h"

namespace hufflane::engine {

struct ScaledHeader {
  simd::Scale scale;
  uint8_t lead = 0;  // bytes before the first whole element; less than the width
  uint8_t integer_width = 1;
  bool corrected = false;
};

[[nodiscard]] bool write_scaled_header(const ScaledHeader& header, BodyWriter& body);

// Drops the header from the front of `body`. Nothing if it is cut or invalid.
std::optional<ScaledHeader> take_scaled_header(Bytes& body);

}  // namespace hufflane::engine
