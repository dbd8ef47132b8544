#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace hufflane::test {

// Choices that are equal on every platform. They come from a script while it lasts, so that a
// fuzzer can steer them, and then from a seed. Roll once in a statement: compilers evaluate
// arguments in different orders.
class Rng {
 public:
  explicit Rng(uint64_t seed, std::span<const uint8_t> script = {})
      : state_(seed), script_(script) {}

  // 64 bits that never come from the script.
  uint64_t operator()() { return next(); }

  size_t below(size_t limit) {
    if (script_.empty()) return next() % limit;
    size_t value = 0;
    for (size_t span = limit - 1; span != 0 && !script_.empty(); span >>= 8) {
      value = value << 8 | script_[0];
      script_ = script_.subspan(1);
    }
    return value % limit;
  }

  size_t from(size_t least, size_t most) { return least + below(most - least + 1); }
  bool one_in(size_t count) { return below(count) == count - 1; }
  uint8_t byte() { return static_cast<uint8_t>(below(256)); }

  // From 1 to `most`, with every order of magnitude about as likely.
  size_t size_up_to(size_t most) {
    const size_t shift = below(std::bit_width(most));
    return from(1, most >> shift);
  }

  template <class Items>
  void shuffle(Items& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

  // For bulk data, which would use the script up.
  Rng fork() { return Rng(below(65536) + next()); }

  [[nodiscard]] std::span<const uint8_t> unused_script() const { return script_; }

 private:
  // SplitMix64.
  uint64_t next() {
    uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return mixed ^ mixed >> 31;
  }

  uint64_t state_;
  std::span<const uint8_t> script_;
};

}  // namespace hufflane::test
