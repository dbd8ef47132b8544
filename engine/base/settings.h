#pragma once

#include <hufflane/hufflane.h>

#include "simd/bytes.h"

namespace hufflane::engine {

class SharedTable;

inline constexpr int kMinLevel = 1;
inline constexpr int kDefaultLevel = 5;
inline constexpr int kMaxLevel = 9;

// Everything that decides the bytes written. The thread count is not among it.
struct Settings {
  int level = kDefaultLevel;
  bool checksum = true;
  hfl_model model = HFL_MODEL_AUTO;
  hfl_type type = HFL_TYPE_AUTO;
  hfl_table_mode table_mode = HFL_TABLE_ADAPTIVE;
  const SharedTable* shared_table = nullptr;
  // With HFL_TABLE_GLOBAL: set by whoever has counted the whole input (engine/code/global_code.h).
  const ByteLengths* global_code = nullptr;

  [[nodiscard]] hfl_status check() const {
    const bool typed = type != HFL_TYPE_AUTO;
    const bool allows_planes = model == HFL_MODEL_AUTO || model == HFL_MODEL_PLANES;
    const bool allows_bytes = (model == HFL_MODEL_AUTO || model == HFL_MODEL_BYTES) && !typed;
    const bool conflict =
        (typed && !allows_planes) || (table_mode == HFL_TABLE_GLOBAL && !allows_bytes);
    return conflict ? HFL_ERROR_OPTIONS_CONFLICT : HFL_OK;
  }
};

}  // namespace hufflane::engine
