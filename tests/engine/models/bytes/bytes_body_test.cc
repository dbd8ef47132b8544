// The lane kernels of every target, through the body that frames them.
#include "engine/models/bytes/bytes_body.h"

#include <algorithm>
#include <numeric>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_codes.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

using test::GuardedBuffer;

// A random code, by chance in one of the forms that have lookups of their own: monotone, or with
// its symbols in a few rows of 16 byte values.
ByteLengths code_of_any_form(test::Rng& random) {
  const ByteLengths scattered = test::random_code(random);
  test::Data lengths(scattered.begin(), scattered.end());
  std::erase(lengths, 0);
  ByteLengths code{};
  if (random.one_in(3)) {
    std::ranges::sort(lengths);
    std::ranges::copy(lengths, &code[random.from(0, 256 - lengths.size())]);
    return code;
  }
  if (random.one_in(2)) return scattered;
  std::vector<size_t> rows(random.from(divide_up(lengths.size(), 16), 16));
  std::iota(rows.begin(), rows.end(), 0);
  random.shuffle(rows);
  for (size_t i = 0; i < lengths.size(); ++i) code[16 * rows[i / 16] + i % 16] = lengths[i];
  return code;
}

// Content under random codes. Its symbols are drawn evenly, so long codewords are common.
struct CodedContent {
  CodedContent(test::Rng& random, size_t lane_count, const std::vector<size_t>& sizes)
      : lanes(lane_count) {
    for (const size_t size : sizes) {
      const ByteLengths lengths = code_of_any_form(random);
      CodedSegment& segment = segments.emplace_back();
      segment.size = size;
      simd::group_by_length(lengths, segment.code);
      segment.table_size = simd::write_code_sets(segment.code, segment.table.data());
      test::Data symbols;
      for (size_t value = 0; value < 256; ++value) {
        if (lengths[value] != 0) symbols.push_back(static_cast<uint8_t>(value));
      }
      // Some content lacks the high ranks, which lets the decoder take a smaller table.
      std::ranges::stable_sort(symbols, {}, [&](uint8_t symbol) { return lengths[symbol]; });
      if (random.one_in(3)) symbols.resize(random.from(1, symbols.size()));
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
  for (size_t round = 0; round < 400; ++round) {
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

TEST(BytesBody, ReadsTheGapOfAMonotoneCodeAsZeros) {
  constexpr uint8_t kFirst = 5;
  constexpr uint8_t kLast = kFirst + 127;
  ByteLengths lengths{};
  std::fill(&lengths[kFirst], &lengths[kLast + 1], 7);
  test::Data content(20'000, kFirst + 1);
  content[9'000] = kLast;
  CodedSegment segment{};
  segment.size = content.size();
  simd::group_by_length(lengths, segment.code);
  // The stored table lacks the last symbol, whose codeword thus lies in the gap.
  lengths[kLast] = 0;
  simd::CodeSets with_gap;
  simd::group_by_length(lengths, with_gap);
  segment.table_size = simd::write_code_sets(with_gap, segment.table.data());
  test::Data body(content.size());
  body.resize(write_bytes_body(content, {&segment, 1}, 64, body).value());
  content[9'000] = 0;
  test::for_each_target([&] {
    test::Data restored(content.size());
    ASSERT_TRUE(read_bytes_body(body, restored));
    EXPECT_TRUE(restored == content);
  });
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
