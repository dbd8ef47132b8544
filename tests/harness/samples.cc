#include "tests/harness/samples.h"

#include <algorithm>
#include <utility>

#include "tests/harness/assembler.h"
#include "tests/support/typed_data.h"

namespace hufflane::harness {
namespace {

// Like a network's weights: any sign and fraction, and exponents that get rarer as they fall.
Data floats(size_t size, size_t width, size_t exponent_bits, Rng& rng) {
  const size_t fraction_bits = 8 * width - 1 - exponent_bits;
  Data data;
  while (data.size() < size) {
    const uint64_t exponent =
        (size_t{1} << (exponent_bits - 1)) - 14 + std::bit_width(rng.below(4096));
    const uint64_t sign = rng.below(2);
    append_integer(
        data,
        (sign << exponent_bits | exponent) << fraction_bits | rng.below(size_t{1} << fraction_bits),
        width);
  }
  return data;
}

Data shuffled(Data data, Rng& rng) {
  for (size_t i = data.size(); i > 1; --i) std::swap(data[i - 1], data[rng.below(i)]);
  return data;
}

Data fibonacci(size_t size) {
  Data data;
  uint8_t symbol = 0;
  for (size_t count = 1, next = 1; data.size() + count <= size;
       count = std::exchange(next, count + next)) {
    symbol += 37;
    data.insert(data.end(), count, symbol);
  }
  data.resize(size, symbol);
  return data;
}

Data at_least(Texture texture, size_t size, uint64_t seed) {
  Rng rng(seed);
  Data data(size, rng.byte());
  switch (texture) {
    case Texture::kText:
      return test::text_bytes(size, seed);
    case Texture::kSkewed:
      return test::skewed_bytes(size, 1 + rng.size_up_to(255), seed);
    case Texture::kNoise:
      return test::random_bytes(size, seed);
    case Texture::kConstant:
      break;
    case Texture::kSparse:
      for (size_t at = rng.below(100); at < size; at += rng.size_up_to(2000)) data[at] = rng.byte();
      break;
    case Texture::kFibonacci:
      return shuffled(fibonacci(size), rng);
    case Texture::kFlat:
      for (size_t i = 0; i < size; ++i) data[i] = static_cast<uint8_t>(i);
      return shuffled(data, rng);
    case Texture::kHalfFloats:
      return floats(size, 2, seed % 2 == 0 ? 5 : 8, rng);
    case Texture::kFloats:
      return floats(size, 4, 8, rng);
    case Texture::kDoubles:
      return floats(size, 8, 11, rng);
    case Texture::kPixels:
      return test::wandering_integers(size, 1, 3, 4, seed);
    case Texture::kAudio:
      return test::wandering_integers(size / 2 + 1, 2, 2, 300, seed);
    case Texture::kCounters:
      return test::wandering_integers(size / 4 + 1, 4, 1, 20, seed);
  }
  return data;
}

}  // namespace

const std::vector<Method>& main_methods() {
  static const std::vector<Method> methods = {{"auto", {}},
                                              {"bytes", {.model = HFL_MODEL_BYTES}},
                                              {"planes", {.model = HFL_MODEL_PLANES}},
                                              {"context", {.model = HFL_MODEL_CONTEXT}},
                                              {"pairs", {.model = HFL_MODEL_PAIRS}},
                                              {"global", {.table_mode = HFL_TABLE_GLOBAL}}};
  return methods;
}

const std::vector<Method>& other_methods() {
  static const std::vector<Method> methods = {
      {"bf16", {.type = HFL_TYPE_BF16}}, {"f16", {.type = HFL_TYPE_F16}},
      {"f32", {.type = HFL_TYPE_F32}},   {"f64", {.type = HFL_TYPE_F64}},
      {"i8", {.type = HFL_TYPE_I8}},     {"i16", {.type = HFL_TYPE_I16}},
      {"i32", {.type = HFL_TYPE_I32}},   {"shared", {.table = &text_table()}},
      {"no-check", {.checksum = false}}};
  return methods;
}

Data text_table_file() {
  Lengths lengths(256, 12);
  for (size_t letter = 'a'; letter <= 'z'; ++letter) lengths[letter] = 6;
  lengths['e'] = lengths[' '] = 3;
  lengths['t'] = lengths['a'] = lengths['o'] = lengths['i'] = 4;
  lengths[0xFF] = 16;
  return table_file(lengths);
}

const TablePair& text_table() {
  static const TablePair table(text_table_file());
  return table;
}

Data sample(Texture texture, size_t size, uint64_t seed) {
  Data data = at_least(texture, size, seed);
  data.resize(size);
  return data;
}

Data patchwork(size_t size, size_t most_run, Rng& rng) {
  Data data;
  while (data.size() < size) {
    const auto texture = static_cast<Texture>(rng.below(kTextures));
    const size_t run = std::min(size - data.size(), rng.from(1, most_run));
    append(data, sample(texture, run, rng.below(256)));
  }
  return data;
}

}  // namespace hufflane::harness
