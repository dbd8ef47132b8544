#include "engine/base/levels.h"

#include <array>

namespace hufflane::engine {
namespace {

using enum ArraySearch;
using enum RawPlanes;
using enum RepeatsUse;
using enum MatchSearch;
constexpr CheckedSample kUnchecked = CheckedSample::kNever;
constexpr CheckedSample kChecked = CheckedSample::kAlways;
constexpr CheckedSample kWhereAsGood = CheckedSample::kWhereAsGood;
constexpr Clustering kBrief = Clustering::kQuick;
constexpr Clustering kUsual = Clustering::kUsual;
constexpr Clustering kFull = Clustering::kFull;

// Each level has two lines:
//   {chunk, sampling, checked sample, least gain, thorough, smallest},
//        {use, search, slot bits, hashed bytes, step, patience, depth, long
//                                   enough},
//    arrays, prices, raw planes, spares short lists, clustering, tries every model
// Chunks never grow with the level: on images, their size matters more than exact counts.
// clang-format off
constexpr std::array<Level, kMaxLevel> kLevels = {{
  {{128 << 10, 32, kUnchecked,     5, false, false}, {kNever,        kGreedy, 13, 7, 6, 4,  0,   0},
   kPlanesOnly,  kFastDecoding, kNearNoise, true,  kBrief, false},
  {{ 64 << 10, 16, kUnchecked,    16, false, false}, {kNever,        kGreedy, 13, 7, 6, 4,  0,   0},
   kPlanesOnly,  kFastDecoding, kNearNoise, true,  kBrief, false},
  {{ 32 << 10,  8, kUnchecked,   128, false, false}, {kNever,        kGreedy, 13, 7, 6, 4,  0,   0},
   kLongColumns, kFastDecoding, kNearNoise, true,  kUsual, false},
  {{ 32 << 10,  1, kChecked,     128, false, false}, {kWhereHalving, kGreedy, 13, 7, 6, 4,  0,   0},
   kQuick,       kFastDecoding, kNearNoise, true,  kUsual, false},
  {{ 32 << 10,  1, kWhereAsGood, 512, false, false}, {kWhereHalving, kGreedy, 15, 7, 4, 6,  0,   0},
   kQuick,       kFastDecoding, kNearNoise, true,  kUsual, false},
  {{ 16 << 10,  1, kUnchecked,   512, false, false}, {kWhereTheyPay, kGreedy, 16, 6, 3, 6,  0,   0},
   kQuick,       kFastDecoding, kNearNoise, false, kUsual, false},
  {{  8 << 10,  1, kUnchecked,   512, true,  false}, {kByMeasure,    kLazy,   17, 5, 1, 8,  8,  64},
   kWide,        kFairDecoding, kNoise,     false, kUsual, false},
  {{  2 << 10,  1, kUnchecked,   512, true,  false}, {kByMeasure,    kPriced, 18, 0, 0, 0,  6,  48},
   kEverywhere,  kFairDecoding, kNoise,     false, kFull,  false},
  {{  1 << 10,  1, kUnchecked,   512, true,  true},  {kByMeasure,    kPriced, 18, 0, 0, 0, 24, 128},
   kEverywhere,  kAnyDecoding,  kNone,      false, kFull,  true},
}};
// clang-format on

static_assert(kLevels[kFirstCarefulLevel - kMinLevel].searches_widely() &&
              kLevels[kFirstCarefulLevel - kMinLevel].repeats.search == kLazy);

}  // namespace

const Level& level_of(int number) { return kLevels[number - kMinLevel]; }

}  // namespace hufflane::engine
