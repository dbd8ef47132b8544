#pragma once

#include "engine/models/dictionary/dictionary_builder.h"
#include "engine/models/lists/array_encoder.h"

namespace hufflane::engine {

// Writes the body of a dictionary part. `dictionary` is that of the elements that follow `lead`
// bytes of `content`, and `layout` is that of its indices. Returns the body's size; nothing if it
// does not fit.
[[nodiscard]] std::optional<size_t> encode_dictionary(Bytes content, uint8_t lead,
                                                      const Dictionary& dictionary,
                                                      const std::optional<ArrayLayout>& layout,
                                                      Coding coding, ArrayEncoder& arrays,
                                                      ListEncoder& lists, MutableBytes body);

}  // namespace hufflane::engine
