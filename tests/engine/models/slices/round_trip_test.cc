#include <algorithm>
#include <utility>

#include "engine/models/slices/directory.h"
#include "tests/engine/models/slices/guarded_models.h"
#include "tests/support/rng.h"

namespace hufflane::test {
namespace {

constexpr size_t kLargestPart = size_t{512} << 10;

// Pairs (0, k) with Lucas numbers for counts, in random order: the longest codewords there are.
Data deepest_tree() {
  Data symbols = {101, 102, 103};
  size_t count = 3;
  size_t previous = 1;
  for (uint8_t symbol = 1; symbols.size() + count <= kLargestPart / 2; ++symbol) {
    symbols.insert(symbols.end(), count, symbol);
    count += std::exchange(previous, count);
  }
  Rng(1).shuffle(symbols);
  Data content;
  for (const uint8_t symbol : symbols) content.insert(content.end(), {0, symbol});
  return content;
}

// Almost all zeros, so that the codewords are short on average but long in the burst.
Data burst_in_silence() {
  Data content(100000);
  std::ranges::copy(random_bytes(3000), content.begin() + 97000);
  return content;
}

Data every_pair() {
  Data content(size_t{2} << 16);
  for (size_t i = 0; i < content.size(); i += 2) store_le(&content[i], i / 2, 2);
  return content;
}

template <class Model>
class SlicedModel : public testing::Test {
 protected:
  Model model_;
};
using SlicedModels = testing::Types<Context, Pairs>;
TYPED_TEST_SUITE(SlicedModel, SlicedModels, );

TYPED_TEST(SlicedModel, RoundTripsEverySmallLength) {
  for (const size_t first : {1, 1900}) {
    for (size_t size = first; size < first + 300; ++size) {
      for (const Data& content : {text_bytes(size, size), random_bytes(size), Data(size, 0xFF)}) {
        ASSERT_EQ(this->model_.decode(this->model_.encode(content), size), content) << size;
      }
    }
  }
}

// The fullest steps there are, ending at every distance from the end of the buffer.
TYPED_TEST(SlicedModel, RunsStayInsideTheContentOnEveryTarget) {
  for (const size_t first : {180, 16384}) {
    for (size_t size = first; size < first + 640; size += first < 1000 ? 1 : 31) {
      Data content(size, 'a');
      content[size / 2] = 'b';
      ASSERT_EQ(this->model_.decode_everywhere(this->model_.encode(content), size), content);
    }
  }
}

TYPED_TEST(SlicedModel, EveryTargetAndHistoryGivesTheSameBody) {
  for (const Data& content :
       {text_bytes(kLargestPart), random_bytes(kLargestPart - 1), skewed_bytes(70001, 256),
        skewed_bytes(40000, 3), deepest_tree(), burst_in_silence(), every_pair(),
        Data(kLargestPart, 7), text_bytes(33)}) {
    SCOPED_TRACE(content.size());
    const Data body = TypeParam().encode(content);
    for_each_target([&] {
      EXPECT_TRUE(this->model_.encode_within(content, body.size(), engine::kDefaultLevel,
                                             Guard::kBefore) == body);
    });
    EXPECT_TRUE(this->model_.decode_everywhere(body, content.size()) == content);
  }
}

TYPED_TEST(SlicedModel, EveryLevelRoundTripsAndHigherOnesAreNoLarger) {
  for (const Data& content : {text_bytes(30000), skewed_bytes(30000, 200), random_bytes(900)}) {
    const size_t usual_size = this->model_.encode(content).size();
    for (int level = engine::kMinLevel; level <= engine::kMaxLevel; ++level) {
      const Data body = this->model_.encode(content, level);
      EXPECT_TRUE(this->model_.decode(body, content.size()) == content);
      EXPECT_TRUE(level < engine::kDefaultLevel || body.size() <= usual_size) << level;
    }
  }
}

TYPED_TEST(SlicedModel, GivesUpExactlyWhenTheBodyDoesNotFit) {
  for (const Data& content : {Data{9}, Data{1, 2, 3}, text_bytes(300), Data(5000, 1),
                              skewed_bytes(40000, 2), random_bytes(20001)}) {
    const Data body = this->model_.encode(content);
    for (size_t room = 0; room < body.size() + 10; ++room) {
      if (room == 40) room = std::max(room, body.size() - 10);
      const auto expected = room >= body.size() ? std::optional(body) : std::nullopt;
      ASSERT_TRUE(this->model_.encode_within(content, room) == expected) << room;
    }
  }
}

TYPED_TEST(SlicedModel, RejectsEveryCutAndAnAddedByte) {
  for (const Data& content : {text_bytes(101), text_bytes(3000), Data(9000, 5)}) {
    Data body = this->model_.encode(content);
    body.push_back(0);
    EXPECT_FALSE(this->model_.decode(body, content.size()));
    for (body.pop_back(); !body.empty();) {
      body.pop_back();
      ASSERT_FALSE(this->model_.decode(body, content.size())) << body.size();
    }
  }
}

TYPED_TEST(SlicedModel, TargetsAgreeOnDamagedBodies) {
  Rng random(5);
  size_t accepted = 0;
  size_t rejected = 0;
  for (const Data& content : {text_bytes(60), text_bytes(9001), skewed_bytes(20000, 256)}) {
    const Data body = this->model_.encode(content);
    for (size_t round = 0; round < 300; ++round) {
      Data damaged = body;
      const size_t reach = round % 2 == 0 ? body.size() : std::min<size_t>(body.size(), 100);
      const size_t place = random() % reach;
      damaged[place] ^= static_cast<uint8_t>(1 << random() % 8);
      const size_t size = round % 7 == 0 ? 1 + random() % (2 * content.size()) : content.size();
      ++(this->model_.decode_everywhere(damaged, size) ? accepted : rejected);
    }
    EXPECT_TRUE(this->model_.decode(body, content.size()) == content);
  }
  EXPECT_GT(accepted, 0U);
  EXPECT_GT(rejected, accepted);
}

// Each context has its own order of frequencies, which fall steeply: many codes, all of them deep.
TEST(ContextCodes, ManyDeepCodesRoundTrip) {
  Rng random(3);
  Data content(kLargestPart);
  for (size_t i = 1; i < content.size(); ++i) {
    const auto draw = static_cast<uint32_t>(random());
    const size_t rank = std::countr_zero(draw >> 3) * 8 + draw % 8;
    content[i] = static_cast<uint8_t>(content[i - 1] % 64 * 37 + 11 + rank * 5);
  }
  Context model;
  const Data body = model.encode(content, engine::kMaxLevel);
  EXPECT_LT(body.size(), content.size() * 66 / 100);  // the entropy is 5 bits a byte
  EXPECT_TRUE(model.decode_everywhere(body, content.size()) == content);
}

TEST(ContextSize, IsTheConditionalEntropyOfAMarkovChain) {
  // Each of 24 bytes has 4 equally likely successors: 2 bits a byte, where one code needs 4.6.
  Data content = random_bytes(200000);
  for (size_t i = 1; i < content.size(); ++i) {
    content[i] = static_cast<uint8_t>((content[i - 1] * 5 + content[i] % 4) % 24);
  }
  EXPECT_LT(Context().encode(content).size(), content.size() / 4 + 200);
}

TEST(ContextSize, SpendsNoBitsOnCertainBytes) {
  Data content(100000);
  for (size_t i = 0; i < content.size(); ++i) content[i] = static_cast<uint8_t>('a' + i % 26);
  EXPECT_LT(Context().encode(content).size(), 150U);
}

TEST(ContextSize, SharesOneCodeAmongLikeContexts) {
  Data content = random_bytes(50000);
  for (uint8_t& byte : content) byte %= 64;
  EXPECT_LT(Context().encode(content).size(), content.size() * 6 / 8 + 80);
}

TEST(PairsSize, GoesBelowOneBitAByte) {
  Data content(100000);
  for (size_t i = 0; i < content.size(); i += 100) content[i] = 1;
  EXPECT_LT(Pairs().encode(content).size(), content.size() / 16 + 80);
}

TEST(PairsSize, StoresAFullAlphabetInAFewBytes) {
  const Data content = every_pair();
  const Data body = Pairs().encode(content);
  EXPECT_LT(body.size() - engine::directory_size(body[0]), content.size() + 16);
}

}  // namespace
}  // namespace hufflane::test
