#include "engine/code/huffman_lengths.h"

#include <algorithm>
#include <array>
#include <bit>

#include "simd/ops/assert.h"

namespace hufflane::engine {
namespace {

// A sort key holds the count above the symbol.
constexpr int kKeyCountShift = 32;
// Up to here, insertion is faster than the fixed cost of two radix passes.
constexpr size_t kMostKeysToInsert = 16;
// Its cursors take 16 KiB, and stay in the first-level cache.
constexpr int kWidestDigit = 11;
// No tree over 32-bit counts is this deep.
constexpr int kNoLengthLimit = 255;

void insertion_sort_keys(std::span<uint64_t> keys) {
  for (size_t i = 1; i < keys.size(); ++i) {
    // Carrying the key down the whole way costs less than one mispredicted exit.
    uint64_t carried = keys[i];
    for (size_t j = i; j > 0; --j) {
      const uint64_t before = keys[j - 1];
      keys[j] = std::max(before, carried);
      carried = std::min(before, carried);
    }
    keys[0] = carried;
  }
}

// A stable pass. Each half of the keys has its own cursors, since many keys share their high digits
// and one cursor would make each wait for the one before.
void distribute_keys(std::span<const uint64_t> keys, int shift, int digit_bits, uint64_t* out) {
  struct Cursors {
    uint32_t front;
    uint32_t back;
  };
  std::array<Cursors, size_t{1} << kWidestDigit> cursors;
  const size_t digits = size_t{1} << digit_bits;
  const auto of = [&](uint64_t key) -> Cursors& { return cursors[(key >> shift) & (digits - 1)]; };
  const size_t half = keys.size() / 2;
  const bool odd = keys.size() % 2 != 0;

  std::fill_n(cursors.begin(), digits, Cursors{});
  for (size_t i = 0; i < half; ++i) {
    ++of(keys[i]).front;
    ++of(keys[half + i]).back;
  }
  if (odd) ++of(keys.back()).back;
  uint32_t start = 0;
  for (size_t digit = 0; digit < digits; ++digit) {
    const Cursors counts = cursors[digit];
    cursors[digit] = {start, start + counts.front};
    start += counts.front + counts.back;
  }
  for (size_t i = 0; i < half; ++i) {
    const uint64_t front = keys[i];
    const uint64_t back = keys[half + i];
    out[of(front).front++] = front;
    out[of(back).back++] = back;
  }
  if (odd) out[of(keys.back()).back] = keys.back();
}

}  // namespace

// Returns the keys of the symbols that occur, ascending.
std::span<const uint64_t> LengthBuilder::sort_symbols(std::span<const uint32_t> counts) {
  uint64_t* keys = symbols_.take(2 * counts.size());
  uint64_t* spare = keys + counts.size();
  size_t size = 0;
  uint32_t count_bits = 0;
  for (size_t symbol = 0; symbol < counts.size(); ++symbol) {
    keys[size] = uint64_t{counts[symbol]} << kKeyCountShift | symbol;
    size += counts[symbol] != 0 ? 1 : 0;
    count_bits |= counts[symbol];
  }
  if (size <= kMostKeysToInsert) {
    insertion_sort_keys({keys, size});
    return {keys, size};
  }
  // About as many digit values as keys balances the two costs of a pass.
  const int widest = std::min(static_cast<int>(std::bit_width(size)), kWidestDigit);
  const int width = static_cast<int>(std::bit_width(count_bits));
  const int passes = (width + widest - 1) / widest;
  const int digit_bits = (width + passes - 1) / passes;
  for (int shift = 0; shift < width; shift += digit_bits) {
    distribute_keys({keys, size}, kKeyCountShift + shift, digit_bits, spare);
    std::swap(keys, spare);
  }
  return {keys, size};
}

void LengthBuilder::huffman(std::span<const uint32_t> counts, std::span<uint8_t> lengths) {
  limited(counts, kNoLengthLimit, lengths);
}

void LengthBuilder::limited(std::span<const uint32_t> counts, int max_length,
                            std::span<uint8_t> lengths) {
  const auto limit = static_cast<size_t>(max_length);
  const std::span<const uint64_t> keys = sort_symbols(counts);
  HFL_ASSERT(lengths.size() == counts.size());
  HFL_ASSERT(max_length >= 1 && (max_length >= 32 || keys.size() <= size_t{1} << max_length));
  const std::span<int64_t> weights = tree_.start(keys.size(), counts.size());
  if (max_length < kNoLengthLimit) tree_.reserve_limited(limit);
  std::ranges::fill(lengths, uint8_t{0});
  if (keys.size() < 2) {
    for (const uint64_t key : keys) lengths[static_cast<uint32_t>(key)] = 1;
    return;
  }

  for (size_t i = 0; i < keys.size(); ++i) {
    weights[i] = static_cast<int64_t>(keys[i] >> kKeyCountShift);
  }
  TreeShape shape = tree_.huffman();
  if (shape.size() - 1 > limit) shape = tree_.limited(limit);
  for (size_t depth = 1; depth < shape.size(); ++depth) {
    const size_t first = keys.size() - shape[depth];
    for (const uint64_t key : keys.subspan(first, shape[depth] - shape[depth - 1])) {
      lengths[static_cast<uint32_t>(key)] = static_cast<uint8_t>(depth);
    }
  }
}

}  // namespace hufflane::engine
