#include "io/pipeline/fault_place.h"

namespace hufflane::io {

std::string FaultPlace::describe(std::string_view name, std::string_view cause) const {
  const std::string first = std::to_string(content_offset);
  std::string content = "content from byte " + first + " on";
  if (content_size == 0U) {
    content = "no content, at byte " + first;
  } else if (content_size) {
    content =
        "content bytes " + first + " to " + std::to_string(content_offset + *content_size - 1);
  }
  return about(name, cause) + " (file offset " + std::to_string(file_offset) + ", " + content + ")";
}

bool means_damage(hfl_status status) {
  return status == HFL_ERROR_TRUNCATED || status == HFL_ERROR_CORRUPT ||
         status == HFL_ERROR_CHECKSUM || status == HFL_ERROR_VERSION ||
         status == HFL_ERROR_FORMAT || status == HFL_ERROR_TRAILING_DATA;
}

void require_ok(hfl_status status, std::string_view name, const FaultPlace& place) {
  if (means_damage(status)) throw Failure(status, place.describe(name, hfl_status_message(status)));
  require_ok(status, name);
}

}  // namespace hufflane::io
