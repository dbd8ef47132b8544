// Bit fields of up to 64 bits, packed from the least significant bit of each byte. The other order
// is in bit_string.h.
#pragma once

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/ops/bytes.h"

namespace hufflane::simd {

// Stores whole words, so it touches up to 8 bytes past the last field.
class FieldWriter {
 public:
  explicit FieldWriter(uint8_t* out) : begin_(out), out_(out) {}

  void put(uint64_t value, int bits) {
    HFL_ASSERT(bits == 64 || (bits >= 0 && bits < 64 && value >> bits == 0));
    pending_ |= value << used_;
    store_le(out_, pending_);
    const bool full = used_ + bits >= 64;
    pending_ = full ? value >> 1 >> (63 - used_) : pending_;
    out_ += full ? 8 : 0;
    used_ = (used_ + bits) & 63;
  }

  // Pads with zero bits and returns the size in bytes.
  size_t finish() {
    store_le(out_, pending_);
    return static_cast<size_t>(out_ - begin_) + divide_up(used_, 8);
  }

 private:
  uint8_t* begin_;
  uint8_t* out_;
  uint64_t pending_ = 0;
  int used_ = 0;
};

// Reads zeros past the end; the caller compares bytes_read with the size afterwards.
class FieldReader {
 public:
  explicit FieldReader(Bytes in) : in_(in) {}

  // The next 64 bits, of which only the low `bits` are consumed.
  uint64_t take_unmasked(int bits) {
    HFL_ASSERT(bits >= 0 && bits <= 64);
    const size_t at = position_ / 8;
    const size_t shift = position_ % 8;
    position_ += bits;
    if (at + 9 <= in_.size()) [[likely]] {
      return load_le<uint64_t>(&in_[at]) >> shift | uint64_t{in_[at + 8]} << 1 << (63 - shift);
    }
    return at < in_.size() ? load_le(&in_[at], in_.size() - at) >> shift : 0;
  }

  uint32_t take(int bits) {
    HFL_ASSERT(bits < 32);
    return static_cast<uint32_t>(take_unmasked(bits)) & ((uint32_t{1} << bits) - 1);
  }

  // Consumes the rest of the current byte. False unless it is zero and inside the input.
  bool finish() {
    return take(static_cast<int>(-position_ % 8)) == 0 && bytes_read() <= in_.size();
  }

  [[nodiscard]] size_t bytes_read() const { return position_ / 8; }

 private:
  Bytes in_;
  size_t position_ = 0;
};

}  // namespace hufflane::simd
