// Writes sparse parts and masks (docs/format/sparse.md).
#pragma once

#include "engine/models/lists/list_encoder.h"

namespace hufflane::engine {

// Adds a sparse part for `content`, or a constant one if it holds only `common`. False, with
// nothing added, if that would not pay or does not fit.
[[nodiscard]] bool add_sparse_part(Bytes content, uint8_t common, Coding coding,
                                   ListEncoder::Kind kind, ListEncoder& lists, Buffer& room,
                                   PartWriter& parts);

// Appends the count of a mask's set bits, and the mask, which is for `size` bytes. `inner` is for
// the mask's list.
[[nodiscard]] bool add_mask(const uint8_t* mask, size_t size, size_t count, Coding inner,
                            ListEncoder& lists, BodyWriter& body);

}  // namespace hufflane::engine
