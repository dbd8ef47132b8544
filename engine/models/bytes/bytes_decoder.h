#pragma once

#include "engine/parts/parts.h"

namespace hufflane::engine {

// Decodes a stored, constant or bytes part. False if it is invalid or of another kind.
[[nodiscard]] bool decode_plain_part(PartKind kind, Bytes body, MutableBytes content);

}  // namespace hufflane::engine
