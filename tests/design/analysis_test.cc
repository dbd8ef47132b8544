#include <gtest/gtest.h>
#include <hufflane/design/analysis.hpp>
#include <hufflane/design/code.hpp>

#include <algorithm>
#include <cmath>
#include <utility>

#include "design/analysis/reference_coders.h"
#include "tests/support/test_data.h"

namespace hufflane::design {
namespace {

using test::Data;

Analysis analyze(Bytes data, size_t threads = 1, size_t piece = SIZE_MAX) {
  Analyzer analyzer(threads);
  for (; data.size() > piece; data = data.subspan(piece)) analyzer.add(data.first(piece));
  analyzer.add(data);
  return analyzer.finish();
}

size_t compressed_size(const Data& data, const ModelSize& choice, const Layout& hints = {}) {
  const std::unique_ptr<hfl_context, void (*)(hfl_context*)> context(hfl_create(), hfl_destroy);
  EXPECT_EQ(hfl_set(context.get(), HFL_MODEL, choice.model), HFL_OK);
  EXPECT_EQ(hfl_set(context.get(), HFL_LEVEL, choice.level), HFL_OK);
  EXPECT_EQ(hfl_set(context.get(), HFL_TYPE, hints.type), HFL_OK);
  EXPECT_EQ(hfl_set(context.get(), HFL_CHANNELS, hints.channels), HFL_OK);
  EXPECT_EQ(hfl_set(context.get(), HFL_ROW, hints.row), HFL_OK);
  EXPECT_EQ(hfl_set(context.get(), HFL_RECORD, hints.record), HFL_OK);
  Data out(hfl_compress_bound(data.size()));
  size_t size = 0;
  EXPECT_EQ(hfl_compress(context.get(), data.data(), data.size(), out.data(), out.size(), &size),
            HFL_OK);
  return size;
}

TEST(Analysis, EntropiesOfAWorkedExample) {
  // Neighbours: aa ab ba aa ab bb. Pairs: aa ba ab, and a b left over.
  const Analysis analysis = analyze(Data{'a', 'a', 'b', 'a', 'a', 'b', 'b'});
  EXPECT_EQ(analysis.counts['a'], 4U);
  EXPECT_EQ(analysis.counts['b'], 3U);
  EXPECT_DOUBLE_EQ(analysis.entropy, (4 * std::log2(7. / 4) + 3 * std::log2(7. / 3)) / 7);
  EXPECT_DOUBLE_EQ(analysis.conditional_entropy, 1);
  EXPECT_DOUBLE_EQ(analysis.pair_entropy, std::log2(3) / 2);
}

TEST(Analysis, TinyInputsHaveNoEntropyAndTheCodecsSizes) {
  Analyzer analyzer;
  for (const Data& data : {Data{7}, Data{}, Data(100, 9)}) {
    analyzer.add(data);
    const Analysis analysis = analyzer.finish();
    EXPECT_EQ(analysis.size, data.size());
    EXPECT_EQ(analysis.entropy + analysis.conditional_entropy + analysis.pair_entropy, 0);
    for (const ModelSize& choice : analysis.models) {
      EXPECT_EQ(choice.size, compressed_size(data, choice));
    }
  }
}

TEST(Analysis, SizesAreTheCodecsOwnAndAdviceFollowsThem) {
  const Data text = test::text_bytes(600'000);
  const Analysis analysis = analyze(text, 2);
  ASSERT_EQ(analysis.models.size(), 6U);
  for (const ModelSize& choice : analysis.models) {
    EXPECT_EQ(choice.size, compressed_size(text, choice)) << choice.model;
    EXPECT_LE(analysis.advice.size, choice.size + choice.size / 100);
  }
  EXPECT_EQ(analysis.verified_size, text.size());
  const ModelSize plain = analyze(test::random_bytes(50'000)).advice;
  EXPECT_EQ(plain.model, HFL_MODEL_AUTO);
  EXPECT_EQ(plain.level, 5);
}

TEST(Analysis, HintsAreAdvisedWhereTheyMatchTheSlowLevels) {
  // More channels than the default level looks for, each a walk of its own. Two blocks.
  constexpr size_t kChannels = 384;
  const Data noise = test::random_bytes(280'000);
  std::array<int, kChannels> values{};
  Data data;
  for (size_t i = 0; i < noise.size(); ++i) {
    const int value = values[i % kChannels] += i < kChannels ? 100 * noise[i] : noise[i] % 17 - 8;
    data.insert(data.end(), {static_cast<uint8_t>(value), static_cast<uint8_t>(value >> 8)});
  }
  Analyzer analyzer;
  analyzer.add(data);
  Layout layout;
  std::vector<Candidate> candidates;
  const Analysis analysis = analyzer.finish(layout, candidates);
  ASSERT_EQ(std::ranges::count_if(candidates, &Candidate::advised), 1);
  const Candidate& advice = *std::ranges::find_if(candidates, &Candidate::advised);
  EXPECT_LE(advice.level, 6);
  // Detection may settle on a multiple of the row.
  EXPECT_GE(advice.hints.row, kChannels);
  EXPECT_EQ(advice.hints.row, layout.row);
  EXPECT_EQ(advice.size, compressed_size(data, {advice.model, advice.level}, advice.hints));
  EXPECT_LE(100 * advice.size, 103 * analysis.models.back().size);
}

TEST(Analysis, PiecesAndThreadsChangeNothing) {
  // Past one thread's batch. Each byte fixes the next, so a pair miscounted at a seam would show.
  Data data((size_t{4} << 20) + 3);
  for (size_t i = 0; i < data.size(); ++i) data[i] = static_cast<uint8_t>(i % 3);
  const Analysis one = analyze(data, 1, 99'991);
  const Analysis two = analyze(data, 2);
  EXPECT_EQ(one.conditional_entropy, 0);
  EXPECT_EQ(one.counts[0] + one.counts[1] + one.counts[2], data.size());
  EXPECT_EQ(one.counts, two.counts);
  EXPECT_EQ(one.pair_entropy, two.pair_entropy);
  EXPECT_EQ(one.adaptive_huffman_size, two.adaptive_huffman_size);
  EXPECT_EQ(one.arithmetic_size, two.arithmetic_size);
  EXPECT_TRUE(std::ranges::equal(one.models, two.models, {}, &ModelSize::size, &ModelSize::size));
}

TEST(ReferenceCoders, RoundTrip) {
  std::vector<Data> inputs = {
      {}, {0}, Data(5000, 255), test::random_bytes(20'000), test::text_bytes(20'000)};
  // Fibonacci's counts make the deepest tree.
  Data& deep = inputs.emplace_back();
  for (size_t count = 1, next = 2; count < 20'000; count = std::exchange(next, count + next)) {
    deep.insert(deep.end(), count, static_cast<uint8_t>(count));
  }
  deep.push_back(1);
  for (size_t size = 1; size < 300; ++size) inputs.push_back(test::skewed_bytes(size, 9, size));
  for (const Data& data : inputs) {
    ASSERT_EQ(adaptive_huffman_decode(adaptive_huffman_encode(data), data.size()), data);
    ASSERT_EQ(arithmetic_decode(arithmetic_encode(data), data.size()), data);
  }
}

TEST(ReferenceCoders, ComeCloseToTheStaticCodeAndToTheEntropy) {
  const Data data = test::skewed_bytes(200'000);
  std::vector<double> counts(256);
  for (const uint8_t byte : data) ++counts[byte];
  const Measures ideal = measure(build_code(counts), counts);
  const auto bits_each = [&](const Data& coded) {
    return 8 * static_cast<double>(coded.size()) / static_cast<double>(data.size());
  };
  EXPECT_NEAR(bits_each(adaptive_huffman_encode(data)), ideal.average_length, 0.01);
  EXPECT_NEAR(bits_each(arithmetic_encode(data)), ideal.entropy, 0.01);
}

}  // namespace
}  // namespace hufflane::design
