#include "tests/support/textures.h"

#include <algorithm>
#include <utility>

#include "simd/ops/bytes.h"
#include "tests/support/typed_data.h"

namespace hufflane::test {
namespace {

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
      return text_bytes(size, seed);
    case Texture::kSkewed:
      return skewed_bytes(size, 1 + rng.size_up_to(255), seed);
    case Texture::kNoise:
      return random_bytes(size, seed);
    case Texture::kConstant:
      break;
    case Texture::kSparse:
      for (size_t at = rng.below(100); at < size; at += rng.size_up_to(2000)) data[at] = rng.byte();
      break;
    case Texture::kFibonacci:
      data = fibonacci(size);
      rng.shuffle(data);
      break;
    case Texture::kFlat:
      for (size_t i = 0; i < size; ++i) data[i] = static_cast<uint8_t>(i);
      rng.shuffle(data);
      break;
    case Texture::kHalfFloats:
      return float_weights(divide_up(size, 2), 2, seed % 2 == 0 ? 5 : 8, rng);
    case Texture::kFloats:
      return float_weights(divide_up(size, 4), 4, 8, rng);
    case Texture::kDoubles:
      return float_weights(divide_up(size, 8), 8, 11, rng);
    case Texture::kPixels:
      return wandering_integers(size, 1, 3, 4, seed);
    case Texture::kAudio:
      return wandering_integers(size / 2 + 1, 2, 2, 300, seed);
    case Texture::kCounters:
      return wandering_integers(size / 4 + 1, 4, 1, 20, seed);
  }
  return data;
}

}  // namespace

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
    const Data patch = sample(texture, run, rng.below(256));
    data.insert(data.end(), patch.begin(), patch.end());
  }
  return data;
}

}  // namespace hufflane::test
