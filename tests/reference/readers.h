// Reading bytes, bits and codewords. Every fault is thrown.
#pragma once

#include "tests/reference/reference.h"

namespace hufflane::reference {

struct Fault {
  hfl_status status;
};

inline void require(bool condition, hfl_status otherwise = HFL_ERROR_CORRUPT) {
  if (!condition) throw Fault{otherwise};
}

template <class Body>
hfl_status status_of(const Body& body) {
  try {
    body();
    return HFL_OK;
  } catch (const Fault& fault) {
    return fault.status;
  }
}

inline void append(Content& to, Input bytes) { to.insert(to.end(), bytes.begin(), bytes.end()); }

inline void append_integer(Content& to, uint64_t value, size_t size) {
  for (size_t i = 0; i < size; ++i) to.push_back(static_cast<uint8_t>(value >> (8 * i)));
}

class ByteReader {
 public:
  explicit ByteReader(Input bytes, hfl_status when_cut = HFL_ERROR_CORRUPT)
      : rest_(bytes), when_cut_(when_cut) {}

  [[nodiscard]] Input rest() const { return rest_; }
  [[nodiscard]] size_t left() const { return rest_.size(); }

  Input take(size_t size) {
    require(size <= left(), when_cut_);
    const Input taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  Input take_from_back(size_t size) {
    require(size <= left(), when_cut_);
    const Input taken = rest_.last(size);
    rest_ = rest_.first(left() - size);
    return taken;
  }

  uint8_t byte() { return take(1)[0]; }

  uint64_t integer(size_t size) {
    uint64_t value = 0;
    for (size_t i = 0; i < size; ++i) value |= uint64_t{byte()} << (8 * i);
    return value;
  }

  // Byte by byte, so that a wrong byte is found before a cut.
  void expect(Input bytes, hfl_status otherwise) {
    for (const uint8_t expected : bytes) require(byte() == expected, otherwise);
  }

 private:
  Input rest_;
  hfl_status when_cut_;
};

class BitReader {
 public:
  // Which bit of each byte, and of each field, comes first.
  enum Order { kLeastFirst, kMostFirst };

  BitReader(Input bytes, Order order) : bytes_(bytes), order_(order), end_(8 * bytes.size()) {}

  [[nodiscard]] size_t position() const { return position_; }
  [[nodiscard]] size_t left() const { return end_ - position_; }
  void end_at(size_t bit) { end_ = bit; }

  uint32_t bit() {
    require(position_ < end_);
    const size_t at = position_++;
    return (bytes_[at / 8] >> (order_ == kLeastFirst ? at % 8 : 7 - at % 8)) & 1;
  }

  uint32_t field(size_t width) {
    uint32_t value = 0;
    for (size_t i = 0; i < width; ++i)
      value |= bit() << (order_ == kLeastFirst ? i : width - 1 - i);
    return value;
  }

  // Reads the zero bits that fill the last byte, and returns the number of bytes read in all.
  size_t finish_byte() {
    while (position_ % 8 != 0) require(bit() == 0);
    return position_ / 8;
  }

 private:
  Input bytes_;
  Order order_;
  size_t end_;
  size_t position_ = 0;
};

// A code whose shortest codewords are numerically smallest, as in code lists and shared tables.
class CanonicalCode {
 public:
  // Symbols come in rising order.
  void add(uint32_t symbol, size_t length) {
    by_length_.at(length).push_back(symbol);
    space_used_ += kWholeSpace >> length;
  }

  [[nodiscard]] bool complete() const { return space_used_ == kWholeSpace; }
  [[nodiscard]] bool over_full() const { return space_used_ > kWholeSpace; }

  uint32_t decode(BitReader& bits) const {
    size_t first_codeword = 0;
    size_t value = 0;
    for (const std::vector<uint32_t>& symbols : by_length_) {
      if (value - first_codeword < symbols.size()) return symbols[value - first_codeword];
      first_codeword = 2 * (first_codeword + symbols.size());
      value = 2 * value + bits.bit();
    }
    throw Fault{HFL_ERROR_CORRUPT};
  }

 private:
  static constexpr size_t kLongest = 24;
  static constexpr uint64_t kWholeSpace = uint64_t{1} << kLongest;

  std::array<std::vector<uint32_t>, kLongest + 1> by_length_;
  uint64_t space_used_ = 0;
};

}  // namespace hufflane::reference
