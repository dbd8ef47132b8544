#pragma once

#include "engine/range/source.h"

namespace hufflane::engine {

// Checks all of `source` but its payloads, front to back, as hfl_inspect describes.
[[nodiscard]] hfl_status inspect_frames(Source& source, hfl_info& info);

}  // namespace hufflane::engine
