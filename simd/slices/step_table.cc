#include "simd/target/dispatch.h"

#include "simd/slices/step_table.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/slices/step_table.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// The root tables together take about as many bytes as the content, and at most 256 KiB, which a
// second-level cache holds.
constexpr size_t kMostRootSteps = size_t{1} << 15;
// With these two, a root and four branches reach the longest codeword.
constexpr unsigned kFewestRootBits = 4;
constexpr unsigned kMostBranchBits = 5;
static_assert(kFewestRootBits + 4 * kMostBranchBits >= kLongestCodeword);

// Ranges are written in whole vectors, and in rising order, so that any excess is overwritten.
constexpr size_t kExcess = 8;
using StepTag = hn::CappedTag<Step, kExcess>;

// Beyond its root a code has a step for each symbol, and one for each table, which ends at least
// two codewords or leads to 32 tables. At most one table for each length repeats symbols.
constexpr size_t most_branch_steps(size_t symbols) {
  return symbols + symbols * 5 / 8 + (kLongestCodeword << kMostBranchBits);
}
constexpr size_t kCapacity = std::tuple_size_v<decltype(StepTable::steps)>;
static_assert(kMostRootSteps + kExcess + kMaxSliceCodes * most_branch_steps(256) <= kCapacity);
static_assert((1 << kLongestStep) + kExcess + most_branch_steps(1 << 16) <= kCapacity);

class StepBuilder {
 public:
  StepBuilder(const SliceCodes& codes, StepTable& table)
      : codes_(codes),
        steps_(table.steps.data()),
        root_bits_(table.root_bits),
        free_((codes.count << root_bits_) + kExcess),
        ranges_(table.ranges) {}

  template <size_t kSymbolSize>
  void build() {
    for (size_t code = 0; code < codes_.count; ++code) {
      Step* const end = steps_ + ((code + 1) << root_bits_);
      const CodedSymbol* next = codes_.codes[code].data();
      Step* out = extend<kSymbolSize, 0>(steps_ + (code << root_bits_), step_to(0, root_bits_),
                                         next, code, root_bits_);
      while (out != end) *out++ = add_branch(next, root_bits_) + root_bits_;
    }
  }

 private:
  [[nodiscard]] Step link_to(size_t code) const {
    return Step{code} << (kStepLinkShift + root_bits_ - 1);
  }

  static HWY_INLINE void repeat(Step step, Step* out, const Step* end) {
    do {
      hn::StoreU(hn::Set(StepTag(), step), StepTag(), out);
      out += hn::Lanes(StepTag());
    } while (out < end);
  }

  // Continues `beginning`, which has kDepth symbols, with each codeword of at most `bits` bits.
  // Returns where their ranges end, and leaves `next` at the first longer codeword.
  template <size_t kSymbolSize, size_t kDepth>
  HWY_INLINE Step* extend(Step* out, Step beginning, const CodedSymbol*& next, size_t code,
                          unsigned bits) {
    const CodedSymbol* const end = codes_.codes[code].data() + codes_.codes[code].size();
    for (; next != end && next->length <= bits; ++next) {
      const unsigned left = bits - next->length;
      const Step longer = beginning + next->length + (kSymbolSize << kStepSizeShift) +
                          (Step{next->symbol} << (kStepOutputShift + 8 * kSymbolSize * kDepth));
      fill<kSymbolSize, kDepth + 1>(out, longer, codes_.after[next->symbol & 0xFF], left);
      out += size_t{1} << left;
    }
    return out;
  }

  // Writes the 2^bits steps that start with `beginning`, after which `code` applies.
  template <size_t kSymbolSize, size_t kDepth>
  HWY_INLINE void fill(Step* out, Step beginning, size_t code, unsigned bits) {
    const Step* const end = out + (size_t{1} << bits);
    if constexpr (kDepth * kSymbolSize == kLargestStepOutput) {
      repeat(beginning + kStepIsFull, out, end);
    } else if constexpr (kDepth == kMostStepSymbols) {
      repeat(beginning + link_to(code), out, end);
    } else {
      StepTable::Range& range = ranges_[kDepth - 1][code][bits];
      uint16_t& known = known_[kDepth - 1][code];
      if (HWY_UNLIKELY((known >> bits & 1) == 0)) {
        known |= static_cast<uint16_t>(1 << bits);
        range = {out, beginning};
        const CodedSymbol* next = codes_.codes[code].data();
        out = extend<kSymbolSize, kDepth>(out, beginning, next, code, bits);
        if (out != end) repeat(beginning + link_to(code), out, end);
        return;
      }
      // The fields of a step add up, so an earlier range needs only its beginning exchanged.
      const StepTag tag;
      const auto change = hn::Set(tag, beginning - range.beginning);
      const Step* from = range.steps;
      do {
        hn::StoreU(hn::Add(hn::LoadU(tag, from), change), tag, out);
        from += hn::Lanes(tag);
        out += hn::Lanes(tag);
      } while (out < end);
    }
  }

  // The bits that tell apart the codewords from `next` on that share their first `depth` bits.
  static unsigned branch_bits(const CodedSymbol* next, unsigned depth) {
    for (uint32_t space = kCodeSpace >> depth; next->length < depth + kMostBranchBits; ++next) {
      space -= kCodeSpace >> next->length;
      if (space == 0) return next->length - depth;
    }
    return kMostBranchBits;
  }

  // Adds the table for those codewords, moves `next` past them, and returns the step to it.
  // NOLINTNEXTLINE(misc-no-recursion): at most four deep
  Step add_branch(const CodedSymbol*& next, unsigned depth) {
    const unsigned bits = branch_bits(next, depth);
    const size_t offset = free_;
    free_ += size_t{1} << bits;
    const Step* const end = steps_ + free_;
    for (Step* out = steps_ + offset; out != end;) {
      const unsigned length = next->length - depth;
      if (length > bits) {
        *out++ = add_branch(next, depth + bits) + bits;
        continue;
      }
      const Step step = step_to(0, root_bits_) + link_to(codes_.after[next->symbol & 0xFF]) +
                        length + (codes_.symbol_size << kStepSizeShift) +
                        (Step{next->symbol} << kStepOutputShift);
      out = std::fill_n(out, size_t{1} << (bits - length), step);
      ++next;
    }
    return step_to(offset, bits);
  }

  const SliceCodes& codes_;
  Step* steps_;
  unsigned root_bits_;
  size_t free_;
  StepTable::Ranges& ranges_;
  // A bit for each of the ranges that has been set.
  std::array<std::array<uint16_t, kMaxSliceCodes>, kMostStepSymbols - 1> known_{};
};

void build_steps_kernel(const SliceCodes& codes, size_t content_size, StepTable& table) {
  const size_t root_size = std::min(content_size / sizeof(Step), kMostRootSteps) / codes.count;
  table.root_bits = std::clamp(static_cast<unsigned>(std::bit_width(root_size / 2)),
                               kFewestRootBits, kLongestStep);
  StepBuilder builder(codes, table);
  if (codes.symbol_size == 1) {
    builder.build<1>();
  } else {
    builder.build<2>();
  }
}

}  // namespace
}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(build_steps_kernel);

void StepTable::build(const SliceCodes& codes, size_t content_size) {
  HFL_ASSERT(codes.count >= 1 && codes.count <= kMaxSliceCodes);
  HFL_ASSERT(codes.symbol_size == 1 || (codes.symbol_size == 2 && codes.count == 1));
  HFL_DISPATCH(build_steps_kernel)(codes, content_size, *this);
}

}  // namespace hufflane::simd
#endif
