#pragma once

#include "simd/repeats/match_lists.h"

namespace hufflane::engine {

// What each byte of a repeats part's lists is likely to cost, learnt from the matches so far.
// Prices are in sixteenths of a bit.
class MatchPrices {
 public:
  // `content` is what the part is for; it gives the first prices of the literals.
  explicit MatchPrices(Bytes content);

  [[nodiscard]] uint32_t literal(uint8_t byte) const { return literals_.prices[byte]; }
  [[nodiscard]] uint32_t literal_length(size_t length) const {
    return of_length(literal_lengths_, length);
  }
  [[nodiscard]] uint32_t match_length(size_t length) const {
    return of_length(match_lengths_, length - simd::kMinMatch);
  }
  [[nodiscard]] uint32_t recent_offset(size_t kind) const { return classes_.prices[kind]; }
  [[nodiscard]] uint32_t new_offset(uint32_t offset) const {
    const uint32_t kind = simd::class_of_new_offset(offset);
    return classes_.prices[kind] + lows_.prices[(offset - 1) % 256] +
           (kind >= simd::kFirstFarClass ? kByte : 0);
  }

  void learn(Bytes literals, size_t length, uint32_t offset, uint32_t kind);
  // Makes the prices follow what was learnt, if that is enough to be worth the time.
  void refresh();

 private:
  static constexpr uint32_t kByte = 8 * 16;

  struct List {
    void set_prices();

    Histogram counts;
    std::array<uint16_t, 256> prices;
  };

  static uint32_t of_length(const List& list, size_t length) {
    return length < simd::kLongLength ? list.prices[length] : list.prices.back() + kByte;
  }

  List literals_;
  List literal_lengths_;
  List match_lengths_;
  List classes_;
  List lows_;
  size_t learnt_ = 0;  // matches
  size_t next_refresh_ = 0;
};

}  // namespace hufflane::engine
