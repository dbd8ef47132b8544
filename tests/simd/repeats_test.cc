#include <gtest/gtest.h>

#include <tuple>

#include "simd/repeats/greedy_search.h"
#include "simd/repeats/slot_table.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

using FoundMatch = std::tuple<size_t, size_t, size_t>;  // start, length, offset

class MatchRecorder final : public MatchSink {
 public:
  std::vector<FoundMatch> matches;

 private:
  void take() override {
    for (size_t i = 0; i < batch.count; ++i) {
      matches.emplace_back(batch.starts[i], batch.lengths[i], batch.offsets[kRecentClasses + i]);
    }
  }
};

std::vector<FoundMatch> greedy_matches(Bytes content, test::GuardedBuffer::Guard guard) {
  constexpr int kSlotBits = 12;
  std::vector<uint32_t> slots(1 << kSlotBits);
  SlotTable::clear(slots);
  const test::GuardedBuffer block(content, guard);
  MatchRecorder recorder;
  search_greedily(block.bytes(), 0, {slots.data(), kSlotBits, 6, 3, 6}, recorder);
  recorder.flush();
  return recorder.matches;
}

// Also checks that the matches are true and in order.
size_t bytes_covered(Bytes content, const std::vector<FoundMatch>& matches) {
  size_t covered = 0;
  size_t end = 0;
  for (const auto& [start, length, offset] : matches) {
    const bool fits = start >= end && length >= kMinMatch && start + length <= content.size() &&
                      offset != 0 && offset <= start;
    EXPECT_TRUE(fits && std::memcmp(&content[start], &content[start - offset], length) == 0);
    end = start + length;
    covered += length;
  }
  return covered;
}

TEST(GreedySearch, FindsTheSameTrueMatchesOnEveryTargetUpToEitherEnd) {
  using enum test::GuardedBuffer::Guard;
  const test::Data log = test::log_lines(60000);
  for (const test::Data& source : {log, test::Data(200, 7)}) {
    for (size_t size = 1; size <= 200; ++size) {
      const Bytes content = Bytes(source).first(size == 200 ? source.size() : size);
      const std::vector<FoundMatch> matches = greedy_matches(content, kBefore);
      EXPECT_GE(bytes_covered(content, matches), size == 200 ? content.size() * 8 / 10 : 0);
      test::for_each_target([&] { EXPECT_EQ(greedy_matches(content, kAfter), matches) << size; });
    }
  }
}

TEST(MarkClasses, MarksThoseFromTheLeastOn) {
  const test::Data classes = test::random_bytes(5001);
  test::for_each_target([&] {
    for (const uint8_t least : {uint8_t{kRecentClasses}, uint8_t{kFirstFarClass}}) {
      const test::GuardedBuffer mask(mask_room(classes.size()));
      size_t marked = mark_classes(classes, least, mask.data());
      for (size_t i = 0; i < classes.size(); ++i) {
        ASSERT_EQ((mask.data()[i / 8] >> i % 8 & 1) != 0, classes[i] >= least) << i;
        marked -= classes[i] >= least ? 1 : 0;
      }
      EXPECT_EQ(marked, 0);
    }
  });
}

}  // namespace
}  // namespace hufflane::simd
