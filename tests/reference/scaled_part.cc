// docs/format/scaled.md. The floating-point steps are done in integers, so that neither the
// processor nor its modes have a say in them.
#include <algorithm>
#include <bit>

#include "tests/reference/elements.h"
#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

// significand * 2^exponent, which is above 0.
struct Magnitude {
  uint64_t significand;
  int exponent;
};

// To nearest with ties to even. The result's significand has exactly `bits` bits.
Magnitude rounded(Magnitude x, int bits) {
  const int excess = static_cast<int>(std::bit_width(x.significand)) - bits;
  if (excess <= 0) return {x.significand << -excess, x.exponent + excess};
  const uint64_t half = uint64_t{1} << (excess - 1);
  const uint64_t dropped = x.significand % (2 * half);
  uint64_t kept = x.significand >> excess;
  if (dropped > half || (dropped == half && kept % 2 == 1)) ++kept;
  const int carry = static_cast<int>(kept >> bits);
  return {kept >> carry, x.exponent + excess + carry};
}

// Of two binary64 numbers. Long division gives at least 55 bits, and the last of them also stands
// for any remainder, which is all that rounding needs to know of it.
Magnitude quotient(Magnitude a, Magnitude b) {
  uint64_t digits = 0;
  uint64_t remainder = a.significand;
  for (int round = 0; round < 5; ++round) {
    remainder <<= 11;
    digits = (digits << 11) + remainder / b.significand;
    remainder %= b.significand;
  }
  return rounded({digits | (remainder != 0 ? 1 : 0), a.exponent - b.exponent - 55}, 53);
}

uint64_t ieee_bits(bool negative, Magnitude x, size_t width) {
  const int fraction_bits = width == 8 ? 52 : 23;
  const int bias = width == 8 ? 1023 : 127;
  x = rounded(x, fraction_bits + 1);
  const uint64_t sign = negative ? 1 : 0;
  const uint64_t exponent = x.exponent + fraction_bits + bias;
  return sign << (8 * width - 1) | exponent << fraction_bits |
         x.significand % (uint64_t{1} << fraction_bits);
}

// The fields that come before the head.
struct ScaledHeader {
  enum Form { kInteger, kFloat, kWidenedFloat };

  explicit ScaledHeader(ByteReader& reader) {
    const size_t layout = reader.byte();
    const size_t shape = reader.byte();
    const size_t lengths = reader.byte();
    width = size_t{1} << (layout % 4);
    head_size = layout / 4 % 8;
    big_endian = layout / 32 % 2 == 1;
    form = layout / 64;
    integer_width = size_t{1} << (shape % 4);
    corrected = shape / 4 % 2 == 1;
    require(width > 1 && integer_width <= width && shape / 8 % 2 == 0);
    require(form == kInteger || (form == kFloat && width > 2) ||
            (form == kWidenedFloat && width == 8));

    const size_t b = shape / 16;
    const size_t s = lengths % 16;
    const size_t d = lengths / 16;
    require(b <= 8 && s <= 8 && d <= 8);
    base = reader.integer(b);
    if (b > 0 && b < 8 && base >> (8 * b - 1) == 1) base -= uint64_t{1} << (8 * b);
    step = reader.integer(s);
    divisor = reader.integer(d);
    require(form == kInteger ? d == 0 : divisor > 0);
  }

  // Steps 1 and 2.
  [[nodiscard]] uint64_t prediction(uint64_t q) const {
    constexpr uint64_t kModulus = uint64_t{1} << 52;
    const uint64_t n = base + q * step;
    if (form == kInteger) return n;
    const uint64_t low = n % kModulus;
    if (low == 0) return 0;
    const bool negative = low >= kModulus / 2;
    const Magnitude m = rounded({negative ? kModulus - low : low, 0}, 53);
    const Magnitude y = quotient(m, rounded({divisor, 0}, 53));
    return ieee_bits(negative, form == kWidenedFloat ? rounded(y, 24) : y, width);
  }

  size_t width = 0;
  size_t head_size = 0;
  bool big_endian = false;
  size_t form = kInteger;
  size_t integer_width = 0;
  bool corrected = false;
  uint64_t base = 0;
  uint64_t step = 0;
  uint64_t divisor = 0;
};

void note_scaled_features(const ScaledHeader& header, const Ends& ends, Features& features) {
  features.insert("scaled");
  features.insert("scaled: form " + std::to_string(header.form) + ", width " +
                  std::to_string(header.width));
  features.insert("scaled: integers of " + std::to_string(header.integer_width));
  features.insert(header.big_endian ? "scaled: big-endian" : "scaled: little-endian");
  features.insert(header.corrected ? "scaled: corrected" : "scaled: uncorrected");
  if (!ends.head.empty()) features.insert("scaled: head");
  if (!ends.tail.empty()) features.insert("scaled: tail");
}

}  // namespace

Content decode_scaled(Input body, size_t size, Place place, Features& features) {
  ByteReader reader(body);
  const ScaledHeader header(reader);
  const size_t width = header.width;
  const Ends ends(reader, size, width, header.head_size);
  note_scaled_features(header, ends, features);

  Content corrections(ends.count);
  Content exceptions;
  if (header.corrected) {
    const size_t exception_count = reader.integer(3);
    corrections =
        decode_parts(reader.take(reader.integer(3)), ends.count, place.in(List::kInner), features);
    const size_t marked = std::count(corrections.begin(), corrections.end(), 255);
    require(exception_count == marked);
    if (exception_count > 0) {
      features.insert("scaled: exceptions");
      exceptions = decode_parts(reader.take(reader.integer(3)), exception_count * width,
                                place.in(List::kNumbers), features);
    }
  }
  const Content integers = decode_parts(reader.rest(), ends.count * header.integer_width,
                                        place.in(List::kNumbers), features);

  ByteReader unused_integers(integers);
  ByteReader unused_exceptions(exceptions);
  Content content(ends.head.begin(), ends.head.end());
  for (const uint8_t c : corrections) {
    const uint64_t q = unused_integers.integer(header.integer_width);
    if (c == 255) {
      append(content, unused_exceptions.take(width));
    } else {
      append_integer(content, header.prediction(q) + unzigzag(c), width);
      if (header.big_endian) std::reverse(content.end() - width, content.end());
    }
  }
  append(content, ends.tail);
  return content;
}

}  // namespace hufflane::reference
