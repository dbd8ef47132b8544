#pragma once

#include "engine/base/settings.h"
#include "engine/parts/part_kinds.h"

namespace hufflane::engine {

// What detection is asked: how hard to look, what the format can hold, and what is known already.
struct LayoutQuery {
  int level = kDefaultLevel;
  uint8_t format_version = kNewestFormatVersion;
  bool needs_layout = false;  // plain bytes are no answer
  LayoutHints hints{};
  size_t likely_record = 0;  // a size that the block as a whole suggests

  [[nodiscard]] const Level& effort() const { return level_of(level); }
  [[nodiscard]] bool allows(PartKind kind) const { return version_has(format_version, kind); }
  // Without it there are no masks, big-endian or 3-byte elements, and one short delta at most.
  [[nodiscard]] bool allows_second_form() const { return version_has_second_form(format_version); }
};

}  // namespace hufflane::engine
