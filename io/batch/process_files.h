#pragma once

#include "io/pipeline/listing_details.h"

namespace hufflane::io {

// As hufflane::process_files. The caller clears details.format_versions after each report.
[[nodiscard]] hfl_status process_files_in_detail(std::span<const std::string> inputs,
                                                 const FileOptions& options,
                                                 const FileCallbacks& callbacks,
                                                 std::span<const FileSetting> settings,
                                                 const FileDamageCallback& damaged,
                                                 ListingDetails& details) noexcept;

}  // namespace hufflane::io
