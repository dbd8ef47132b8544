#pragma once

#include "engine/models/lists/array_encoder.h"
#include "engine/models/scaled/scaled_numbers.h"

namespace hufflane::engine {

// Writes the body of a scaled part. `numbers` are those of the elements that follow `lead` bytes of
// `content`, and `layout` is that of their integers. Returns the body's size; nothing if it does
// not fit.
[[nodiscard]] std::optional<size_t> encode_scaled(Bytes content, uint8_t lead,
                                                  const ScaledNumbers& numbers,
                                                  const std::optional<ArrayLayout>& layout,
                                                  Coding coding, ArrayEncoder& arrays,
                                                  ListEncoder& lists, MutableBytes body);

}  // namespace hufflane::engine
