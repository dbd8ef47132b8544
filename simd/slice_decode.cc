#include "simd/dispatch.h"

#include "simd/slice_decode.h"

#include <utility>

#include "simd/slice_cursor.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/slice_decode.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {
namespace {

// Symbols that each slice decodes between two checks of its position. They go to a small tile
// first, where one pointer serves all the slices.
constexpr size_t kTileSymbols = 240;
static_assert(divide_up(kTileSymbols * kLongestCodeword + 7, 8) + 8 <= PaddedBits::kReach);

struct ContextModel {
  using Symbol = uint8_t;
  using Code = ContextCode;
  static constexpr unsigned kBits = kContextLookupBits;
  static constexpr size_t kGivenBytes = 1;  // at the start of each slice

  [[nodiscard]] const Code* code_at(const uint8_t* out) const { return codes[out[-1]]; }
  [[nodiscard]] const Code* code_after(size_t symbol) const { return codes[symbol]; }

  ContextCodes codes;
};

template <unsigned kLookupBits>
struct PairModel {
  using Symbol = uint16_t;
  using Code = PairCode;
  static constexpr unsigned kBits = kLookupBits;
  static constexpr size_t kGivenBytes = 0;

  [[nodiscard]] const Code* code_at(const uint8_t* /*out*/) const { return code; }
  [[nodiscard]] const Code* code_after(size_t /*symbol*/) const { return code; }

  const Code* code;
};

// Leaves at least kWindowBits bits in `window`, having skipped `skip` more.
HWY_INLINE void refill(const uint8_t* volatile& byte, uint64_t& window, unsigned skip = 0) {
  const unsigned used = __builtin_ctzll(window) + skip;
  const uint8_t* next = byte + used / 8;
  byte = next;
  window = (load_be64(next) | 1) << used % 8;
}

// Uses at most Model::kBits bits of the window, or else leaves it full.
template <class Model>
HWY_INLINE void decode_symbol(const Model& model, const typename Model::Code*& code,
                              const uint8_t* volatile& byte, uint64_t& window,
                              typename Model::Symbol& out) {
  const size_t entry = code->lookup[window >> (64 - Model::kBits)];
  size_t symbol = entry >> 8;
  if (HWY_LIKELY(static_cast<uint8_t>(entry) <= Model::kBits)) {
    window <<= entry & 63;
  } else {
    refill(byte, window);
    const CodedSymbol coded = code->decoder.decode(window, entry & 0xFF);
    symbol = coded.symbol;
    refill(byte, window, coded.length);
  }
  out = static_cast<typename Model::Symbol>(symbol);
  code = model.code_after(symbol);
}

// Decodes `count` symbols, at most kTileSymbols, from each cursor. Slice i's go to out + i *
// stride.
template <class Model, size_t... kSlice>
HWY_NOINLINE void decode_tile(const Model& model, Cursor* cursors, size_t count, uint8_t* out,
                              size_t stride, std::index_sequence<kSlice...> /*slices*/) {
  constexpr size_t kCount = sizeof...(kSlice);
  constexpr size_t kRound = kWindowBits / Model::kBits;
  using Symbol = typename Model::Symbol;
  std::array<Symbol, kCount * kTileSymbols> tile;
  // Volatile keeps these in memory: the registers are better spent on windows and codes.
  std::array<const uint8_t* volatile, kCount> bytes = {cursors[kSlice].byte...};
  std::array<uint64_t, kCount> windows = {cursors[kSlice].window...};
  std::array<const typename Model::Code*, kCount> codes = {model.code_at(out + kSlice * stride)...};

  Symbol* column = tile.data();
  for (; column != tile.data() + count / kRound * kRound; column += kRound) {
#pragma GCC unroll 8
    for (size_t i = 0; i < kRound; ++i) {
      (decode_symbol(model, codes[kSlice], bytes[kSlice], windows[kSlice],
                     column[kSlice * kTileSymbols + i]),
       ...);
    }
    (refill(bytes[kSlice], windows[kSlice]), ...);
  }
  for (; column != tile.data() + count; ++column) {
    (decode_symbol(model, codes[kSlice], bytes[kSlice], windows[kSlice],
                   column[kSlice * kTileSymbols]),
     ...);
  }
  ((cursors[kSlice] = {bytes[kSlice], windows[kSlice]}), ...);
  for (size_t i = 0; i < kCount; ++i) {
    std::memcpy(out + i * stride, &tile[i * kTileSymbols], count * sizeof(Symbol));
  }
}

// Fills `run`, and the runs like it in the next kCount - 1 slices, moving their `positions` on.
template <size_t kCount, class Model>
bool decode_runs(const Model& model, const PaddedBits& bits, size_t* positions, MutableBytes run,
                 size_t stride) {
  constexpr size_t kWidth = sizeof(typename Model::Symbol);
  std::array<Cursor, kCount> cursors{};
  while (!run.empty()) {
    const size_t count = std::min(kTileSymbols, run.size() / kWidth);
    for (size_t i = 0; i < kCount; ++i) {
      if (!bits.secure(positions[i], cursors[i])) return false;
    }
    decode_tile(model, cursors.data(), count, run.data(), stride,
                std::make_index_sequence<kCount>());
    for (size_t i = 0; i < kCount; ++i) positions[i] = bits.advanced(positions[i], cursors[i]);
    run = run.subspan(count * kWidth);
  }
  return true;
}

bool slices_end_at(const Slices& slices, const std::array<size_t, kMaxSlices>& ends) {
  const size_t last = slices.count - 1;
  for (size_t i = 0; i < last; ++i) {
    if (ends[i] != slices.starts[i + 1]) return false;
  }
  if (divide_up(ends[last], 8) != slices.bits.size()) return false;
  return ends[last] % 8 == 0 || (slices.bits.back() & 0xFF >> ends[last] % 8) == 0;
}

template <class Model>
bool decode_slices(const Model& model, const Slices& slices, MutableBytes content) {
  const PaddedBits bits(slices.bits);
  std::array<size_t, kMaxSlices> positions = slices.starts;
  const size_t size = slice_of(content, sizeof(typename Model::Symbol), slices.count, 0).size();
  for (size_t i = 0; i < slices.count;) {
    const MutableBytes run = content.subspan(i * size, size).subspan(Model::kGivenBytes);
    const bool grouped = i + kSliceGroup <= slices.count;
    const bool valid = grouped ? decode_runs<kSliceGroup>(model, bits, &positions[i], run, size)
                               : decode_runs<1>(model, bits, &positions[i], run, size);
    if (!valid) return false;
    i += grouped ? kSliceGroup : 1;
  }
  const MutableBytes rest = content.subspan(slices.count * size);
  return decode_runs<1>(model, bits, &positions[slices.count - 1], rest, size) &&
         slices_end_at(slices, positions);
}

bool context_slices_kernel(const Slices& slices, const ContextCodes& codes, MutableBytes content) {
  return decode_slices(ContextModel{codes}, slices, content);
}

bool pair_slices_kernel(const Slices& slices, const PairCode& code, MutableBytes content) {
  return code.lookup_bits == kWidePairLookupBits
             ? decode_slices(PairModel<kWidePairLookupBits>{&code}, slices, content)
             : decode_slices(PairModel<kNarrowPairLookupBits>{&code}, slices, content);
}

}  // namespace
}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace hufflane::simd {

HWY_EXPORT(context_slices_kernel);
HWY_EXPORT(pair_slices_kernel);

bool decode_context_slices(const Slices& slices, const ContextCodes& codes, MutableBytes content) {
  return HFL_DISPATCH(context_slices_kernel)(slices, codes, content);
}

bool decode_pair_slices(const Slices& slices, const PairCode& code, MutableBytes content) {
  return HFL_DISPATCH(pair_slices_kernel)(slices, code, content);
}

}  // namespace hufflane::simd
#endif
