// Lets a decoder read a stretch of a bit string without checking where it ends.
#pragma once

#include "simd/bit_string.h"

namespace hufflane::simd {

// A place in a bit string. `window` holds the bits to come, then a one, then as many zeros as bits
// have been used since the start of `byte`; so one shift both drops a codeword and counts it.
struct Cursor {
  const uint8_t* byte;
  uint64_t window;
};

// Moves cursors that come near the end of the string to a copy of that end, followed by zeros.
class PaddedBits {
 public:
  // Bytes that may be read from a cursor's `byte` on, once it is secured.
  static constexpr size_t kReach = 768;

  explicit PaddedBits(Bytes bits) : bits_(bits), tail_(bits.last(std::min(bits.size(), kReach))) {
    copy_bytes(tail_, copy_.data());
  }

  // Aims `cursor` at the bit `position`. False if that is past the end.
  [[nodiscard]] bool secure(size_t position, Cursor& cursor) const {
    if (position > bits_.size() * 8) return false;
    const size_t offset = position / 8;
    cursor.byte = offset < tail_offset() ? &bits_[offset] : &copy_[offset - tail_offset()];
    cursor.window = (load_be64(cursor.byte) | 1) << position % 8;
    return true;
  }

  // Where `cursor` is now, if it was secured at `position`.
  [[nodiscard]] size_t advanced(size_t position, const Cursor& cursor) const {
    const size_t offset = position / 8 < tail_offset() ? cursor.byte - bits_.data()
                                                       : cursor.byte - copy_.data() + tail_offset();
    return offset * 8 + std::countr_zero(cursor.window);
  }

 private:
  [[nodiscard]] size_t tail_offset() const { return bits_.size() - tail_.size(); }

  Bytes bits_;
  Bytes tail_;
  std::array<uint8_t, 2 * kReach> copy_{};
};

}  // namespace hufflane::simd
