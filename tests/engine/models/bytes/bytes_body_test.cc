// The lane kernels of every target, through the body that frames them.
#include "engine/models/bytes/bytes_body.h"

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_codes.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

using test::GuardedBuffer;

// Content under random codes. Its symbols are drawn evenly, so long codewords are common.
struct CodedContent {
  CodedContent(test::Rng& random, size_t lane_count, const std::vector<size_t>& sizes)
      : lanes(lane_count) {
    for (const size_t size : sizes) {
      const ByteLengths lengths = test::random_code(random);
      CodedSegment& segment = segments.emplace_back();
      segment.size = size;
      simd::group_by_length(lengths, segment.code);
      segment.table_size = simd::write_code_sets(segment.code, segment.table.data());
      test::Data symbols;
      for (size_t value = 0; value < 256; ++value) {
        if (lengths[value] != 0) symbols.push_back(static_cast<uint8_t>(value));
      }
      for (size_t i = 0; i < size; ++i) content.push_back(symbols[random() % symbols.size()]);
    }
    body.resize(2 * content.size() + 4096);
    body.resize(write_bytes_body(content, segments, lanes, body).value());
  }

  size_t lanes;
  test::Data content;
  std::vector<CodedSegment> segments;
  test::Data body;
};

void expect_round_trip(const CodedContent& coded, GuardedBuffer::Guard guard) {
  const GuardedBuffer content(coded.content, guard);
  test::for_each_target([&] {
    const GuardedBuffer body(coded.body.size(), guard);
    ASSERT_EQ(write_bytes_body(content.bytes(), coded.segments, coded.lanes, body.bytes()),
              coded.body.size());
    ASSERT_TRUE(std::ranges::equal(body.bytes(), coded.body));
    const GuardedBuffer restored(content.size(), guard);
    ASSERT_TRUE(read_bytes_body(body.bytes(), restored.bytes()));
    ASSERT_TRUE(std::ranges::equal(restored.bytes(), coded.content));
  });
}

TEST(BytesBody, RoundTripsInExactlyItsOwnRoom) {
  test::Rng random(1);
  for (size_t round = 0; round < 160; ++round) {
    const size_t lanes = 32 << round % 4;
    std::vector<size_t> sizes(round % 3);
    for (size_t& size : sizes) size = lanes * (1 + random() % 140);
    // A last segment that may be as short as one byte, or start inside the closing rows.
    const size_t least = sizes.empty() ? 31 * lanes + 1 : 1;
    if (!sizes.empty()) sizes[0] += 32 * lanes;
    sizes.push_back(least + random() % (40 * lanes));
    expect_round_trip({random, lanes, sizes}, round % 5 == 0 ? GuardedBuffer::Guard::kBefore
                                                             : GuardedBuffer::Guard::kAfter);
  }
}

TEST(BytesBody, RoundTripsAsASingleString) {
  test::Rng random(2);
  for (const size_t size : {1, 2, 7, 8, 9, 100, 1000, 4096}) {
    expect_round_trip({random, 0, {size}}, GuardedBuffer::Guard::kAfter);
  }
}

TEST(BytesBody, StaysInsideTooLittleRoom) {
  test::Rng random(3);
  for (const size_t lanes : {0, 32, 64, 128, 256}) {
    const CodedContent coded(random, lanes, {4000 + 40 * lanes});
    for (size_t missing = 1; missing <= coded.body.size(); missing += 1 + missing / 4) {
      const GuardedBuffer body(coded.body.size() - missing);
      test::for_each_target([&] {
        EXPECT_FALSE(write_bytes_body(coded.content, coded.segments, lanes, body.bytes()));
      });
    }
  }
}

// Returns whether the body is valid.
bool expect_targets_to_agree(Bytes damaged, size_t content_size, GuardedBuffer::Guard guard) {
  const GuardedBuffer body(damaged, guard);
  test::Data first(content_size);
  const bool valid = read_bytes_body(body.bytes(), first);
  test::for_each_target([&] {
    const GuardedBuffer content(content_size);
    ASSERT_EQ(read_bytes_body(body.bytes(), content.bytes()), valid);
    EXPECT_TRUE(!valid || std::ranges::equal(content.bytes(), first));
  });
  return valid;
}

TEST(BytesBody, TargetsAgreeOnDamage) {
  test::Rng random(4);
  int accepted = 0;
  constexpr int kRounds = 400;
  for (int round = 0; round < kRounds; ++round) {
    const size_t lanes = 32 << round % 4;
    CodedContent coded(random, lanes, {20 * lanes, 20 * lanes + 5});
    uint8_t& victim = coded.body[random() % coded.body.size()];
    victim ^= static_cast<uint8_t>(1 << random() % 8);
    const auto guard =
        round % 3 == 0 ? GuardedBuffer::Guard::kBefore : GuardedBuffer::Guard::kAfter;
    accepted += expect_targets_to_agree(coded.body, coded.content.size(), guard) ? 1 : 0;
  }
  EXPECT_GT(accepted, 0);
  EXPECT_LT(accepted, kRounds);
}

TEST(BytesBody, RejectsContentOfAnotherNumberOfRows) {
  test::Rng random(5);
  for (const size_t lanes : {32, 256}) {
    const CodedContent coded(random, lanes, {100 * lanes});
    for (const size_t rows : {31, 99, 101, 2000}) {
      EXPECT_FALSE(
          expect_targets_to_agree(coded.body, rows * lanes, GuardedBuffer::Guard::kBefore));
    }
  }
}

}  // namespace
}  // namespace hufflane::engine
