// What each level spends. The one table is in levels.cc, and nothing else compares levels.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hufflane::engine {

inline constexpr int kMinLevel = 1;
inline constexpr int kDefaultLevel = 5;
inline constexpr int kMaxLevel = 9;

// When a checked sample stands in for a chunk's counts: a sample, and a quick search of the whole
// chunk for the values that it missed.
enum class CheckedSample : uint8_t { kNever, kWhereAsGood, kAlways };

// Of the bytes model, which codes every list in the end.
struct Effort {
  size_t chunk_size;  // codes can change this often
  // One byte in this many is counted. Above 1, values that were not met get a code too.
  size_t sampling;
  CheckedSample checked_sample;
  // Stored bytes are many times faster both ways, so a code must save one part in this many.
  size_t least_gain_share;
  bool thorough;  // merge the best pair of neighbours first, and always find the best code
  bool smallest;  // give up decoding speed: unaligned codes and the fewest lanes
};

// How hard detection looks for arrays.
enum class ArraySearch : uint8_t {
  kPlanesOnly,   // small samples, and only where the screen sees numbers
  kLongColumns,  // the same, and in long blocks also for scaled numbers and dictionaries
  kQuick,        // those in short blocks too
  kWide,         // large samples and rows; the block is then also coded as kQuick would have it
  kEverywhere    // the same, also where the screen sees only text
};

// Which planes are stored without being counted.
enum class RawPlanes : uint8_t { kNearNoise, kNoise, kNone };

// How long the context model clusters.
enum class Clustering : uint8_t { kQuick, kUsual, kFull };

// Where repeats are tried (engine/models/detection/contest.h has the margins).
enum class RepeatsUse : uint8_t {
  kNever,         // unless the model asks for them
  kWhereHalving,  // where a screen expects them to about halve a region
  kWhereTheyPay,  // where it expects any gain
  kByMeasure      // the same, but by a greedy search of the whole block
};

enum class MatchSearch : uint8_t { kGreedy, kLazy, kPriced };

struct RepeatsEffort {
  RepeatsUse use;
  MatchSearch search;
  int slot_bits;  // of the hash table
  // The next three are not for kPriced.
  size_t hashed_bytes;  // shorter matches are found only at a recent offset
  // From a place without a match to the next; it grows by one for 2^patience bytes without one.
  size_t step;
  int patience;
  // For kLazy and kPriced: the earlier places to try, and the length that ends the search at one.
  size_t depth;
  size_t long_enough;
};

// What decoding time is worth in size. All are 0 where only size counts.
struct TimePrices {
  size_t symbol;       // a symbol that the lanes decode, in sixteenths of a bit
  size_t delta_share;  // each running sum after the first must save one part in this many
};
// A symbol takes about as long as 1/50 of a byte is worth, and a sum a tenth of the decoder's time.
inline constexpr TimePrices kFastDecoding{3, 48};
inline constexpr TimePrices kFairDecoding{3, 128};
inline constexpr TimePrices kAnyDecoding{0, 0};

struct Level {
  Effort bytes;
  RepeatsEffort repeats;
  ArraySearch arrays;
  TimePrices prices;
  RawPlanes raw_planes;
  // A second code takes as long to set up as 4 KiB to encode. Where this is set, a list of under
  // 8 KiB gets a sparse part only for a large gain.
  bool spares_short_lists;
  Clustering clustering;
  bool tries_every_model;  // codes the block with each, and keeps the smallest

  [[nodiscard]] constexpr bool searches_widely() const { return arrays > ArraySearch::kQuick; }
};

// `number` is from kMinLevel to kMaxLevel.
const Level& level_of(int number);

// The lowest level that searches widely, and the one that searches lazily for repeats.
inline constexpr int kFirstCarefulLevel = 7;

}  // namespace hufflane::engine
