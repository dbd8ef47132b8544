// The caller's buffers and context.
#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"
#include "tests/harness/arrays.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

std::vector<Method> all_methods() {
  std::vector<Method> methods = main_methods();
  methods.insert(methods.end(), other_methods().begin(), other_methods().end());
  return methods;
}

TEST(Buffers, TheBoundSufficesForNoise) {
  const Data noise = sample(Texture::kNoise, kBlockSize + 1);
  AllTargets all_targets;
  for (const Method& method : all_methods()) {
    all_targets.set(method.options);
    for (const size_t size : {0, 1, 127, 128, 16383, 16384}) {
      EXPECT_NO_THROW(all_targets.quick_round_trip(Input(noise).first(size)))
          << method.name << " " << size;
    }
  }
  Rng rng(1);
  for (int round = 0; round < 100; ++round) {
    Options options = random_hints(rng);
    options.model = HFL_MODEL_PLANES;
    all_targets.set(options);
    EXPECT_NO_THROW(all_targets.quick_round_trip(Input(noise).first(rng.size_up_to(5000))))
        << round;
  }
  // The longest headers.
  all_targets.set({.table = &text_table()});
  EXPECT_GT(all_targets.quick_round_trip(noise).size(), noise.size());
}

void check_room(AllTargets& all_targets, const Data& content) {
  const Outcome frame{HFL_OK, all_targets.quick_round_trip(content)};
  const Outcome too_small{HFL_ERROR_OUTPUT_TOO_SMALL, {}};
  const size_t size = frame.bytes.size();
  for (const size_t room : {size_t{0}, size_t{7}, size / 2, size - 1, size}) {
    const Outcome outcome =
        all_targets.ask([&](Codec& codec) { return codec.compress(content, room); });
    EXPECT_TRUE(outcome == (room == size ? frame : too_small)) << room << " of " << size;
  }
  for (const size_t room : {size_t{0}, content.size() / 2, content.size() - 1}) {
    const Outcome outcome =
        all_targets.ask([&](Codec& codec) { return codec.decompress(frame.bytes, room); });
    EXPECT_TRUE(outcome == too_small) << room << " of " << content.size();
  }
}

TEST(Buffers, ExactRoomSufficesAndLessIsReported) {
  AllTargets all_targets;
  for (const Method& method : main_methods()) {
    SCOPED_TRACE(method.name);
    all_targets.set(method.options);
    for (const Texture texture : {Texture::kText, Texture::kNoise, Texture::kAudio})
      check_room(all_targets, sample(texture, 5001));
  }
  for (const int threads : {1, 2}) {
    all_targets.set({.level = 1, .threads = threads});
    check_room(all_targets, sample(Texture::kSparse, kBlockSize + 3000));
  }
}

TEST(Buffers, SoItIsWithArrays) {
  AllTargets all_targets;
  for (const auto& [name, layout] : typical_layouts()) {
    SCOPED_TRACE(name);
    all_targets.set(layout.hints());
    for (const size_t size : {700, 20001}) check_room(all_targets, array_of(layout, size));
  }
}

// A buffer that ends at the guard page starts wherever its length puts it.
TEST(Buffers, EveryAlignmentAgainstEitherGuard) {
  const Data text = sample(Texture::kText, 5100);
  const Data floats = sample(Texture::kFloats, 5100);
  AllTargets all_targets;
  for (const Method& method : main_methods()) {
    all_targets.set(method.options);
    const Data& source = method.options.model == HFL_MODEL_PLANES ? floats : text;
    for (size_t size = 5000; size < 5064; ++size) {
      SCOPED_TRACE(method.name + " " + std::to_string(size));
      all_targets.set_guard(Guard::kAfter);
      const Data frame = all_targets.quick_round_trip(Input(source).first(size));
      if (size % 16 != 0) continue;
      all_targets.set_guard(Guard::kBefore);
      ASSERT_TRUE(all_targets.quick_round_trip(Input(source).first(size)) == frame)
          << "the address changes the bytes";
    }
  }
}

TEST(Context, WorksAsNewAfterAnyError) {
  const Data content = sample(Texture::kAudio, 9000);
  Rng rng(1);
  AllTargets all_targets;
  for (const Method& method : main_methods()) {
    SCOPED_TRACE(method.name);
    Options options = method.options;
    options.checksum = false;
    all_targets.set(options);
    const Data frame = Codec(options).compress(content).bytes;
    const auto expect_recovery = [&](const auto& fail) {
      ASSERT_NE(all_targets.ask(fail).status, HFL_OK);
      EXPECT_TRUE(all_targets.quick_round_trip(content) == frame);
    };
    const Input cut = Input(frame).first(frame.size() / 2);
    expect_recovery([&](Codec& codec) { return codec.compress(content, frame.size() / 2); });
    expect_recovery([&](Codec& codec) { return codec.decompress(frame, content.size() - 1); });
    expect_recovery([&](Codec& codec) { return codec.decompress(cut, content.size()); });
    expect_recovery([&](Codec& codec) { return codec.decompress(content, content.size()); });
    expect_recovery([&](Codec& codec) { return codec.decompress_stream(cut, Rng(1), 1000); });
    expect_recovery(
        [&](Codec& codec) { return codec.decompress_range(frame, content.size() + 1, 1); });

    // Faults that show only halfway through a kernel.
    size_t failures = 0;
    for (int round = 0; round < 8; ++round) {
      Data damaged = frame;
      std::fill_n(&damaged[rng.from(12, frame.size() - 30)], 16, round);
      damaged[frame.size() - 7 - round] ^= 0x55;
      failures += all_targets.decompress(damaged, content.size()).status != HFL_OK ? 1 : 0;
      EXPECT_TRUE(all_targets.quick_round_trip(content) == frame);
    }
    EXPECT_GT(failures, 0U);
  }
}

}  // namespace
}  // namespace hufflane::harness
