#pragma once

#include <hufflane/hufflane.h>

#include <optional>
#include <utility>

#include "engine/base/levels.h"
#include "simd/ops/bytes.h"

namespace hufflane::engine {

class SharedTable;

inline constexpr uint8_t kNewestFormatVersion = 3;

// What the caller knows of the numbers in the input. HFL_TYPE_AUTO and 0 leave one to detection.
struct LayoutHints {
  hfl_type type = HFL_TYPE_AUTO;
  uint32_t channels = 0;
  uint32_t row = 0;
  uint32_t record = 0;

  [[nodiscard]] bool any() const { return first().has_value(); }
  [[nodiscard]] std::optional<hfl_option> first() const;
};

// Everything that decides the bytes written. The thread count is not among it.
struct Settings {
  int level = kDefaultLevel;
  bool checksum = true;
  hfl_model model = HFL_MODEL_AUTO;
  hfl_table_mode table_mode = HFL_TABLE_ADAPTIVE;
  const SharedTable* shared_table = nullptr;
  // With HFL_TABLE_GLOBAL: set by whoever has counted the whole input (engine/code/global_code.h).
  const ByteLengths* global_code = nullptr;
  LayoutHints hints{};
  uint8_t format_version = kNewestFormatVersion;

  // As hfl_set, for every option but HFL_THREADS.
  [[nodiscard]] hfl_status set(hfl_option option, int64_t value);

  // The first two options found whose values exclude each other.
  [[nodiscard]] std::optional<std::pair<hfl_option, hfl_option>> conflict() const;
  [[nodiscard]] hfl_status check() const {
    return conflict() ? HFL_ERROR_OPTIONS_CONFLICT : HFL_OK;
  }
};

}  // namespace hufflane::engine
