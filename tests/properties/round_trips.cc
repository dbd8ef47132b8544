#include "tests/properties/round_trips.h"

#include <algorithm>

namespace hufflane::harness {

std::string describe(const Options& options, size_t size) {
  return (testing::Message() << size << " bytes, model " << options.model << ", type "
                             << options.type << ", channels " << options.channels << ", row "
                             << options.row << ", record " << options.record << ", level "
                             << options.level << ", version " << options.version)
      .GetString();
}

size_t RoundTrips::round_trip(const Options& options, Input content) {
  SCOPED_TRACE(describe(options, content.size()));
  all_targets_.set(options);
  all_targets_.set_guard(rng_.one_in(4) ? Guard::kBefore : Guard::kAfter);
  Data frame;
  EXPECT_NO_THROW(frame = all_targets_.quick_round_trip(content));
  if (content.size() > 100000) return frame.size();
  reference::Result result = reference::decode(frame);
  EXPECT_EQ(result.status, HFL_OK);
  EXPECT_TRUE(std::ranges::equal(result.content, content));
  features_.merge(result.features);
  return frame.size();
}

void RoundTrips::check_streams_and_ranges(Options options, const Data& content) {
  SCOPED_TRACE(describe(options, content.size()));
  const Outcome frame = Codec(options).compress(content);
  const Outcome whole{HFL_OK, content};
  options.threads = 2;
  Codec codec(options);
  const size_t piece = content.size() / 3 + 1;
  EXPECT_TRUE(codec.compress(content) == frame);
  EXPECT_TRUE(codec.compress_stream(content, rng_.fork(), piece, false) == frame);
  EXPECT_TRUE(codec.decompress(frame.bytes, content.size()) == whole);
  EXPECT_TRUE(codec.decompress_stream(frame.bytes, rng_.fork(), 1000) == whole);

  // Flushes make blocks that start anywhere, and none may lean on the one before.
  const Data flushed = codec.compress_stream(content, rng_.fork(), piece, true).bytes;
  EXPECT_TRUE(codec.decompress(flushed, content.size()) == whole);
  for (int round = 0; round < 4; ++round) {
    const size_t start = rng_.below(content.size());
    const size_t length = rng_.size_up_to(content.size() - start);
    const Input slice = Input(content).subspan(start, length);
    EXPECT_TRUE(std::ranges::equal(codec.decompress_range(flushed, start, length).bytes, slice));
  }
}

void RoundTrips::check_independence(const Options& options, const std::vector<Data>& contents) {
  Codec used;
  Options changed = options;
  for (const Data& content : contents) {
    if (rng_.one_in(3)) changed.level = static_cast<int>(rng_.from(1, 9));
    SCOPED_TRACE(describe(changed, content.size()));
    used.set(changed);
    const Outcome frame = used.compress(content);
    EXPECT_TRUE(frame == Codec(changed).compress(content));
    EXPECT_TRUE(used.decompress(frame.bytes, content.size()) == (Outcome{HFL_OK, content}));
    features_.merge(reference::decode(frame.bytes).features);
  }
}

void RoundTrips::expect_used(std::initializer_list<const char*> features) const {
  for (const char* feature : features) EXPECT_TRUE(features_.contains(feature)) << feature;
}

void RoundTrips::expect_unused(const reference::Features& features) const {
  for (const std::string& feature : features) EXPECT_FALSE(features_.contains(feature)) << feature;
}

}  // namespace hufflane::harness
