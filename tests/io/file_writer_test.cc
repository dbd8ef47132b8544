#include "io/files/file_writer.h"

#include <gtest/gtest.h>

#include <random>

#include "tests/support/scratch_folder.h"
#include "tests/support/test_data.h"

namespace hufflane::io {
namespace {

class FileWriting : public testing::Test {
 protected:
  static constexpr size_t kMiB = size_t{1} << 20;

  void append(Bytes piece) {
    writer.append(piece);
    expected.append(piece.begin(), piece.end());
  }

  // Returns the space that the file takes.
  size_t finish() {
    writer.finish(expected.size());
    EXPECT_TRUE(folder.read("file") == expected);
    return file.status("file").st_blocks * 512;
  }

  const test::Data noise = test::random_bytes(kMiB + 1);
  const test::Data zeros = test::Data(kMiB);
  test::ScratchFolder folder;
  Descriptor file = Descriptor::open(folder.path("file"), O_WRONLY | O_CREAT);
  FileWriter writer{file, "file", false};
  std::string expected;
};

TEST_F(FileWriting, PiecesOfAnySizeArriveInOrder) {
  constexpr std::array<size_t, 8> kSizes = {0, 1, 1, 4095, 65535, 65536, 65537, 131072};
  std::mt19937 random(1);
  for (int piece = 0; piece < 200; ++piece) {
    const Bytes source = random() % 4 == 0 ? zeros : noise;
    append(source.subspan(piece, kSizes[random() % kSizes.size()]));
  }
  finish();
}

TEST_F(FileWriting, NoSpaceIsTakenAheadOfTheData) {
  for (int piece = 0; piece < 5; ++piece) append(noise);
  EXPECT_LT(file.status("file").st_blocks * 512, 6 * kMiB);
  EXPECT_LT(finish(), 6 * kMiB);
}

TEST_F(FileWriting, PiecesArriveInTheirPlacesInAnyOrder) {
  writer.write_at(2 * kMiB + 1, zeros);
  writer.write_at(kMiB, noise);
  writer.write_at(0, zeros);
  expected = std::string(kMiB, 0) + std::string(noise.begin(), noise.end()) + std::string(kMiB, 0);
  EXPECT_LT(finish(), 2 * kMiB);
}

TEST_F(FileWriting, HolesTakeNoSpace) {
  for (int piece = 0; piece < 5; ++piece) append(noise);
  for (int piece = 0; piece < 3; ++piece) append(zeros);
  append(noise);
  append(zeros);
  EXPECT_LT(finish(), 7 * kMiB);
}

}  // namespace
}  // namespace hufflane::io
