#pragma once

#include <optional>

#include "io/system/failure.h"

namespace hufflane::io {

// Where in compressed input something is wrong, and which content that concerns.
struct FaultPlace {
  uint64_t file_offset = 0;
  uint64_t content_offset = 0;
  std::optional<uint64_t> content_size;  // nothing: all from there on

  // As "name: cause (file offset 6, content bytes 0 to 524287)".
  [[nodiscard]] std::string describe(std::string_view name, std::string_view cause) const;
};

// Whether the status says that compressed input is not as it was written.
bool means_damage(hfl_status status);

// Throws unless the status is HFL_OK, and names the place if it means damage.
void require_ok(hfl_status status, std::string_view name, const FaultPlace& place);

}  // namespace hufflane::io
