// A byte code that is agreed beforehand and so costs no header (docs/format/tables.md).
#pragma once

#include <hufflane/hufflane.h>

#include "simd/string_code.h"

namespace hufflane::engine {

using SavedTable = std::array<uint8_t, HFL_TABLE_SAVED_SIZE>;

// Whether no length exceeds simd::kMaxStringCodeLength and the Kraft sum is at most 1.
[[nodiscard]] bool is_prefix_code(const ByteLengths& lengths);

// The best lengths for data like that counted. Every byte value gets a code.
ByteLengths train_lengths(const std::array<uint64_t, 256>& counts);

// Reads what SharedTable::saved gives. On success the lengths are a prefix code.
[[nodiscard]] hfl_status read_saved_table(Bytes saved, ByteLengths& lengths);

// Immutable, so any number of threads may use one.
class SharedTable {
 public:
  // `lengths` must pass is_prefix_code.
  explicit SharedTable(const ByteLengths& lengths);

  [[nodiscard]] uint32_t id() const;
  [[nodiscard]] const SavedTable& saved() const { return saved_; }

  // Exactly what encode writes for a string with these counts: at most its size and one.
  [[nodiscard]] size_t coded_size(const Histogram& counts) const;

  // Returns the size written, or 0 if `out` is too small. May overwrite all of `out`.
  [[nodiscard]] size_t encode(Bytes string, MutableBytes out) const;

  // Sets `written` only on success. May overwrite all of `out`.
  [[nodiscard]] hfl_status decode(Bytes coded, MutableBytes out, size_t& written) const;

  // Whether `coded` is valid and fills `out` exactly, as the body of a part must.
  [[nodiscard]] bool decode_exactly(Bytes coded, MutableBytes out) const;

 private:
  simd::StringCode code_;
  SavedTable saved_{};
};

}  // namespace hufflane::engine

// What stands behind the C interface's handle.
struct hfl_table : hufflane::engine::SharedTable {
  using SharedTable::SharedTable;
};
