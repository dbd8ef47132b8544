// Plain bit strings, most significant bit first (docs/format/bit-strings.md). The other order is in
// field_stream.h.
#pragma once

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/ops/bytes.h"

namespace hufflane::simd {

inline uint64_t load_be64(const uint8_t* from) {
  return __builtin_bswap64(load_le<uint64_t>(from));
}

// What is left of 64 bits beside those of a byte already begun.
inline constexpr unsigned kWindowBits = 56;

// Takes any number of bits, but stores only those that fit its span.
class BitWriter {
 public:
  explicit BitWriter(MutableBytes out) : out_(out) {}

  // May write zeros to the seven bytes after the last one begun.
  void put(uint64_t value, unsigned width) {
    HFL_ASSERT(width <= kWindowBits && value >> width == 0);
    const size_t start = position_ / 8;
    const size_t held = position_ % 8 + width;
    recent_ = recent_ << width | value;
    position_ += width;
    // Two shifts, since `held` may be zero.
    const uint64_t bytes = __builtin_bswap64(recent_ << 1 << (63 - held));
    if (start + 8 <= out_.size()) [[likely]] {
      store_le(out_.data() + start, bytes);
    } else if (start < out_.size()) {
      store_le(out_.data() + start, bytes, out_.size() - start);
    }
  }

  // In bits. The rest of the last byte begun is zero.
  [[nodiscard]] size_t position() const { return position_; }

 private:
  MutableBytes out_;
  size_t position_ = 0;
  uint64_t recent_ = 0;
};

// Reads zeros past the end, so a caller need only check its position when it is done.
class BitReader {
 public:
  explicit BitReader(Bytes in, size_t position = 0) : in_(in), position_(position) {}

  // At least the next kWindowBits bits, the first one at the top.
  [[nodiscard]] uint64_t window() const {
    const size_t start = position_ / 8;
    if (start + 8 <= in_.size()) [[likely]] {
      return load_be64(&in_[start]) << position_ % 8;
    }
    if (start >= in_.size()) return 0;
    return __builtin_bswap64(load_le(&in_[start], in_.size() - start)) << position_ % 8;
  }

  void skip(size_t width) { position_ += width; }

  uint32_t take(unsigned width) {
    HFL_ASSERT(width <= 32);
    const auto value = static_cast<uint32_t>(window() >> 32 >> (32 - width));
    skip(width);
    return value;
  }

  [[nodiscard]] size_t position() const { return position_; }

 private:
  Bytes in_;
  size_t position_;
};

}  // namespace hufflane::simd
