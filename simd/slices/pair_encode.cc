#include "simd/target/dispatch.h"

#include "simd/slices/pair_encode.h"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/slices/pair_encode.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// The top bit of a pair's first byte.
constexpr size_t kTopBit = 0x80;

// kStep is the distance from one pair to the next. Every other pair may be counted kDetour higher.
template <size_t kStep, size_t kDetour>
void count_pairs_at(Bytes data, PairTable& counts) {
  constexpr size_t kChunk = 32;  // few enough for the compiler to compare in line
  const uint8_t* in = data.data();
  size_t at = 0;
  for (; at + kChunk + 2 <= data.size(); at += kChunk) {
    // In a run, each increment would wait for the one before it.
    if (std::memcmp(in + at, in + at + kStep, kChunk) == 0) {
      counts[load_le<uint16_t>(in + at)] += kChunk / kStep;
      continue;
    }
#pragma GCC unroll 32
    for (size_t i = 0; i < kChunk; i += kStep) {
      ++counts[load_le<uint16_t>(in + at + i) + i / kStep % 2 * kDetour];
    }
  }
  for (; at + 2 <= data.size(); at += kStep) ++counts[load_le<uint16_t>(in + at)];
}

bool is_ascii(Bytes data) {
  constexpr size_t kChunk = 1024;  // a vector loop's worth between chances to stop
  for (size_t at = 0; at < data.size(); at += kChunk) {
    uint8_t all = 0;
    for (const uint8_t byte : data.subspan(at, std::min(kChunk, data.size() - at))) all |= byte;
    if (all >= kTopBit) return false;
  }
  return true;
}

template <size_t kStep>
void count_pairs_of(Bytes data, PairTable& counts) {
  // Folding the second counters in walks the table, which a shorter content would not repay.
  if (data.size() < kPairValues || !is_ascii(data)) return count_pairs_at<kStep, 0>(data, counts);
  // ASCII leaves room for a second counter for each pair, so common ones wait less for their own.
  count_pairs_at<kStep, kTopBit>(data, counts);
  for (size_t row = 0; row < kPairValues / 2; row += 2 * kTopBit) {
    for (size_t pair = row; pair < row + kTopBit; ++pair) {
      counts[pair] += std::exchange(counts[pair + kTopBit], 0);
    }
  }
}

void count_pairs_kernel(Bytes data, Pairing pairing, PairTable& counts) {
  counts.fill(0);
  if (pairing == Pairing::kOverlapping) {
    count_pairs_of<1>(data, counts);
  } else {
    count_pairs_of<2>(data, counts);
  }
}

size_t list_pairs_kernel(const PairTable& counts, uint16_t* pairs) {
  const hn::CappedTag<uint32_t, 16> tag;
  size_t listed = 0;
  for (size_t first = 0; first < kPairValues; first += 64) {
    uint64_t present = 0;
    for (size_t i = 0; i < 64; i += hn::Lanes(tag)) {
      std::array<uint8_t, 8> mask{};
      const auto nonzero = hn::Ne(hn::LoadU(tag, &counts[first + i]), hn::Zero(tag));
      hn::StoreMaskBits(tag, nonzero, mask.data());
      present |= load_le<uint64_t>(mask.data()) << i;
    }
    for (; present != 0; present &= present - 1) {
      pairs[listed++] = static_cast<uint16_t>(first + std::countr_zero(present));
    }
  }
  return listed;
}

// Joins kCount codewords into one write, which is a bet that they fit a window.
template <size_t kStep, size_t kCount>
HWY_INLINE void write_joined(const uint8_t* in, const PairTable& codewords, BitWriter& out) {
  static_assert(kCount * kLongestCodeword < 256, "the lengths are summed in their own byte");
  uint64_t joined = 0;
  uint32_t sum = 0;
#pragma GCC unroll 8
  for (size_t i = 0; i < kCount; ++i) {
    const PackedCodeword codeword = codewords[load_le<uint16_t>(in + i * kStep)];
    joined = joined << (codeword & 63) | codeword >> 8;
    sum += codeword;
  }
  const unsigned width = sum & 0xFF;
  if constexpr (kCount * kLongestCodeword > kWindowBits) {
    if (HWY_UNLIKELY(width > kWindowBits)) {
      for (size_t i = 0; i < kCount; i += 2) write_joined<kStep, 2>(in + i * kStep, codewords, out);
      return;
    }
  }
  out.put(joined, width);
}

template <size_t kStep, size_t kCount>
void write_in_groups(Bytes data, const PairTable& codewords, BitWriter& out) {
  BitWriter local = out;  // which the bytes written cannot alias
  size_t at = 0;
  for (; at + (kCount - 1) * kStep + 2 <= data.size(); at += kCount * kStep) {
    write_joined<kStep, kCount>(&data[at], codewords, local);
  }
  for (; at + 2 <= data.size(); at += kStep) write_joined<kStep, 1>(&data[at], codewords, local);
  out = local;
}

template <size_t kStep>
void write_pairs_at(Bytes data, const PairTable& codewords, size_t mean_length, BitWriter& out) {
  // Larger groups take fewer stores, but one that overflows its window costs a mispredicted
  // branch. Eight or four codewords of these mean lengths leave 16 or 8 bits to spare.
  constexpr size_t kMeanLimitForEight = 5;
  constexpr size_t kMeanLimitForFour = 12;
  if (mean_length < kMeanLimitForEight) {
    write_in_groups<kStep, 8>(data, codewords, out);
  } else if (mean_length < kMeanLimitForFour) {
    write_in_groups<kStep, 4>(data, codewords, out);
  } else {
    write_in_groups<kStep, 2>(data, codewords, out);
  }
}

void write_pairs_kernel(Bytes data, Pairing pairing, const PairTable& codewords, size_t mean_length,
                        BitWriter& out) {
  if (pairing == Pairing::kOverlapping) {
    write_pairs_at<1>(data, codewords, mean_length, out);
  } else {
    write_pairs_at<2>(data, codewords, mean_length, out);
  }
}

void weigh_columns_kernel(std::span<const uint32_t> weights, const uint32_t* matrix,
                          std::span<uint32_t> sums) {
  const hn::CappedTag<uint32_t, kColumnGroup / 2> tag;
  const size_t lanes = hn::Lanes(tag);
  for (size_t column = 0; column < sums.size(); column += 2 * lanes) {
    auto left = hn::Zero(tag);
    auto right = hn::Zero(tag);
    for (size_t row = 0; row < weights.size(); ++row) {
      const uint32_t* cells = matrix + row * sums.size() + column;
      const auto weight = hn::Set(tag, weights[row]);
      left = hn::Add(left, hn::Mul(weight, hn::LoadU(tag, cells)));
      right = hn::Add(right, hn::Mul(weight, hn::LoadU(tag, cells + lanes)));
    }
    hn::StoreU(left, tag, &sums[column]);
    hn::StoreU(right, tag, &sums[column + lanes]);
  }
}

}  // namespace
}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(count_pairs_kernel);
HWY_EXPORT(list_pairs_kernel);
HWY_EXPORT(write_pairs_kernel);
HWY_EXPORT(weigh_columns_kernel);

void count_pairs(Bytes data, Pairing pairing, PairTable& counts) {
  HFL_DISPATCH(count_pairs_kernel)(data, pairing, counts);
}

size_t list_pairs(const PairTable& counts, std::span<uint16_t, kPairValues> pairs) {
  return HFL_DISPATCH(list_pairs_kernel)(counts, pairs.data());
}

void write_pairs(Bytes data, Pairing pairing, const PairTable& codewords, size_t mean_length,
                 BitWriter& out) {
  HFL_DISPATCH(write_pairs_kernel)(data, pairing, codewords, mean_length, out);
}

void weigh_columns(std::span<const uint32_t> weights, const uint32_t* matrix,
                   std::span<uint32_t> sums) {
  HFL_ASSERT(sums.size() % kColumnGroup == 0);
  HFL_DISPATCH(weigh_columns_kernel)(weights, matrix, sums);
}

}  // namespace hufflane::simd
#endif
