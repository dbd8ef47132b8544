// The encoder's bytes are pinned, so every processor, compiler and thread count that passes this
// test writes the same ones. After a deliberate change: tests/golden/rewrite encoder
#include <gtest/gtest.h>

#include "tests/format/golden.h"
#include "tests/harness/all_targets.h"
#include "tests/harness/arrays.h"
#include "tests/harness/columns.h"
#include "tests/harness/repetitive.h"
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

std::vector<Data> repetitive_contents() {
  return {repetitive(Repetition::kLog, 900),     repetitive(Repetition::kLog, 20000),
          repetitive(Repetition::kRuns, 5000),   repetitive(Repetition::kPeriods, 5000),
          repetitive(Repetition::kEdited, 9000), repetitive(Repetition::kTwoLetters, 2000)};
}

class Pins {
 public:
  // Returns the features of the frames.
  reference::Features add(const std::string& group, const Method& method, int level,
                          const std::vector<Data>& contents) {
    SCOPED_TRACE(group + " " + method.name + " " + std::to_string(level));
    all_targets_.set(method.at_level(level));
    Data frames;
    reference::Features features;
    for (const Data& content : contents)
      EXPECT_NO_THROW(append(frames, all_targets_.round_trip(content, &features)));
    EXPECT_TRUE(features.contains("version " + std::to_string(method.options.version)));
    text_ += group + " " + method.name + " " + std::to_string(level) + " " +
             std::to_string(frames.size()) + " " + std::to_string(reference::hash(frames, 0)) +
             "\n";
    return features;
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  AllTargets all_targets_;
  std::string text_ = "contents, method, level, then size and hash of the frames\n";
};

Method in_version(int version, Method method) {
  method.name += "-v" + std::to_string(version);
  method.options = for_version(version, method.options);
  return method;
}

// Whatever the content would gain by a newer part, the reference decoder refuses one in these.
void add_older_version(Pins& pins, int version) {
  const std::vector<Data> small = small_contents();
  const Method automatic = in_version(version, main_methods().front());
  for (const Method& method : main_methods()) {
    if (method.options.model != HFL_MODEL_REPEATS)
      pins.add("small", in_version(version, method), 5, small);
  }
  for (const int level : {1, 5, 9}) pins.add("long", automatic, level, {long_content()});
  for (const int level : {5, 9}) pins.add("repetitive", automatic, level, repetitive_contents());
}

// Each level has a search of its own.
void add_repeats(Pins& pins) {
  const std::vector<Data> contents = repetitive_contents();
  const std::vector<Data> far = {repetitive(Repetition::kFarCopies, 75000)};
  const Method asked{"repeats", {.model = HFL_MODEL_REPEATS}};
  for (int level = 1; level <= 9; ++level) {
    SCOPED_TRACE(level);
    EXPECT_EQ(pins.add("repetitive", main_methods().front(), level, contents).contains("repeats"),
              level >= 4);
    EXPECT_TRUE(pins.add("repetitive", asked, level, contents).contains("repeats: recent offset"));
    EXPECT_TRUE(pins.add("far-copies", asked, level, far).contains("repeats: far offset"));
  }
}

void add_arrays(Pins& pins) {
  for (const auto& [name, layout] : typical_layouts()) {
    const std::vector<Data> contents = {array_of(layout, 1001), array_of(layout, 40003)};
    const Method hinted{"hinted", layout.hints()};
    for (const int level : {1, 5, 9}) {
      pins.add(name, main_methods().front(), level, contents);
      pins.add(name, hinted, level, contents);
    }
    for (const int version : {1, 2}) pins.add(name, in_version(version, hinted), 5, contents);
  }
  for (const hfl_type type : all_types()) {
    const std::vector<Data> contents = {array_of({type, Motion::kNone}, 3001),
                                        array_of({type, Motion::kWalk, 2}, 9001)};
    pins.add("typed", {"type-" + std::to_string(type), {.type = type}}, 5, contents);
  }
}

void add_columns(Pins& pins) {
  const Method& automatic = main_methods().front();
  reference::Features features;
  for (const auto& [name, layout] : typical_columns()) {
    const std::vector<Data> contents = {column_of(layout, 2001), column_of(layout, 16003)};
    const Method hinted{"hinted", layout.hints()};
    for (const int level : {3, 5, 7, 9}) features.merge(pins.add(name, automatic, level, contents));
    features.merge(pins.add(name, hinted, 5, contents));
    for (const int version : {1, 2}) pins.add(name, in_version(version, automatic), 5, contents);
  }
  for (const char* feature :
       {"scaled: form 0, width 8", "scaled: form 1, width 4", "scaled: form 1, width 8",
        "scaled: form 2, width 8", "scaled: exceptions", "dictionary"})
    EXPECT_TRUE(features.contains(feature)) << feature;
}

void add_wrong_hints(Pins& pins) {
  const std::vector<Data> small = small_contents();
  Rng rng(1);
  for (int i = 0; i < 6; ++i)
    pins.add("small", {"hints-" + std::to_string(i), random_hints(rng)}, 5, small);
}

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
  for (const int version : {1, 2}) add_older_version(pins, version);
  add_repeats(pins);
  add_arrays(pins);
  add_columns(pins);
  add_wrong_hints(pins);

  if (rewriting("encoder") && !HasFailure())
    write_golden("encoder.txt", Data(pins.text().begin(), pins.text().end()));
  const Data pinned = read_golden("encoder.txt");
  EXPECT_EQ(pins.text(), std::string(pinned.begin(), pinned.end()))
      << "If the encoder's choices were meant to change, run: tests/golden/rewrite encoder";
}

}  // namespace
}  // namespace hufflane::harness
