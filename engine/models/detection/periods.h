// At which distances bytes resemble each other: a tuple's channels, a record, a row. All distances
// here are in bytes, and all content is at least kLeastScannedSize bytes.
#pragma once

#include "simd/planes/lag_costs.h"

namespace hufflane::engine {

inline constexpr size_t kMaxFoundChannels = 32;
inline constexpr size_t kMaxFoundRecord = 64;
// The longest lag and the runs need this much.
inline constexpr size_t kLeastScannedSize = 2048;

struct Period {
  // The lag at which bytes are most alike; of near ties, the shortest that divides it.
  size_t best = 1;
  // Its shortest divisor at which they are alike at all. Signals have rhythms of their own, so a
  // few tuples or records back can be a better match than one.
  size_t base = 1;
};

// Among the multiples of `width`; 0 for any.
Period find_period(Bytes content, size_t width);

// The likeliest lengths of a row, the best first, as multiples of `tuple_size`; 0 for none.
using RowGuesses = std::array<uint32_t, 4>;
RowGuesses find_rows(Bytes content, size_t tuple_size);

// How much each byte of an element or record differs from that `lag` before. Places count from the
// start of the content, which may be shorter here: at least simd::kMinLagCostsSize bytes.
class PlaceProfile {
 public:
  // `size` is 1 to kMaxFoundRecord and divides `lag`.
  PlaceProfile(Bytes content, size_t lag, size_t size);
  // From costs for each place of several elements.
  PlaceProfile(std::span<const uint32_t> costs, size_t size);

  // Where an element starts, if its noisiest byte comes first; and if that comes last.
  [[nodiscard]] uint8_t little_endian_lead() const;
  [[nodiscard]] uint8_t big_endian_lead() const;
  // The first, if constant bytes are the lowest, as in numbers widened from a shorter type.
  [[nodiscard]] uint8_t widened_lead() const;

  // Of the places' costs, as if each had been measured once in each run.
  [[nodiscard]] size_t variance() const;

 private:
  template <class Costs>
  void add_costs(const Costs& costs) {
    for (size_t start = 0; start + size_ <= costs.size(); start += size_) {
      for (size_t place = 0; place < size_; ++place)
        costs_[place] += static_cast<int>(costs[start + place]);
    }
  }
  [[nodiscard]] uint8_t steepest_step(int direction) const;

  std::array<int, kMaxFoundRecord> costs_{};
  size_t size_;
};

// The shortest size of a record that accounts for how unlike the bytes within a period are. Like
// channels give the width of their elements.
size_t find_record_size(Bytes content, size_t period);

}  // namespace hufflane::engine
