#include "tests/format/golden.h"

#include <gtest/gtest.h>

#include <sstream>

#include "tests/harness/all_targets.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

constexpr size_t kGoldenRoom = kBlockSize + 1000;

// A line of manifest.txt.
struct Entry {
  std::string name;
  std::string table;
  int status = 0;
  size_t size = 0;
  uint32_t hash = 0;

  [[nodiscard]] bool is_table() const { return name.ends_with(".hft"); }
};

std::vector<Entry> read_manifest() {
  const Data bytes = read_golden("manifest.txt");
  std::istringstream text(std::string(bytes.begin(), bytes.end()));
  std::string heading;
  std::getline(text, heading);
  std::vector<Entry> entries;
  for (Entry e; text >> e.name >> e.table >> e.status >> e.size >> e.hash;) entries.push_back(e);
  insist(text.eof() && !entries.empty(), "the manifest is readable");
  return entries;
}

std::optional<TablePair> table_named(const std::string& name) {
  return name == "-" ? std::nullopt : std::optional(TablePair(read_golden(name)));
}

// Calls check(entry, the file's bytes, AllTargets with its table) for each file of frames.
template <class Check>
void for_each_golden(const Check& check) {
  AllTargets all_targets;
  for (const Entry& entry : read_manifest()) {
    if (entry.is_table()) continue;
    SCOPED_TRACE(entry.name);
    const std::optional<TablePair> table = table_named(entry.table);
    all_targets.set({.table = table ? &*table : nullptr});
    EXPECT_NO_THROW(check(entry, read_golden(entry.name), all_targets));
  }
}

TEST(Golden, FilesAreWhatTheirRecipesMake) {
  std::vector<Golden> goldens;
  for (const auto make :
       {valid_goldens, invalid_goldens, valid_version_2_goldens, invalid_version_2_goldens,
        valid_version_3_goldens, invalid_version_3_goldens, misplaced_version_3_goldens}) {
    for (Golden& golden : make()) goldens.push_back(std::move(golden));
  }
  std::ostringstream manifest;
  manifest << "file, table to use, status, then size and hash of the content before any fault\n";
  for (const Golden& golden : goldens) {
    if (rewriting("files")) write_golden(golden.name, golden.bytes);
    EXPECT_TRUE(read_golden(golden.name) == golden.bytes) << golden.name;
    const std::optional<TablePair> table = table_named(golden.table);
    const Data content =
        reference::decode(golden.bytes, kGoldenRoom, table ? table->reference() : nullptr).content;
    manifest << golden.name << ' ' << golden.table << ' ' << golden.status << ' ' << content.size()
             << ' ' << reference::hash(content, 0) << '\n';
  }
  const std::string text = manifest.str();
  if (rewriting("files")) write_golden("manifest.txt", Data(text.begin(), text.end()));
  const Data found = read_golden("manifest.txt");
  EXPECT_EQ(std::string(found.begin(), found.end()), text);
}

TEST(Golden, FramesDecodeAsTheManifestSays) {
  for_each_golden([](const Entry& entry, const Data& data, AllTargets& all_targets) {
    for (const Guard guard : {Guard::kBefore, Guard::kAfter}) {
      all_targets.set_guard(guard);
      const reference::Result result = all_targets.decompress(data, kGoldenRoom);
      EXPECT_EQ(result.status, entry.status);
      EXPECT_EQ(result.content.size(), entry.size);
      EXPECT_EQ(reference::hash(result.content, 0), entry.hash);
    }
    all_targets.decompress_stream(data, kGoldenRoom, Rng(1), 500);
  });
}

TEST(Golden, ARangeOverEverythingAgrees) {
  for_each_golden([](const Entry& entry, const Data& data, AllTargets& all_targets) {
    const Outcome whole = all_targets.ask(
        [&](Codec& codec) { return codec.decompress_range(data, 0, entry.size + 5000); });
    ASSERT_EQ(whole.status == HFL_OK, entry.status == HFL_OK);
    if (whole.status != HFL_OK) return;
    EXPECT_EQ(reference::hash(whole.bytes, 0), entry.hash);
  });
}

TEST(Golden, ValidFilesUseEveryFeature) {
  reference::Features features;
  for_each_golden([&](const Entry& entry, const Data& data, AllTargets& all_targets) {
    if (entry.status == HFL_OK) features.merge(all_targets.judge(data, kGoldenRoom).features);
  });
  for (const char* feature : {"version 1",
                              "checksums",
                              "no checksums",
                              "several frames",
                              "padding",
                              "index",
                              "sparse index",
                              "several parts",
                              "stored",
                              "constant",
                              "single string",
                              "32 lanes",
                              "64 lanes",
                              "128 lanes",
                              "256 lanes",
                              "segments",
                              "code: complete",
                              "code: with a gap",
                              "code: 15 bits",
                              "code: quarter form 0",
                              "code: quarter form 1",
                              "code: quarter form 2",
                              "planes: width 1",
                              "planes: width 2",
                              "planes: width 4",
                              "planes: width 8",
                              "planes: plain",
                              "planes: delta",
                              "planes: sign move",
                              "planes: head",
                              "planes: tail",
                              "planes: raw",
                              "planes: listed",
                              "context: one slice",
                              "context: several slices",
                              "pairs: one slice",
                              "pairs: several slices",
                              "pairs: odd byte",
                              "shared: raw",
                              "shared: coded"}) {
    EXPECT_EQ(features.erase(feature), 1U) << feature;
  }
  for (const std::string& feature : version_2_features())
    EXPECT_EQ(features.erase(feature), 1U) << feature;
  EXPECT_EQ(features, version_3_features());
}

// Without a checksum, damage reaches the code that reads the part. Most fields lie near its front.
TEST(Golden, AllAgreeOnEachFlipAndCutAtTheFrontOfAVersion2Or3Payload) {
  static constexpr size_t kFront = 40;
  static constexpr size_t kMostContent = 1500;
  for_each_golden([](const Entry& entry, const Data& data, AllTargets& all_targets) {
    const int version = entry.name.starts_with("valid/v3-") ? 3 : 2;
    if (!entry.name.starts_with("valid/v" + std::to_string(version) + "-")) return;
    if (entry.size > kMostContent) return;
    for (const reference::Block& block : all_targets.judge(data, kGoldenRoom).blocks) {
      const auto check = [&](const Data& payload) {
        all_targets.decompress(
            frame({{block.content_size, payload}}, {.checksums = false, .version = version}),
            entry.size);
      };
      const Data payload(&data[block.payload_start], &data[block.end]);
      for (size_t place = 0; place < std::min(payload.size(), kFront); ++place) {
        SCOPED_TRACE(place);
        check(Data(payload.begin(), payload.begin() + place));
        for (int bit = 0; bit < 8; ++bit)
          check(flipped(payload, place, static_cast<uint8_t>(1 << bit)));
      }
    }
  });
}

TEST(Golden, ACutAtAnyOffsetIsTruncated) {
  for_each_golden([](const Entry& entry, const Data& data, AllTargets& all_targets) {
    // Each cut of the sparse index would decode thousands of blocks.
    if (entry.status != HFL_OK || entry.name == "valid/sparse-index.hfl") return;
    // The reference decoder knows where a cut leaves whole frames. It is too slow for long files,
    // which have one frame.
    constexpr size_t kLongFile = 200;
    const std::optional<TablePair> table = table_named(entry.table);
    Codec codec({.table = table ? &*table : nullptr});
    for (size_t size = 0; size < data.size(); ++size) {
      const Input cut = Input(data).first(size);
      if (data.size() < kLongFile) {
        const reference::Result result = all_targets.decompress(cut, kGoldenRoom);
        if (result.status == HFL_OK && entry.name.starts_with("valid/joined")) continue;
        ASSERT_EQ(result.status, HFL_ERROR_TRUNCATED) << size;
      } else {
        ASSERT_EQ(codec.decompress(cut, entry.size).status, HFL_ERROR_TRUNCATED) << size;
      }
    }
  });
}

hfl_status load_with_both(Input file) {
  const test::GuardedBuffer guarded(file);
  hfl_table* table = nullptr;
  const hfl_status status = hfl_table_load(guarded.data(), guarded.size(), &table);
  hfl_table_destroy(table);
  reference::Table plain;
  EXPECT_EQ(reference::load_table(file, plain), status);
  return status;
}

TEST(Golden, TablesLoadAsTheManifestSays) {
  for (const Entry& entry : read_manifest()) {
    if (!entry.is_table()) continue;
    const Data file = read_golden(entry.name);
    EXPECT_EQ(load_with_both(file), entry.status) << entry.name;
    for (size_t size = 0; entry.status == HFL_OK && size < file.size(); ++size) {
      EXPECT_EQ(load_with_both(Input(file).first(size)), HFL_ERROR_TRUNCATED) << size;
    }
  }
}

}  // namespace
}  // namespace hufflane::harness
