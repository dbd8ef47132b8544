// Getting past damage: on any bytes, and on frames whose true content is known.
#include <algorithm>

#include "tests/engine/recovery/specimen.h"
#include "tests/fuzz/targets.h"
#include "tests/harness/samples.h"

namespace hufflane::fuzz {
namespace {

// Enough to search every offset of the small blocks that are made here.
constexpr engine::SalvageLimits kFuzzLimits{.effort = uint64_t{8} << 20};

void check_verdict(Input data, const test::Rescue& rescue) {
  static harness::Codec codec;
  const hfl_status status = codec.decompress(data, 2 * harness::kBlockSize).status;
  insist(status == HFL_ERROR_OUTPUT_TOO_SMALL || status == rescue.first_fault,
         "the first loss is what a decoder reports");
}

// The script chooses the frames and the damage.
void check_known_frames(Input script, bool seekable) {
  Rng frames_rng(take(script, 2));
  const test::Specimen specimen = test::random_specimen(frames_rng, 700);
  Rng damage_rng(0, script);
  const Data damaged = test::damaged_copy(specimen, damage_rng);
  const test::Rescue rescue = test::rescue_from(damaged, seekable, kFuzzLimits);
  check_verdict(damaged, rescue);
  test::check_nothing_is_wrong(specimen, damaged, rescue);
  test::check_nothing_is_missed(specimen, damaged, rescue, kFuzzLimits.reach);
}

}  // namespace

// The first byte: 1 for a script in place of raw data, 2 for a file, and the size of a read.
void fuzz_recovery(Input input) {
  const size_t switches = take(input, 1);
  const bool seekable = (switches & 2) != 0;
  if ((switches & 1) != 0) return check_known_frames(input, seekable);
  const size_t most_read = switches < 128 ? SIZE_MAX : switches / 4 - 31;
  check_verdict(input, test::rescue_from(input, seekable, kFuzzLimits, most_read));
}

Seeds recovery_seeds() {
  Seeds seeds;
  Rng rng(1);
  for (uint8_t i = 0; i < 40; ++i) {
    harness::Codec codec({.checksum = i % 5 != 0});
    const Data content = harness::sample(harness::Texture::kText, 20 * i, i);
    const Data frame = codec.compress_stream(content, Rng(i), 200, true).bytes;
    const Data once = joined({static_cast<uint8_t>(2 * i)}, frame);
    seeds.push_back(i % 3 == 0 ? joined(once, frame) : once);
    Data script = {static_cast<uint8_t>(2 * i + 1)};
    std::generate_n(std::back_inserter(script), 2 + 6 * (i % 5), [&] { return rng.byte(); });
    seeds.push_back(script);
  }
  return seeds;
}

}  // namespace hufflane::fuzz
