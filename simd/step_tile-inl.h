// Walks a step table for many slices at once, each in a lane. The steps are only noted down at
// first, which needs no branch and no scatter; their outputs are then joined lane by lane.
#if defined(HFL_SIMD_STEP_TILE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_STEP_TILE_INL_H
#undef HFL_SIMD_STEP_TILE_INL_H
#else
#define HFL_SIMD_STEP_TILE_INL_H
#endif

#include "simd/dispatch.h"

#include <hwy/highway.h>

#include "simd/bit_string.h"
#include "simd/slice_decode.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct StepLanes {
  alignas(64) std::array<uint64_t, kMaxSlices> positions;  // in bits; they may pass the end
  alignas(64) std::array<Step, kMaxSlices> steps;          // the latest taken
};

class StepTile {
 public:
  static constexpr size_t kSteps = 40;
  // What write_output may overwrite.
  static constexpr size_t output_room(size_t symbol_size) {
    return kSteps * std::min(kMostStepSymbols * symbol_size, kLargestStepOutput) + sizeof(Step);
  }

  // Takes kSteps steps in the first `active` lanes, and maybe in more. `bits` has at least 8 bytes.
  // What is read past its end is arbitrary, and decides no codeword that ends before.
  void walk(const StepTable& table, Bytes bits, size_t active, StepLanes& lanes) {
#if HFL_TARGET_IS_WIDE || HWY_TARGET == HWY_AVX2
    if (active > 24) return walk_vectors<32>(table, bits, lanes);
    if (active > 16) return walk_vectors<24>(table, bits, lanes);
    if (active > 8) return walk_vectors<16>(table, bits, lanes);
    if (active > 4) return walk_vectors<8>(table, bits, lanes);
#endif
    walk_singly(table, bits, active, lanes);
    arrange(active);
  }

#if HFL_TARGET_IS_WIDE
  [[nodiscard]] Step at(size_t lane, size_t step) const {
    return rows_[step / 8 * 8 + lane % 8][lane / 8 * 8 + step % 8];
  }

  // Returns the end of the lane's output.
  uint8_t* write_output(size_t lane, size_t symbol_size, uint8_t* out) const {
    const __m512i size_bytes = _mm512_set4_epi64(0x0909090909090909, 0x0101010101010101,
                                                 0x0909090909090909, 0x0101010101010101);
    // A byte is kept if the step's size byte, whose low half is no part of it, exceeds this.
    const __m512i limits = _mm512_set1_epi64(0x5F4F3F2F1F0FFFFF);
    for (size_t step = 0; step < kSteps; step += 8) {
      const __m512i steps = _mm512_load_si512(&rows_[step + lane % 8][lane / 8 * 8]);
      const __mmask64 kept = _mm512_cmpgt_epu8_mask(_mm512_shuffle_epi8(steps, size_bytes), limits);
      const __m512i packed = _mm512_mask_compress_epi8(steps, kept, steps);
      // A whole vector would always cross a cache line.
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), _mm512_castsi512_si256(packed));
      if (symbol_size > 1) {
        _mm_storeu_si128(reinterpret_cast<__m128i*>(out + 32),
                         _mm512_extracti32x4_epi32(packed, 2));
      }
      out += hwy::PopCount(kept);
    }
    return out;
  }
#else
  [[nodiscard]] Step at(size_t lane, size_t step) const { return rows_[step][lane]; }

  // Returns the end of the lane's output.
  uint8_t* write_output(size_t lane, size_t /*symbol_size*/, uint8_t* out) const {
#pragma GCC unroll 8
    for (size_t i = 0; i < kSteps; ++i) {
      const Step step = rows_[i][lane];
      store_le(out, step >> kStepOutputShift);
      out += step_output_size(step);
    }
    return out;
  }
#endif

 private:
  // Steps between two loads of a lane's window.
  static constexpr size_t kRound = kWindowBits / kLongestStep;
  static_assert(kSteps % kRound == 0 && kSteps % 8 == 0);

  HWY_NOINLINE void walk_singly(const StepTable& table, Bytes bits, size_t active,
                                StepLanes& lanes) {
    std::array<uint64_t, kMaxSlices> windows;
    const Step* before = lanes.steps.data();
    for (size_t first = 0; first < kSteps; first += kRound) {
      for (size_t lane = 0; lane < active; ++lane) {
        const size_t offset = std::min<size_t>(lanes.positions[lane] / 8, bits.size() - 8);
        // The one at the bottom counts the bits that are shifted out.
        windows[lane] = load_be64(&bits[offset]) << (lanes.positions[lane] - 8 * offset) % 64 | 1;
      }
      for (size_t row = first; row < first + kRound; before = rows_[row++].data()) {
        for (size_t lane = 0; lane < active; ++lane) {
          const Step last = before[lane];
          // A product, because a choice might be compiled to a branch.
          const size_t offset = (last >> kStepLinkShift) * (~last / (kStepIsFull / 2) & 2);
          const uint64_t window = windows[lane];
          const Step step = table.steps[offset + (window >> (last >> kStepIndexShift | 48) % 64)];
          windows[lane] = window << (step & kStepLengthMask);
          rows_[row][lane] = step;
        }
      }
      for (size_t lane = 0; lane < active; ++lane) {
        lanes.positions[lane] += hwy::Num0BitsBelowLS1Bit_Nonzero64(windows[lane]);
      }
    }
    std::copy_n(before, active, lanes.steps.begin());
  }

#if HFL_TARGET_IS_WIDE || HWY_TARGET == HWY_AVX2
  using D = hn::ScalableTag<uint64_t>;
  using V = hn::Vec<D>;

  static HWY_INLINE V load_windows(Bytes bits, V positions) {
    const D d;
    const hn::RebindToSigned<D> with_sign;
    const hn::Repartition<uint32_t, D> halves;  // positions stay far below 2^32
    const V last = hn::Set(d, bits.size() - 8);
    const V offsets = hn::BitCast(
        d, hn::Min(hn::BitCast(halves, hn::ShiftRight<3>(positions)), hn::BitCast(halves, last)));
    const V loaded = hn::GatherOffset(d, reinterpret_cast<const uint64_t*>(bits.data()),
                                      hn::BitCast(with_sign, offsets));
    alignas(16) static constexpr std::array<uint64_t, 2> kSwap = {0x0001020304050607,
                                                                  0x08090A0B0C0D0E0F};
    const V used = hn::And(hn::Sub(positions, hn::ShiftLeft<3>(offsets)), hn::Set(d, 63));
    return hn::Shl(hn::TableLookupBytes(loaded, hn::LoadDup128(d, kSwap.data())), used);
  }

  static HWY_INLINE V next_steps(const StepTable& table, V last, V windows) {
    const D d;
    const V links = hn::ShiftRight<kStepLinkShift>(last);
    const V offsets =
        hn::IfThenZeroElse(hn::TestBit(last, hn::Set(d, kStepIsFull)), hn::Add(links, links));
    const V shifts =
        hn::OrAnd(hn::Set(d, 48), hn::ShiftRight<kStepIndexShift>(last), hn::Set(d, 15));
    const V indices = hn::Add(offsets, hn::Shr(windows, shifts));
    return hn::GatherIndex(d, table.steps.data(), hn::BitCast(hn::RebindToSigned<D>(), indices));
  }

  template <size_t kLanes>
  HWY_NOINLINE void walk_vectors(const StepTable& table, Bytes bits, StepLanes& lanes) {
    const D d;
    constexpr size_t kWidth = hn::MaxLanes(D());
    constexpr size_t kVectors = kLanes / kWidth;
    V steps[kVectors];
    V positions[kVectors];
    V windows[kVectors];
    for (size_t i = 0; i < kVectors; ++i) {
      steps[i] = hn::Load(d, &lanes.steps[i * kWidth]);
      positions[i] = hn::Load(d, &lanes.positions[i * kWidth]);
    }
    for (size_t first = 0; first < kSteps; first += kRound) {
#pragma GCC unroll 8
      for (size_t i = 0; i < kVectors; ++i) windows[i] = load_windows(bits, positions[i]);
#pragma GCC unroll 1
      for (size_t row = first; row < first + kRound; ++row) {
#pragma GCC unroll 8
        for (size_t i = 0; i < kVectors; ++i) {
          steps[i] = next_steps(table, steps[i], windows[i]);
          const V lengths = hn::And(steps[i], hn::Set(d, kStepLengthMask));
          windows[i] = hn::Shl(windows[i], lengths);
          positions[i] = hn::Add(positions[i], lengths);
          hn::Store(steps[i], d, &rows_[row][i * kWidth]);
        }
      }
    }
    for (size_t i = 0; i < kVectors; ++i) {
      hn::Store(steps[i], d, &lanes.steps[i * kWidth]);
      hn::Store(positions[i], d, &lanes.positions[i * kWidth]);
    }
    arrange(kLanes);
  }
#endif

#if HFL_TARGET_IS_WIDE
  // Transposes each square of 8 by 8, so that a vector holds 8 steps of one lane.
  HWY_NOINLINE void arrange(size_t active) {
    for (size_t lane = 0; lane < active; lane += 8) {
      for (size_t step = 0; step < kSteps; step += 8) {
        V square[8];
        for (size_t i = 0; i < 8; ++i) square[i] = hn::Load(D(), &rows_[step + i][lane]);
        for (size_t round = 0; round < 3; ++round) {
          V mixed[8];
          for (size_t i = 0; i < 4; ++i) {
            mixed[i] = hn::ConcatEven(D(), square[2 * i + 1], square[2 * i]);
            mixed[4 + i] = hn::ConcatOdd(D(), square[2 * i + 1], square[2 * i]);
          }
          for (size_t i = 0; i < 8; ++i) square[i] = mixed[i];
        }
        for (size_t i = 0; i < 8; ++i) hn::Store(square[i], D(), &rows_[step + i][lane]);
      }
    }
  }
#else
  static void arrange(size_t /*active*/) {}
#endif

  alignas(64) std::array<std::array<Step, kMaxSlices>, kSteps> rows_;
};

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
