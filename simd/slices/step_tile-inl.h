// Walks a step table for many slices at once, each in a lane. The steps are only noted down at
// first, which needs no branch and no scatter; their outputs are then joined lane by lane.
#if defined(HFL_SIMD_STEP_TILE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef HFL_SIMD_STEP_TILE_INL_H
#undef HFL_SIMD_STEP_TILE_INL_H
#else
#define HFL_SIMD_STEP_TILE_INL_H
#endif

#include "simd/target/dispatch.h"

#include <hwy/highway.h>

#include "simd/ops/bit_string.h"
#include "simd/slices/slice_decode.h"

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

struct StepLanes {
  alignas(64) std::array<uint64_t, kMaxSlices> positions;  // in bits; they may pass the end
  alignas(64) std::array<Step, kMaxSlices> steps;          // the latest taken
};

class StepTile {
 public:
  // The most whole rounds of 5 steps that fit three strips of 16 rows. The tile then takes 12 KiB,
  // and stays in the first-level cache between its walk and its output.
  static constexpr size_t kSteps = 45;

  explicit StepTile(size_t symbol_size) : symbol_size_(symbol_size) {
    for (size_t row = kSteps; row < rows_.size(); ++row) rows_[row].fill(0);
  }

  // What write_output may overwrite.
  [[nodiscard]] size_t output_room() const {
    // A strip of pairs is stored as 64 bytes, of which its eight steps fill at most 48.
    constexpr size_t kStoreExcess = 64 - 8 * kLargestStepOutput;
    return kRows * std::min(kMostStepSymbols * symbol_size_, kLargestStepOutput) + kStoreExcess;
  }

  // Takes kSteps steps in the first `active` lanes, and maybe in more. What is read past the end
  // of `bits` is arbitrary, and decides no codeword that ends before.
  void walk(const StepTable& table, Bytes bits, size_t active, StepLanes& lanes) {
    HFL_ASSERT(bits.size() >= sizeof(uint64_t) && active <= kMaxSlices);
#if HFL_TARGET_IS_AVX512 || HWY_TARGET == HWY_AVX2
    // Lanes are walked in eights. Up to four are too few to hide the latency of a gather.
    if (active > 24) return walk_vectors<32>(table, bits, lanes);
    if (active > 16) return walk_vectors<24>(table, bits, lanes);
    if (active > 8) return walk_vectors<16>(table, bits, lanes);
    if (active > 4) return walk_vectors<8>(table, bits, lanes);
#endif
    walk_singly(table, bits, active, lanes);
    arrange(active);
  }

  [[nodiscard]] Step at(size_t lane, size_t step) const { return rows_[step][lane]; }

  // Returns the end of the lane's output.
#if HFL_TARGET_IS_AVX512
  uint8_t* write_output(size_t lane, uint8_t* out) const {
    for (size_t i = 0; i < symbol_size_ * kRows / 16; ++i) {
      const __m512i outputs = _mm512_load_si512(strips_[i].outputs[lane].data());
      const uint64_t kept = strips_[i].kept[lane];
      _mm512_storeu_si512(out, _mm512_mask_compress_epi8(outputs, kept, outputs));
      out += hwy::PopCount(kept);
    }
    return out;
  }
#else
  uint8_t* write_output(size_t lane, uint8_t* out) const {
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
  static_assert(kSteps % kRound == 0);
  // The rows after the last step stay empty.
  static constexpr size_t kRows = divide_up(kSteps, 16) * 16;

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
          const size_t shift = (last >> kStepIndexShift | kStepIndexToShift) % 64;
          const Step step = table.steps[offset + (window >> shift)];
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

#if HFL_TARGET_IS_AVX512 || HWY_TARGET == HWY_AVX2
  using D = hn::ScalableTag<uint64_t>;
  using V = hn::Vec<D>;

  // The 8 bytes at each base + kScale * index.
  template <int kScale>
  static HWY_INLINE V gather(const void* base, V indices) {
#if HWY_TARGET == HWY_AVX2
    // The clobber keeps the indices out of ymm4, which qemu 7.2 reads as no index.
    V found = hn::Zero(D());
    V wanted = hn::Set(D(), UINT64_MAX);
    asm("vpgatherqq %1, (%2, %3, %c4), %0"
        : "+&x"(found.raw), "+&x"(wanted.raw)
        : "r"(base), "x"(indices.raw), "i"(kScale)
        : "xmm4");
    return found;
#else
    return V{_mm512_i64gather_epi64(indices.raw, base, kScale)};
#endif
  }

  static HWY_INLINE V load_windows(Bytes bits, V positions) {
    const D d;
    const hn::Repartition<uint32_t, D> halves;  // positions stay far below 2^32
    const V last = hn::Set(d, bits.size() - 8);
    const V offsets = hn::BitCast(
        d, hn::Min(hn::BitCast(halves, hn::ShiftRight<3>(positions)), hn::BitCast(halves, last)));
    const V loaded = gather<1>(bits.data(), offsets);
    alignas(16) static constexpr std::array<uint64_t, 2> kReverseBytes = {0x0001020304050607,
                                                                          0x08090A0B0C0D0E0F};
    const V used = hn::And(hn::Sub(positions, hn::ShiftLeft<3>(offsets)), hn::Set(d, 63));
    return hn::Shl(hn::TableLookupBytes(loaded, hn::LoadDup128(d, kReverseBytes.data())), used);
  }

  static HWY_INLINE V next_steps(const StepTable& table, V last, V windows) {
    const D d;
    const V links = hn::ShiftRight<kStepLinkShift>(last);
    const V offsets =
        hn::IfThenZeroElse(hn::TestBit(last, hn::Set(d, kStepIsFull)), hn::Add(links, links));
    const V shifts = hn::OrAnd(hn::Set(d, kStepIndexToShift), hn::ShiftRight<kStepIndexShift>(last),
                               hn::Set(d, kStepFieldMask));
    const V indices = hn::Add(offsets, hn::Shr(windows, shifts));
    return gather<sizeof(Step)>(table.steps.data(), indices);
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

#if HFL_TARGET_IS_AVX512
  // For each lane, a vector with the outputs of 16 steps of bytes, or of 8 steps of pairs.
  struct Strip {
    alignas(64) std::array<std::array<uint64_t, 8>, kMaxSlices> outputs;
    std::array<uint64_t, kMaxSlices> kept;  // a bit for each byte that is in use
  };

  static HWY_INLINE void transpose(V (&square)[8]) {
    for (size_t round = 0; round < 3; ++round) {
      V mixed[8];
      for (size_t i = 0; i < 4; ++i) {
        mixed[i] = hn::ConcatEven(D(), square[2 * i + 1], square[2 * i]);
        mixed[4 + i] = hn::ConcatOdd(D(), square[2 * i + 1], square[2 * i]);
      }
      for (size_t i = 0; i < 8; ++i) square[i] = mixed[i];
    }
  }

  // Byte i of each lane gets a one for each byte of output in row `first + i * stride`.
  [[nodiscard]] HWY_INLINE V output_masks(size_t first, size_t stride, size_t lane) const {
    __m512i sizes = _mm512_setzero_si512();
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; ++i) {
      const V steps = hn::Load(D(), &rows_[first + i * stride][lane]);
      sizes = _mm512_mask_multishift_epi64_epi8(sizes, uint64_t{0x0101010101010101} << i,
                                                _mm512_set1_epi8(kStepSizeShift), steps.raw);
    }
    // Byte n has its n low bits set. Three bits of the size field index it, since n is at most 6.
    const V masks = hn::Set(D(), 0x003F1F0F07030100);
    return hn::TableLookupBytes(masks, hn::And(V{sizes}, hn::Set(D(), 0x0707070707070707)));
  }

  template <size_t kSymbolSize>
  HWY_INLINE void fill_strip(size_t first, size_t lane, Strip& strip) {
    const D d;
    const hn::Repartition<uint32_t, D> halves;
    V square[8];
#pragma GCC unroll 8
    for (size_t i = 0; i < 8; ++i) {
      const size_t row = first + i * 2 / kSymbolSize;
      square[i] = hn::ShiftRight<kStepOutputShift>(hn::Load(d, &rows_[row][lane]));
      if constexpr (kSymbolSize == 1) {
        const V next = hn::ShiftLeft<32 - kStepOutputShift>(hn::Load(d, &rows_[row + 1][lane]));
        square[i] =
            hn::BitCast(d, hn::OddEven(hn::BitCast(halves, next), hn::BitCast(halves, square[i])));
      }
    }
    V kept = output_masks(first, 2 / kSymbolSize, lane);
    if constexpr (kSymbolSize == 1) {
      kept = hn::Or(kept, hn::ShiftLeft<4>(output_masks(first + 1, 2, lane)));
    }
    transpose(square);
    for (size_t i = 0; i < 8; ++i) hn::Store(square[i], d, strip.outputs[lane + i].data());
    hn::Store(kept, d, &strip.kept[lane]);
  }

  HWY_NOINLINE void arrange(size_t active) {
    for (size_t lane = 0; lane < active; lane += 8) {
      if (symbol_size_ == 1) {
        for (size_t row = 0; row < kRows; row += 16) fill_strip<1>(row, lane, strips_[row / 16]);
      } else {
        for (size_t row = 0; row < kRows; row += 8) fill_strip<2>(row, lane, strips_[row / 8]);
      }
    }
  }

  std::array<Strip, kRows / 8> strips_;
#else
  static void arrange(size_t /*active*/) {}
#endif

  alignas(64) std::array<std::array<Step, kMaxSlices>, kRows> rows_;
  size_t symbol_size_;
};

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
