// The caller's buffers and context.
#include <gtest/gtest.h>

#include "tests/harness/panel.h"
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
  Panel panel;
  for (const Method& method : all_methods()) {
    panel.set(method.options);
    for (const size_t size : {0, 1, 127, 128, 16383, 16384}) {
      EXPECT_NO_THROW(panel.quick_round_trip(Input(noise).first(size)))
          << method.name << " " << size;
    }
  }
  // The longest headers.
  panel.set({.table = &text_table()});
  EXPECT_GT(panel.quick_round_trip(noise).size(), noise.size());
}

void check_room(Panel& panel, const Data& content) {
  const Outcome frame{HFL_OK, panel.quick_round_trip(content)};
  const Outcome too_small{HFL_ERROR_OUTPUT_TOO_SMALL, {}};
  const size_t size = frame.bytes.size();
  for (const size_t room : {size_t{0}, size_t{7}, size / 2, size - 1, size}) {
    const Outcome outcome = panel.ask([&](Codec& codec) { return codec.compress(content, room); });
    EXPECT_TRUE(outcome == (room == size ? frame : too_small)) << room << " of " << size;
  }
  for (const size_t room : {size_t{0}, content.size() / 2, content.size() - 1}) {
    const Outcome outcome =
        panel.ask([&](Codec& codec) { return codec.decompress(frame.bytes, room); });
    EXPECT_TRUE(outcome == too_small) << room << " of " << content.size();
  }
}

TEST(Buffers, ExactRoomSufficesAndLessIsReported) {
  Panel panel;
  for (const Method& method : main_methods()) {
    SCOPED_TRACE(method.name);
    panel.set(method.options);
    for (const Texture texture : {Texture::kText, Texture::kNoise, Texture::kAudio})
      check_room(panel, sample(texture, 5001));
  }
  for (const int threads : {1, 2}) {
    panel.set({.level = 1, .threads = threads});
    check_room(panel, sample(Texture::kSparse, kBlockSize + 3000));
  }
}

// A buffer that ends at the guard page starts wherever its length puts it.
TEST(Buffers, EveryAlignmentAgainstEitherGuard) {
  const Data text = sample(Texture::kText, 5100);
  const Data floats = sample(Texture::kFloats, 5100);
  Panel panel;
  for (const Method& method : main_methods()) {
    panel.set(method.options);
    const Data& source = method.options.model == HFL_MODEL_PLANES ? floats : text;
    for (size_t size = 5000; size < 5064; ++size) {
      SCOPED_TRACE(method.name + " " + std::to_string(size));
      panel.set_guard(Guard::kAfter);
      const Data frame = panel.quick_round_trip(Input(source).first(size));
      if (size % 16 != 0) continue;
      panel.set_guard(Guard::kBefore);
      ASSERT_TRUE(panel.quick_round_trip(Input(source).first(size)) == frame)
          << "the address changes the bytes";
    }
  }
}

TEST(Context, WorksAsNewAfterAnyError) {
  const Data content = sample(Texture::kAudio, 9000);
  Dice dice(1);
  Panel panel;
  for (const Method& method : main_methods()) {
    SCOPED_TRACE(method.name);
    Options options = method.options;
    options.checksum = false;
    panel.set(options);
    const Data frame = Codec(options).compress(content).bytes;
    const auto expect_recovery = [&](const auto& fail) {
      ASSERT_NE(panel.ask(fail).status, HFL_OK);
      EXPECT_TRUE(panel.quick_round_trip(content) == frame);
    };
    const Input cut = Input(frame).first(frame.size() / 2);
    expect_recovery([&](Codec& codec) { return codec.compress(content, frame.size() / 2); });
    expect_recovery([&](Codec& codec) { return codec.decompress(frame, content.size() - 1); });
    expect_recovery([&](Codec& codec) { return codec.decompress(cut, content.size()); });
    expect_recovery([&](Codec& codec) { return codec.decompress(content, content.size()); });
    expect_recovery([&](Codec& codec) { return codec.decompress_stream(cut, Dice(1), 1000); });
    expect_recovery(
        [&](Codec& codec) { return codec.decompress_range(frame, content.size() + 1, 1); });

    // Faults that show only halfway through a kernel.
    size_t failures = 0;
    for (int round = 0; round < 8; ++round) {
      Data damaged = frame;
      std::fill_n(&damaged[dice.from(12, frame.size() - 30)], 16, round);
      damaged[frame.size() - 7 - round] ^= 0x55;
      failures += panel.decompress(damaged, content.size()).status != HFL_OK ? 1 : 0;
      EXPECT_TRUE(panel.quick_round_trip(content) == frame);
    }
    EXPECT_GT(failures, 0U);
  }
}

}  // namespace
}  // namespace hufflane::harness
