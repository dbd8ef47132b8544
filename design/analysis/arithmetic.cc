// Order-0 arithmetic coding with adaptive counts, a byte at a time from a 64-bit range.
#include <algorithm>

#include "design/analysis/reference_coders.h"
#include "simd/ops/assert.h"

namespace hufflane::design {
namespace {

// Bytes move out while the range is under this. Rounding then costs under 2^-30 of it a symbol.
constexpr int kTopByteShift = 56;
constexpr uint64_t kLeastRange = uint64_t{1} << kTopByteShift;

// Each byte value owns an interval of [0, total()). The starts are kept in two levels of 16.
class Intervals {
 public:
  Intervals() {
    sizes_.fill(1);
    for (uint32_t i = 0; i < kGroup; ++i) group_starts_[i] = i * kGroup;
    for (uint32_t i = 0; i < 256; ++i) starts_in_group_[i] = i % kGroup;
  }

  [[nodiscard]] uint32_t total() const { return total_; }
  [[nodiscard]] uint32_t size(uint8_t byte) const { return sizes_[byte]; }
  [[nodiscard]] uint32_t start(uint8_t byte) const {
    return group_starts_[byte / kGroup] + starts_in_group_[byte];
  }

  [[nodiscard]] uint8_t owner(uint64_t point) const {
    uint8_t byte = 0;
    for (uint8_t step = 128; step != 0; step /= 2) {
      if (start(byte | step) <= point) byte |= step;
    }
    return byte;
  }

  void count(uint8_t byte) {
    // Adding a window of this ramp is a few vector instructions.
    static constexpr auto kRamp = [] {
      std::array<uint32_t, 2 * kGroup> ramp{};
      std::fill(ramp.begin() + kGroup, ramp.end(), kStep);
      return ramp;
    }();
    const size_t group = byte / kGroup;
    const size_t member = byte % kGroup;
    for (size_t i = 0; i < kGroup; ++i) group_starts_[i] += kRamp[kGroup - 1 - group + i];
    for (size_t i = 0; i < kGroup; ++i) {
      starts_in_group_[group * kGroup + i] += kRamp[kGroup - 1 - member + i];
    }
    sizes_[byte] += kStep;
    total_ += kStep;
  }

 private:
  static constexpr uint32_t kGroup = 16;
  // Against a first size of 1, so that values that never occur cost little.
  static constexpr uint32_t kStep = 8;
  static_assert(kStep * kMaxReferenceInput < kLeastRange >> 30);

  uint32_t total_ = 256;
  std::array<uint32_t, 256> sizes_{};
  std::array<uint32_t, kGroup> group_starts_{};
  std::array<uint32_t, 256> starts_in_group_{};
};

}  // namespace

std::vector<uint8_t> arithmetic_encode(Bytes content) {
  HFL_ASSERT(content.size() <= kMaxReferenceInput);
  Intervals intervals;
  std::vector<uint8_t> coded;
  uint64_t low = 0;
  uint64_t range = UINT64_MAX;
  // The whole number stays under 1, so a carry ends within the bytes written.
  const auto raise = [&](uint64_t amount) {
    low += amount;
    if (low >= amount) return;
    for (auto digit = coded.rbegin(); ++*digit == 0;) ++digit;
  };
  for (const uint8_t byte : content) {
    const uint64_t unit = range / intervals.total();
    raise(unit * intervals.start(byte));
    for (range = unit * intervals.size(byte); range < kLeastRange; range <<= 8, low <<= 8) {
      coded.push_back(static_cast<uint8_t>(low >> kTopByteShift));
    }
    intervals.count(byte);
  }
  if (content.empty()) return coded;
  // The range holds a number with only one more byte.
  raise(kLeastRange - 1);
  coded.push_back(static_cast<uint8_t>(low >> kTopByteShift));
  return coded;
}

std::vector<uint8_t> arithmetic_decode(Bytes coded, size_t size) {
  HFL_ASSERT(size <= kMaxReferenceInput);
  Intervals intervals;
  size_t position = 0;
  uint64_t offset = 0;  // of the coded number from the low end of the range
  const auto shift_in = [&] {
    offset = offset << 8 | (position < coded.size() ? coded[position++] : 0);
  };
  for (size_t i = 0; i < sizeof offset; ++i) shift_in();
  uint64_t range = UINT64_MAX;
  std::vector<uint8_t> content(size);
  for (uint8_t& byte : content) {
    const uint64_t unit = range / intervals.total();
    byte = intervals.owner(offset / unit);
    offset -= unit * intervals.start(byte);
    for (range = unit * intervals.size(byte); range < kLeastRange; range <<= 8) shift_in();
    intervals.count(byte);
  }
  return content;
}

}  // namespace hufflane::design
