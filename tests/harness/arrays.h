// Seeded arrays in every layout that the hints can describe, and hints for them.
// tests/golden/encoder.txt depends on their bytes.
#pragma once

#include "tests/harness/codec.h"

namespace hufflane::harness {

// Every type but HFL_TYPE_AUTO, in each byte order that it has.
const std::vector<hfl_type>& all_types();
size_t width_of(hfl_type type);

constexpr hfl_type big_endian(hfl_type type) {
  return static_cast<hfl_type>(type + HFL_TYPE_BIG_ENDIAN);
}

// How an element follows from those before it, and so how many deltas suit it.
enum class Motion {
  kNone,   // not at all: like a network's weights
  kWalk,   // each channel takes small steps
  kSlope,  // each channel's steps change slowly
  kImage,  // rows resemble each other, and channels share their noise
};
inline constexpr size_t kMotions = 4;

struct ArrayLayout {
  hfl_type type = HFL_TYPE_U8;
  Motion motion = Motion::kWalk;
  size_t channels = 1;
  size_t row = 0;     // needed for an image
  size_t record = 0;  // if set, the fields choose their own types and motions
  size_t rarity = 1;  // one element in so many moves; the others repeat, or are 0 without motion
  size_t step = 0;    // the largest in a walk; 0 for one that suits the width

  // The right ones.
  [[nodiscard]] Options hints() const;
};

Data array_of(const ArrayLayout& layout, size_t size, uint64_t seed = 1);

struct NamedLayout {
  std::string name;
  ArrayLayout layout;
};

// Between them, these make the encoder use all that version 2 adds.
const std::vector<NamedLayout>& typical_layouts();

ArrayLayout random_layout(Rng& rng);
// Any that do not exclude each other, up to the largest allowed.
Options random_hints(Rng& rng);
// Drops the model and the hints that `version` excludes.
Options for_version(int version, Options options);

}  // namespace hufflane::harness
