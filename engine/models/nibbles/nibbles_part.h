// The nibbles part (docs/format/nibbles.md). Where the low four bits of the bytes are noise, they
// are stored, and the lanes take the high ones two at a time: half as many symbols.
#pragma once

#include "engine/base/buffer.h"
#include "engine/models/bytes/bytes_encoder.h"

namespace hufflane::engine {

class PartDecoder;

// In less, the larger code table outweighs what pairs save.
inline constexpr size_t kLeastNibblesSize = 12 << 10;

// What storing the low nibbles would cost over coding them, in 1/1024 of a bit for each byte.
// `patch` has at least kLeastNibblesSize bytes. It is sampled, which errs by about 16 either way.
size_t stored_nibbles_loss(Bytes patch);

// Returns the body's size, or nothing if it does not fit.
std::optional<size_t> encode_nibbles(Bytes content, int level, BytesEncoder& bytes, Buffer& room,
                                     MutableBytes body);

[[nodiscard]] bool decode_nibbles(Bytes body, PartContext context, PartDecoder& lists,
                                  MutableBytes content);

}  // namespace hufflane::engine
