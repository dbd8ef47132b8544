#include "engine/tables/shared_table.h"

#include <algorithm>

#include "engine/code/huffman_lengths.h"
#include "simd/checksum/checksum.h"

namespace hufflane::engine {
namespace {

constexpr std::array<uint8_t, 4> kTableMagic = {0x89, 'H', 'F', 'T'};
constexpr uint8_t kTableVersion = 1;
constexpr size_t kTableVersionAt = kTableMagic.size();
constexpr size_t kTableLengthsAt = kTableVersionAt + 1;
constexpr size_t kTableChecksumAt = kTableLengthsAt + sizeof(ByteLengths);
static_assert(kTableChecksumAt + sizeof(uint32_t) == HFL_TABLE_SAVED_SIZE);

uint32_t table_checksum(Bytes saved) {
  return static_cast<uint32_t>(simd::hash_bytes(saved.first(kTableChecksumAt), 0));
}

}  // namespace

bool is_prefix_code(const ByteLengths& lengths) {
  constexpr uint32_t kWhole = 1U << simd::kMaxStringCodeLength;
  uint32_t used = 0;
  for (const uint8_t length : lengths) {
    if (length > simd::kMaxStringCodeLength) return false;
    if (length != 0) used += kWhole >> length;
  }
  return used <= kWhole;
}

ByteLengths train_lengths(const std::array<uint64_t, 256>& counts) {
  // A byte that was never seen weighs a sixteenth of one seen once. Weights total under 2^32.
  constexpr uint64_t kSeenWeight = 16;
  constexpr uint64_t kLargestCount = 1 << 19;
  const uint64_t scale = *std::max_element(counts.begin(), counts.end()) / kLargestCount + 1;
  Histogram weights;
  for (size_t byte = 0; byte < weights.size(); ++byte) {
    weights[byte] = static_cast<uint32_t>(divide_up(counts[byte], scale) * kSeenWeight + 1);
  }
  ByteLengths lengths;
  LengthBuilder().limited(weights, simd::kMaxStringCodeLength, lengths);
  return lengths;
}

hfl_status read_saved_table(Bytes saved, ByteLengths& lengths) {
  const Bytes magic = saved.first(std::min(saved.size(), kTableMagic.size()));
  if (!std::equal(magic.begin(), magic.end(), kTableMagic.begin())) return HFL_ERROR_FORMAT;
  if (saved.size() <= kTableVersionAt) return HFL_ERROR_TRUNCATED;
  if (saved[kTableVersionAt] != kTableVersion) return HFL_ERROR_VERSION;
  if (saved.size() < HFL_TABLE_SAVED_SIZE) return HFL_ERROR_TRUNCATED;
  if (saved.size() > HFL_TABLE_SAVED_SIZE) return HFL_ERROR_TRAILING_DATA;
  if (load_le<uint32_t>(&saved[kTableChecksumAt]) != table_checksum(saved)) {
    return HFL_ERROR_CHECKSUM;
  }
  lengths = load_le<ByteLengths>(&saved[kTableLengthsAt]);
  return is_prefix_code(lengths) ? HFL_OK : HFL_ERROR_CORRUPT;
}

SharedTable::SharedTable(const ByteLengths& lengths) : code_(lengths) {
  copy_bytes(kTableMagic, saved_.data());
  saved_[kTableVersionAt] = kTableVersion;
  copy_bytes(lengths, &saved_[kTableLengthsAt]);
  store_le(&saved_[kTableChecksumAt], table_checksum(saved_));
}

uint32_t SharedTable::id() const { return load_le<uint32_t>(&saved_[kTableChecksumAt]); }

size_t SharedTable::coded_size(const Histogram& counts) const {
  size_t size = 0;
  size_t bits = 0;
  bool codable = true;
  for (size_t byte = 0; byte < counts.size(); ++byte) {
    size += counts[byte];
    bits += size_t{counts[byte]} * code_.lengths[byte];
    if (counts[byte] != 0 && code_.lengths[byte] == 0) codable = false;
  }
  return 1 + (codable ? std::min(size, bits / 8) : size);
}

bool SharedTable::decode_exactly(Bytes coded, MutableBytes out) const {
  size_t written = 0;
  return decode(coded, out, written) == HFL_OK && written == out.size();
}

}  // namespace hufflane::engine
