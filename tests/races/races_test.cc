// Every parallel path, to its end and to an error. These are meant for ThreadSanitizer
// (.ci/steps/races); in other builds they check the results alone.
#include <gtest/gtest.h>

#include <hufflane/files.hpp>
#include <thread>

#include "engine/parallel/workers.h"
#include "tests/harness/samples.h"
#include "tests/support/scratch_folder.h"

namespace hufflane::harness {
namespace {

constexpr int kThreads = 3;

// More blocks than threads. Stored and coded ones take different times, so threads overtake.
const Data& content() {
  static const Data data = [] {
    Rng rng(1);
    return patchwork(7 * kBlockSize + 1234, 300000, rng);
  }();
  return data;
}

const Data& serial_frame() {
  static const Data data = Codec().compress(content()).bytes;
  return data;
}

// In the third block and in the fourth.
Data damaged_frame() {
  Data data = serial_frame();
  Codec codec;
  for (const size_t block : {2, 3}) {
    data[codec.compress(Input(content()).first(block * kBlockSize)).bytes.size() + 10] ^= 1;
  }
  return data;
}

std::string as_text(Input bytes) { return {bytes.begin(), bytes.end()}; }

TEST(Races, APlantedOneIsReported) {
#ifndef HUFFLANE_RACES
  GTEST_SKIP() << "needs the races preset";
#endif
  const auto race = [] {
    size_t sum = 0;
    engine::Workers(2).run(2, [&](size_t job) { sum += job + 1; });
  };
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_DEATH(race(), "ThreadSanitizer: data race");
}

TEST(Races, Buffers) {
  Codec codec({.threads = kThreads});
  const Outcome whole{HFL_OK, content()};
  const size_t size = content().size();
  EXPECT_TRUE(codec.compress(content()).bytes == serial_frame());
  EXPECT_TRUE(codec.decompress(serial_frame(), size) == whole);
  EXPECT_TRUE(codec.decompress_range(serial_frame(), 100, size).bytes ==
              Data(content().begin() + 100, content().end()));

  EXPECT_EQ(codec.compress(content(), serial_frame().size() / 2).status,
            HFL_ERROR_OUTPUT_TOO_SMALL);
  EXPECT_EQ(codec.decompress(serial_frame(), size - kBlockSize).status, HFL_ERROR_OUTPUT_TOO_SMALL);
  const Data damaged = damaged_frame();
  EXPECT_EQ(codec.decompress(damaged, size).status, HFL_ERROR_CHECKSUM);
  EXPECT_EQ(codec.decompress_range(damaged, 100, size).status, HFL_ERROR_CHECKSUM);
}

// Beyond the size of the caches, a thread claims several blocks at once.
TEST(Races, ALargeBuffer) {
  Data large(30 * kBlockSize);
  for (size_t block = 0; block < 30; ++block)
    std::fill_n(&large[block * kBlockSize], kBlockSize, block);
  Codec codec({.model = HFL_MODEL_BYTES, .level = 1, .threads = kThreads});
  Data frame = codec.compress(large).bytes;
  EXPECT_TRUE(codec.decompress(frame, large.size()).bytes == large);
  // The cut is found first, but the damage comes first.
  const reference::Block fifth = reference::decode(frame, 5 * kBlockSize).blocks.at(4);
  frame[fifth.end - 1] ^= 1;
  frame.resize(fifth.end + 3);
  EXPECT_EQ(codec.decompress(frame, large.size()).status, HFL_ERROR_CHECKSUM);
}

// Any state that a model kept outside its context would show here.
TEST(Races, EveryModel) {
  const Input part = Input(content()).first(kBlockSize + 100000);
  for (const Method& method : main_methods()) {
    Options options = method.at_level(method.name == "bytes" ? 9 : 1);
    options.threads = kThreads;
    Codec codec(options);
    EXPECT_TRUE(
        std::ranges::equal(codec.decompress(codec.compress(part).bytes, part.size()).bytes, part))
        << method.name;
  }
}

TEST(Races, Streams) {
  Codec codec({.threads = kThreads});
  const size_t piece = 8 * kBlockSize;
  EXPECT_TRUE(codec.compress_stream(content(), Rng(1), piece, false).bytes == serial_frame());
  EXPECT_TRUE(codec.decompress_stream(serial_frame(), Rng(2), piece).bytes == content());
  const Outcome stopped = codec.decompress_stream(damaged_frame(), Rng(3), piece);
  EXPECT_EQ(stopped.status, HFL_ERROR_CHECKSUM);
  EXPECT_EQ(stopped.bytes.size(), 2 * kBlockSize);
}

TEST(Races, ContextsThatShareATable) {
  const TablePair table(text_table_file());
  const auto work = [&](uint64_t seed) {
    Codec codec({.table = &table});
    const Data text = sample(Texture::kText, 100, seed);
    EXPECT_TRUE(codec.decompress(codec.compress(text).bytes, text.size()).bytes == text);
  };
  std::thread other(work, 1);
  work(2);
  other.join();
}

class FileRaces : public testing::Test {
 protected:
  FileRaces() {
    options.threads = kThreads;
    options.sync = false;
    options.overwrite = true;
  }

  // The callbacks count without a lock, as their contract allows.
  hfl_status run(FileAction action, std::vector<std::string> names) {
    for (std::string& name : names) name = folder.path(name);
    options.action = action;
    size_t calls = 0;
    const hfl_status status =
        process_files(names, options,
                      {[&](const FileReport&) { ++calls; }, [&](const FileProgress&) { ++calls; }});
    EXPECT_GE(calls, names.size());
    return status;
  }

  test::ScratchFolder folder;
  FileOptions options;
};

TEST_F(FileRaces, OneFile) {
  folder.write("a", as_text(content()));
  ASSERT_EQ(run(FileAction::kCompress, {"a"}), HFL_OK);
  EXPECT_TRUE(folder.read("a.hfl") == as_text(serial_frame()));
  options.output = folder.path("back");
  ASSERT_EQ(run(FileAction::kDecompress, {"a.hfl"}), HFL_OK);
  EXPECT_TRUE(folder.read("back") == as_text(content()));
  options.range = FileRange{.start = 100};
  ASSERT_EQ(run(FileAction::kDecompress, {"a.hfl"}), HFL_OK);
  EXPECT_TRUE(folder.read("back") == as_text(Input(content()).subspan(100)));
}

TEST_F(FileRaces, OutputInOrder) {
  folder.write("a", as_text(content()));
  folder.write("a.hfl", as_text(serial_frame()));
  // Each is compared with the other as it is made.
  options.overwrite = false;
  options.recursive = true;
  EXPECT_EQ(run(FileAction::kCompress, {"a"}), HFL_OK);
  EXPECT_EQ(run(FileAction::kDecompress, {"a.hfl"}), HFL_OK);
}

TEST_F(FileRaces, PastDamage) {
  folder.write("a.hfl", as_text(damaged_frame()));
  EXPECT_EQ(run(FileAction::kTest, {"a.hfl"}), HFL_ERROR_CHECKSUM);
  EXPECT_EQ(run(FileAction::kRecover, {"a.hfl"}), HFL_ERROR_CHECKSUM);
  Data expected = content();
  std::fill_n(&expected[2 * kBlockSize], 2 * kBlockSize, 0);
  EXPECT_TRUE(folder.read("a") == as_text(expected));
}

TEST_F(FileRaces, CountingAWholeFile) {
  folder.write("a", as_text(Input(content()).first(3 * kBlockSize)));
  options.table_mode = HFL_TABLE_GLOBAL;
  EXPECT_EQ(run(FileAction::kCompress, {"a"}), HFL_OK);
  options.table_mode = HFL_TABLE_ADAPTIVE;
  options.format = FileFormat::kPack;
  EXPECT_EQ(run(FileAction::kCompress, {"a"}), HFL_OK);
}

TEST_F(FileRaces, ABatchOfLargeSmallAndDamagedFiles) {
  folder.write("tree/large.hfl", as_text(serial_frame()));
  folder.write("tree/damaged.hfl", as_text(damaged_frame()));
  const Data small = sample(Texture::kText, 3000);
  for (int i = 0; i < 12; ++i) {
    folder.write("tree/" + std::to_string(i % 3) + "/" + std::to_string(i) + ".hfl",
                 as_text(Codec().compress(small).bytes));
  }
  options.recursive = true;
  EXPECT_EQ(run(FileAction::kList, {"tree"}), HFL_OK);
  EXPECT_EQ(run(FileAction::kDecompress, {"tree"}), HFL_ERROR_CHECKSUM);
  EXPECT_TRUE(folder.read("tree/large") == as_text(content()));
  EXPECT_EQ(folder.read("tree/2/11"), as_text(small));
  EXPECT_EQ(folder.names().size(), 14U + 13U);
}

}  // namespace
}  // namespace hufflane::harness
