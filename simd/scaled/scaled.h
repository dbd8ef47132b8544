// Numbers as small integers on a scale, and back (docs/format/scaled.md). No result depends on the
// caller's floating-point environment, and each call leaves that as it was.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::simd {

enum class NumberForm : uint8_t {
  kInteger,
  kFloat,
  kWidenedFloat  // a binary32 held as a binary64
};

// An integer q stands for base + q * step, which a float's form then divides by the divisor.
struct Scale {
  uint8_t width = 8;  // of an element: 2, 4 or 8 bytes
  bool big_endian = false;
  NumberForm form = NumberForm::kInteger;
  uint64_t base = 0;  // in two's complement
  uint64_t step = 1;
  uint64_t divisor = 0;  // at least 1 for floats

  bool operator==(const Scale&) const = default;
};

// The correction of an element that is stored whole. Any other is a zigzag difference of bits.
inline constexpr uint8_t kException = UINT8_MAX;

// quantise takes a float only if its numerator, base + q * step, is of a smaller magnitude than
// this. The kernels then get exact results from arithmetic in the element's own width.
constexpr uint64_t numerator_limit(size_t width) { return uint64_t{1} << (width == 4 ? 24 : 51); }

// Writes an integer of `integer_width` bytes and a correction for each element. That width is the
// element's, or 4 for elements of 8. An element whose integer would not be whole, or would exceed
// `most`, is an exception and gets the integer 0. Returns whether any correction is not 0.
//
// The step is at least 1, and `most` steps fit an element. For floats, every numerator up to `most`
// is within the limit above; for those of 4 bytes, the divisor is exact in binary32.
bool quantise(Bytes elements, const Scale& scale, uint64_t most, size_t integer_width,
              uint8_t* integers, uint8_t* corrections);

// The inverse, for any scale that the format allows and integers no wider than the elements.
// `corrections` is empty or has a byte for each element. False unless those that mark an exception
// use up `exceptions` exactly.
[[nodiscard]] bool restore_scaled(Bytes integers, size_t integer_width, Bytes corrections,
                                  Bytes exceptions, const Scale& scale, MutableBytes elements);

}  // namespace hufflane::simd
