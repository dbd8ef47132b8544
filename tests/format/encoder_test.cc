// The encoder's bytes are pinned, so every processor, compiler and thread count that passes this
// test writes the same ones. After a deliberate change: tests/golden/rewrite encoder
#include <gtest/gtest.h>

#include "tests/format/golden.h"
#include "tests/harness/all_targets.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

// Every texture, at sizes that reach the single string and the narrower rows.
std::vector<Data> small_contents() {
  constexpr std::array<size_t, kTextures> kSizes = {9001, 3000, 300,  2000, 5000, 6764, 1024,
                                                    8190, 8001, 4096, 3000, 6002, 4000};
  std::vector<Data> contents = {{}, sample(Texture::kText, 60), sample(Texture::kText, 700)};
  for (size_t i = 0; i < kTextures; ++i)
    contents.push_back(sample(static_cast<Texture>(i), kSizes[i]));
  return contents;
}

// Long enough for sampling, segments, regions and the widest rows.
Data long_content() {
  Data content = sample(Texture::kText, 90000);
  append(content, sample(Texture::kSkewed, 50001, 3));
  append(content, sample(Texture::kHalfFloats, 70000));
  return content;
}

Data two_blocks() {
  Rng rng(1);
  return patchwork(kBlockSize + 30000, 70000, rng);
}

class Pins {
 public:
  void add(const char* group, const Method& method, int level, const std::vector<Data>& contents) {
    SCOPED_TRACE(std::string(group) + " " + method.name + " " + std::to_string(level));
    all_targets_.set(method.at_level(level));
    Data frames;
    for (const Data& content : contents)
      EXPECT_NO_THROW(append(frames, all_targets_.round_trip(content)));
    text_ += std::string(group) + " " + method.name + " " + std::to_string(level) + " " +
             std::to_string(frames.size()) + " " + std::to_string(reference::hash(frames, 0)) +
             "\n";
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  AllTargets all_targets_;
  std::string text_ = "contents, method, level, then size and hash of the frames\n";
};

TEST(Encoder, WritesThePinnedBytesOnEveryTargetAndTheReferenceReadsThem) {
  Pins pins;
  const std::vector<Data> small = small_contents();
  const std::vector<Data> longer = {long_content()};
  for (const Method& method : main_methods()) {
    const bool every_level = method.name == "auto";
    for (int level = 1; level <= 9; level += every_level ? 1 : 4) {
      pins.add("small", method, level, small);
      if (every_level || level == 5) pins.add("long", method, level, longer);
    }
  }
  for (const Method& method : other_methods()) pins.add("small", method, 5, small);
  pins.add("two-blocks", main_methods().front(), 5, {two_blocks()});

  if (rewriting("encoder") && !HasFailure())
    write_golden("encoder.txt", Data(pins.text().begin(), pins.text().end()));
  const Data pinned = read_golden("encoder.txt");
  EXPECT_EQ(pins.text(), std::string(pinned.begin(), pinned.end()))
      << "If the encoder's choices were meant to change, run: tests/golden/rewrite encoder";
}

}  // namespace
}  // namespace hufflane::harness
