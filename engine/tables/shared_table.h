// A byte code that is agreed beforehand and so costs no header (docs/format/tables.md).
#pragma once

#include <hufflane/hufflane.h>

#include "simd/strings/string_code.h"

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
  // Ends a string that is kept as it is. Coded strings end in their stop bit's byte, which is not
  // 0.
  static constexpr uint8_t kRawMarker = 0;

  simd::StringCode code_;
  SavedTable saved_{};
};

// These two are inline because one more call shows on strings of 16 bytes.
inline size_t SharedTable::encode(Bytes string, MutableBytes out) const {
  const size_t size = simd::encode_string(code_, string, out);
  if (size != 0 && size <= string.size()) return size;
  if (out.size() <= string.size()) return 0;
  copy_bytes(string, out.data());
  out[string.size()] = kRawMarker;
  return string.size() + 1;
}

inline hfl_status SharedTable::decode(Bytes coded, MutableBytes out, size_t& written) const {
  if (coded.empty()) return HFL_ERROR_TRUNCATED;
  if (coded.back() == kRawMarker) {
    const Bytes string = coded.first(coded.size() - 1);
    if (string.size() > out.size()) return HFL_ERROR_OUTPUT_TOO_SMALL;
    copy_bytes(string, out.data());
    written = string.size();
    return HFL_OK;
  }
  const size_t size = simd::decode_string(code_, coded, out);
  if (size == simd::kStringCorrupt) return HFL_ERROR_CORRUPT;
  if (size == simd::kStringTooLong) return HFL_ERROR_OUTPUT_TOO_SMALL;
  written = size;
  return HFL_OK;
}

}  // namespace hufflane::engine

// What stands behind the C interface's handle.
struct hfl_table : hufflane::engine::SharedTable {
  using SharedTable::SharedTable;
};
