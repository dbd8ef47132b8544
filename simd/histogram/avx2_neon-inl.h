// Counting for AVX2, 128-bit x86 and NEON. One store a byte limits a scalar count, so a sieve takes
// out the common values first. It counts one value for each low nibble, with a shuffle into one-hot
// bytes and carry-save adders, and packs the other bytes for the next sieve or the scalar count.
#if defined(HUFFLANE_SIMD_HISTOGRAM_AVX2_NEON_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef HUFFLANE_SIMD_HISTOGRAM_AVX2_NEON_INL_H_
#undef HUFFLANE_SIMD_HISTOGRAM_AVX2_NEON_INL_H_
#else
#define HUFFLANE_SIMD_HISTOGRAM_AVX2_NEON_INL_H_
#endif

#include <algorithm>
#include <numeric>
#include <utility>

#include "simd/histogram/scalar.h"
#include "simd/ops/assert.h"
#include "simd/ops/avx2_neon-inl.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

#if HFL_TARGET_IS_AVX2_SSE_NEON

// A sieve takes whole steps, and few enough for its byte counters.
inline constexpr size_t kSieveStep = 16 * kVectorBytes;
inline constexpr size_t kSieveTile = 32 << 10;
static_assert(kSieveTile / kSieveStep < 256);
// The room holds what a sieve leaves of a tile. With this much, a count takes no less stack than
// with AVX-512, so a test of the stack on any processor speaks for that too.
inline constexpr size_t kLeastCountRoom = 8 << 10;

// Up to here, choosing its values and adding up its counters costs more than it saves.
inline constexpr size_t kTooShortToSift = 1536;

// One-hot bytes for the sixteen values of a sieve.
struct OneHot {
  Vec8 low;
  Vec8 high;
};

// Returns the carries of sum + a + b.
HWY_INLINE Vec8 carry_save(Vec8& sum, Vec8 a, Vec8 b) {
  const Vec8 odd = a ^ b;
#if HFL_TARGET_IS_NEON
  const Vec8 carries(vbslq_u8(odd.raw, sum.raw, a.raw));
#else
  const Vec8 carries = (odd & sum) | (a & b);
#endif
  sum ^= odd;
  return carries;
}

class Sieve {
 public:
  // Takes the most common value of each low nibble out of `expected`.
  explicit Sieve(Histogram& expected) {
    std::array<uint32_t, 16> best{};
    for (uint32_t row = 0; row < 16; ++row) {
      for (size_t nibble = 0; nibble < 16; ++nibble) {
        best[nibble] = std::max(best[nibble], expected[16 * row + nibble] << 4 | row);
      }
    }
    for (size_t nibble = 0; nibble < 16; ++nibble) {
      high_nibbles_[nibble] = static_cast<uint8_t>(best[nibble] << 4);
      caught_ += std::exchange(expected[high_nibbles_[nibble] | nibble], 0);
    }
  }

  // How much of `expected` it took.
  [[nodiscard]] uint64_t caught() const { return caught_; }

  // Adds its values to `counts`, writes the other bytes to `out` and returns their end. `out` has
  // room for all of `data`, and may be `data` itself.
  HWY_NOINLINE uint8_t* sift(Bytes data, uint8_t* out, Histogram& counts) const {
    HFL_ASSERT(data.size() <= kSieveTile);
    Pass pass{hn::LoadDup128(kTag8, high_nibbles_.data()), data.data(), out};
    alignas(64) std::array<std::array<uint8_t, kVectorBytes>, 16> sixteens{};
    while (data.size() - static_cast<size_t>(pass.in - data.data()) >= kSieveStep) {
      const OneHot carries = pass.add<4>();
      for (int bit = 0; bit < 8; ++bit) {
        add_to(sixteens[bit].data(), column(carries.low, bit));
        add_to(sixteens[8 + bit].data(), column(carries.high, bit));
      }
    }
    for (int nibble = 0; nibble < 16; ++nibble) {
      Vec8 ones = hn::Zero(kTag8);
      for (size_t level = 4; level-- > 0;) {
        const OneHot& sum = pass.sums[level];
        ones += ones + column(nibble < 8 ? sum.low : sum.high, nibble % 8);
      }
      const auto sums = hn::SumsOf8(ones) +
                        hn::ShiftLeft<4>(hn::SumsOf8(hn::Load(kTag8, sixteens[nibble].data())));
      counts[high_nibbles_[nibble] | nibble] +=
          static_cast<uint32_t>(hn::GetLane(hn::SumOfLanes(hn::ScalableTag<uint64_t>(), sums)));
    }
    const auto tail = static_cast<size_t>(data.data() + data.size() - pass.in);
    std::memmove(pass.out, pass.in, tail);
    return pass.out + tail;
  }

 private:
  struct Pass {
    HWY_INLINE Pass(Vec8 wanted, const uint8_t* from, uint8_t* to)
        : high_nibbles(wanted), in(from), out(to), sums{none(), none(), none(), none()} {}

    // OneHot's implicit constructor lacks NEON's target attribute, so GCC cannot compile it.
    static HWY_INLINE OneHot none() { return {hn::Zero(kTag8), hn::Zero(kTag8)}; }

    // Takes 2^kLevel vectors and returns the carries of that weight.
    template <size_t kLevel>
    HWY_INLINE OneHot add() {
      if constexpr (kLevel == 0) {
        return take_vector();
      } else {
        const OneHot a = add<kLevel - 1>();
        const OneHot b = add<kLevel - 1>();
        OneHot& sum = sums[kLevel - 1];
        return {carry_save(sum.low, a.low, b.low), carry_save(sum.high, a.high, b.high)};
      }
    }

    HWY_INLINE OneHot take_vector() {
      const Vec8 bytes = hn::LoadU(kTag8, in);
      // Below 16 for the sieve's values.
      Vec8 index = bytes ^ hn::TableLookupBytes(high_nibbles, bytes & hn::Set(kTag8, 15));
      const Vec8 negative_if_other = hn::SaturatedAdd(index, hn::Set(kTag8, 128 - 16));
      // An x86 shuffle ignores bits 4 to 6; NEON's gives 0 from 16 up.
      if (!HFL_TARGET_IS_NEON) index = negative_if_other;
      const uint32_t others = sign_bits(signs_of(negative_if_other));
      for (size_t at = 0; at < kVectorBytes; at += 16, in += 16) {
        out = gather_block(in, others >> at, out);
      }
      return {in_register(hn::TableLookupBytesOr0(repeated(kRisingBits, 0), index)),
              in_register(hn::TableLookupBytesOr0(repeated(0, kRisingBits), index))};
    }

    Vec8 high_nibbles;
    const uint8_t* in;
    uint8_t* out;
    std::array<OneHot, 4> sums;  // of weights 1, 2, 4 and 8
  };

  static HWY_INLINE Vec8 column(Vec8 bytes, int bit) {
    return as_bytes(hn::ShiftRightSame(as_words(bytes), bit)) & hn::Set(kTag8, 1);
  }

  static HWY_INLINE void add_to(uint8_t* counters, Vec8 more) {
    hn::Store(hn::Load(kTag8, counters) + more, kTag8, counters);
  }

  std::array<uint8_t, 16> high_nibbles_;
  uint64_t caught_ = 0;
};

// Adds to `counts`. `others` has room for the tile.
HWY_INLINE void count_tile(Bytes tile, Histogram expected, Histogram& counts, uint8_t* others) {
  // The share of its input, in sixteenths, that a sieve must catch to be worth its time.
  constexpr uint64_t kLeastCatch = kVectorBytes > 16 ? 6 : 9;
  uint64_t left = std::accumulate(expected.begin(), expected.end(), uint32_t{0});
  while (tile.size() > kTooShortToSift) {
    const Sieve sieve(expected);
    if (16 * sieve.caught() <= kLeastCatch * left) break;
    left -= sieve.caught();
    const size_t size = tile.size();
    tile = {others, sieve.sift(tile, others, counts)};
    // Under an eighth was caught: the data is not as expected.
    if (8 * tile.size() > 7 * size) break;
  }
  add_scalar_counts(tile, counts);
}

HWY_INLINE void count_by_vectors(Bytes data, Histogram& counts, const Histogram* similar,
                                 MutableBytes room) {
  // Enough to meet the values that a sieve would take, each about a dozen times.
  constexpr size_t kFirstBytes = 384;
  if (data.size() <= kTooShortToSift + (similar == nullptr ? kFirstBytes : 0)) {
    counts = {};
    return add_scalar_counts(data, counts);
  }
  Histogram expected = similar != nullptr ? *similar : Histogram{};
  counts = {};
  if (similar == nullptr) {
    const Bytes sample = data.first(kFirstBytes);
    add_scalar_counts(sample, counts);
    expected = counts;
    data = data.subspan(sample.size());
  }
  const size_t tile = std::min(kSieveTile, room.size());
  for (size_t at = 0; at < data.size(); at += tile) {
    count_tile(data.subspan(at, std::min(tile, data.size() - at)), expected, counts, room.data());
  }
}

#endif

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
