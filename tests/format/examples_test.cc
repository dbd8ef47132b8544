// The specification's examples, which tie the reference decoder to its text.
#include <gtest/gtest.h>

#include "tests/harness/assembler.h"
#include "tests/reference/parts.h"

namespace hufflane::harness {
namespace {

Data example_content(uint8_t kind, size_t size, const Data& body, int version) {
  reference::Features features;
  return reference::decode_parts(part_list({{kind, size, body}}).payload, size,
                                 {.version = version}, features);
}

void expect_only_in_version_2(uint8_t kind, const Data& body, const Data& content) {
  EXPECT_EQ(example_content(kind, content.size(), body, 2), content);
  EXPECT_THROW(example_content(kind, content.size(), body, 1), reference::Fault);
}

TEST(Examples, Frame) {
  const Data data = {0x89, 0x48, 0x46, 0x4C, 0x02, 0x12, 0x08, 0x02, 0x01, 0x61, 0x00, 0x08, 0x18};
  const reference::Result result = reference::decode(data);
  EXPECT_EQ(result.status, HFL_OK);
  EXPECT_EQ(result.content, Data(8, 'a'));
}

TEST(Examples, Sparse) {
  expect_only_in_version_2(7, {0x20, 2, 0, 0, 3, 0, 0, 0x00, 0x02, 0x02, 0x00, 0x41, 0x42},
                           {0x20, 0x41, 0x20, 0x20, 0x20, 0x20, 0x20, 0x20, 0x20, 0x42});
}

TEST(Examples, Records) {
  expect_only_in_version_2(8, {2, 0xFF, 2, 0, 0, 0x01, 0x07, 0x00, 0x01, 0x02, 0x03},
                           {0x07, 0x01, 0x07, 0x02, 0x07, 0x03, 0xFF});
}

TEST(Examples, Nibbles) {
  expect_only_in_version_2(9, {0xA3, 0x0F, 0x77, 0x01, 0x10}, {0x03, 0x1A, 0x0F, 0x10, 0x77});
}

TEST(Examples, PlanesInTheFirstForm) {
  const Data body = {0x05, 0x01, 0x03, 0xAA, 0xBB, 0x05, 0x02, 0x02, 0x00, 0x00, 0xFF};
  const Data content = {0xAA, 0x05, 0x00, 0x07, 0x00, 0x04, 0x00, 0xBB};
  for (const int version : {1, 2}) EXPECT_EQ(example_content(kPlanes, 8, body, version), content);
}

TEST(Examples, PlanesInTheSecondForm) {
  expect_only_in_version_2(
      kPlanes, {0x83, 0x12, 0x03, 1, 0, 0, 2, 0, 0, 2, 0, 0, 0x00, 0x09, 0x00, 0x01, 0x02, 0x00},
      {0x01, 0x00, 0x01, 0x00, 0x01, 0x00, 0x00, 0xFF});
}

}  // namespace
}  // namespace hufflane::harness
