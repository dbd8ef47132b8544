// A table lists the symbols that occur, then halves the range of lengths again and again, with one
// bit for each symbol still in the range. That comes close to the entropy of the lengths, and is
// read 64 symbols at a time.
#include "simd/codes/code_table.h"

#include "simd/target/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/codes/code_table.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>

#include "simd/ops/assert.h"
#include "simd/ops/bit_select-inl.h"
#include "simd/ops/byte_patterns.h"
#include "simd/ops/field_stream.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kLengthBits = 4;

HWY_INLINE int set_size(const SymbolSet& set) {
  return std::popcount(set[0]) + std::popcount(set[1]) + std::popcount(set[2]) +
         std::popcount(set[3]);
}

// One bit for each member of `among`: whether it is in `members`.
HWY_INLINE void put_subset(FieldWriter& out, uint64_t members, uint64_t among) {
  out.put(extract_bits(members, among), std::popcount(among));
}

HWY_INLINE uint64_t take_subset(FieldReader& in, uint64_t among) {
  return deposit_bits(in.take_unmasked(std::popcount(among)), among);
}

// The low bit of each byte that is not 0.
HWY_INLINE uint64_t nonzero_octets(uint64_t word) {
  constexpr uint64_t kLowSeven = 0x7F * kOnePerByte;
  return ((((word & kLowSeven) + kLowSeven) | word) >> 7) & kOnePerByte;
}

// A quarter of the byte values has no symbols (0), all (1), or those that the next fields list.
constexpr uint64_t kListedForm = 2;
constexpr int kFormBits = 2;

HWY_INLINE void put_quarter(FieldWriter& out, uint64_t present) {
  const bool mixed = present != 0 && ~present != 0;
  out.put(mixed ? kListedForm : present & 1, kFormBits);
  if (!mixed) return;
  const uint64_t used = nonzero_octets(present);
  const uint64_t partial = used & nonzero_octets(~present);
  put_subset(out, used, kOnePerByte);
  put_subset(out, partial, used);
  put_subset(out, present, partial * 0xFF);
}

HWY_INLINE bool take_quarter(FieldReader& in, uint64_t& present) {
  const uint64_t form = in.take(kFormBits);
  present = -form;
  if (form != kListedForm) return form < kListedForm;
  const uint64_t used = take_subset(in, kOnePerByte);
  const uint64_t partial = take_subset(in, used);
  present = (used ^ partial) * 0xFF | take_subset(in, partial * 0xFF);
  return true;
}

struct LengthRange {
  int low;
  int high;

  [[nodiscard]] int split_bits() const {
    return static_cast<int>(std::bit_width(static_cast<unsigned>(high - low - 1)));
  }
};

// Depth first, shorter half first. A range has two lengths or more, so 8 places would do.
class RangeStack {
 public:
  void push_if_divisible(LengthRange range) {
    ranges_[size_] = range;
    size_ += range.low < range.high ? 1 : 0;
  }
  LengthRange pop() { return ranges_[--size_]; }
  [[nodiscard]] bool empty() const { return size_ == 0; }

 private:
  std::array<LengthRange, kMaxCodeLength> ranges_;
  size_t size_ = 0;
};

}  // namespace

void group_by_length_kernel(const ByteLengths& lengths, CodeSets& code) {
  // Set b holds the symbols whose length has bit b.
  std::array<SymbolSet, kLengthBits> with_bit{};
#if HFL_TARGET_IS_SCALAR
  for (size_t symbol = 0; symbol < 256; ++symbol) {
    for (int bit = 0; bit < kLengthBits; ++bit) {
      with_bit[bit][symbol / 64] |= uint64_t{lengths[symbol] >> bit & 1U} << (symbol % 64);
    }
  }
#else
  const hn::ScalableTag<uint8_t> d;
  for (int bit = 0; bit < kLengthBits; ++bit) {
    const auto one_bit = hn::Set(d, static_cast<uint8_t>(1 << bit));
    for (size_t at = 0; at < 256; at += hn::Lanes(d)) {
      std::array<uint8_t, 8> mask{};
      hn::StoreMaskBits(d, hn::TestBit(hn::LoadU(d, &lengths[at]), one_bit), mask.data());
      with_bit[bit][at / 64] |= load_le(mask.data(), hn::MaxLanes(d) / 8) << (at % 64);
    }
  }
#endif
  uint32_t lengths_used = 0;
  HWY_UNROLL(15)
  for (int length = 1; length <= kMaxCodeLength; ++length) {
    for (size_t i = 0; i < 4; ++i) {
      uint64_t members = ~uint64_t{0};
      for (int bit = 0; bit < kLengthBits; ++bit) {
        members &= (length >> bit & 1) != 0 ? with_bit[bit][i] : ~with_bit[bit][i];
      }
      code.symbols[length][i] = members;
    }
    code.counts[length] = set_size(code.symbols[length]);
    lengths_used |= (code.counts[length] != 0 ? 1U : 0U) << length;
  }
  code.shortest = std::countr_zero(lengths_used);
  code.longest = static_cast<int>(std::bit_width(lengths_used)) - 1;
}

size_t write_sets_kernel(const CodeSets& code, uint8_t* table) {
  // The symbols of each length or longer, and how many they are.
  std::array<SymbolSet, kMaxCodeLength + 2> from;
  std::array<int, kMaxCodeLength + 2> count_from;
  from[code.longest + 1] = {};
  count_from[code.longest + 1] = 0;
  for (int length = code.longest; length >= code.shortest; --length) {
    for (size_t i = 0; i < 4; ++i) from[length][i] = from[length + 1][i] | code.symbols[length][i];
    count_from[length] = count_from[length + 1] + code.counts[length];
  }

  FieldWriter out(table);
  for (const uint64_t present : from[code.shortest]) put_quarter(out, present);
  out.put(code.shortest, kLengthBits);
  out.put(code.longest, kLengthBits);
  RangeStack ranges;
  ranges.push_if_divisible({code.shortest, code.longest});
  while (!ranges.empty()) {
    const LengthRange range = ranges.pop();
    // Move the split up while that evens out the halves.
    const int balance = count_from[range.low] + count_from[range.high + 1];
    int split = range.low;
    for (int length = range.low + 1; length < range.high; ++length) {
      split += count_from[length] + count_from[length + 1] > balance ? 1 : 0;
    }
    out.put(split - range.low, range.split_bits());
    for (size_t i = 0; i < 4; ++i) {
      put_subset(out, from[split + 1][i], from[range.low][i] ^ from[range.high + 1][i]);
    }
    ranges.push_if_divisible({split + 1, range.high});
    ranges.push_if_divisible({range.low, split});
  }
  return out.finish();
}

std::optional<size_t> read_sets_kernel(Bytes table, CodeSets& code) {
  FieldReader in(table);
  SymbolSet present;
  for (uint64_t& quarter : present) {
    if (!take_quarter(in, quarter)) return std::nullopt;
  }
  code.shortest = static_cast<int>(in.take(kLengthBits));
  code.longest = static_cast<int>(in.take(kLengthBits));
  if (code.shortest == 0 || code.shortest > code.longest) return std::nullopt;

  // The symbols of a range wait under its lowest length.
  code.symbols[code.shortest] = present;
  RangeStack ranges;
  ranges.push_if_divisible({code.shortest, code.longest});
  while (!ranges.empty()) {
    const LengthRange range = ranges.pop();
    const int split = range.low + static_cast<int>(in.take(range.split_bits()));
    if (split >= range.high) return std::nullopt;
    for (size_t i = 0; i < 4; ++i) {
      const uint64_t longer = take_subset(in, code.symbols[range.low][i]);
      code.symbols[split + 1][i] = longer;
      code.symbols[range.low][i] ^= longer;
    }
    ranges.push_if_divisible({split + 1, range.high});
    ranges.push_if_divisible({range.low, split});
  }
  for (int length = code.shortest; length <= code.longest; ++length) {
    code.counts[length] = set_size(code.symbols[length]);
  }
  if (!in.finish() || !is_legal(code)) return std::nullopt;
  return in.bytes_read();
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(group_by_length_kernel);
HWY_EXPORT(write_sets_kernel);
HWY_EXPORT(read_sets_kernel);

void group_by_length(const ByteLengths& lengths, CodeSets& code) {
  HFL_ASSERT(std::ranges::max(lengths) >= 1 && std::ranges::max(lengths) <= kMaxCodeLength);
  HFL_DISPATCH(group_by_length_kernel)(lengths, code);
}

size_t write_code_sets(const CodeSets& code, uint8_t* out) {
  return HFL_DISPATCH(write_sets_kernel)(code, out);
}

std::optional<size_t> read_code_sets(Bytes in, CodeSets& code) {
  return HFL_DISPATCH(read_sets_kernel)(in, code);
}

bool is_legal(const CodeSets& code) {
  if (code.counts[code.shortest] == 0 || code.counts[code.longest] == 0) return false;
  int free = 1 << (code.shortest - 1);
  for (int length = code.shortest; length <= code.longest; ++length) {
    free *= 2;
    if (free > 256 || code.counts[length] > free) return false;
    free -= code.counts[length];
  }
  return free * kBuckets < 1 << code.longest;
}

}  // namespace hufflane::simd
#endif
