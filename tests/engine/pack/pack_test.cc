#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <string>
#include <utility>

#include "engine/pack/pack_decoder.h"
#include "engine/pack/pack_encoder.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/rng.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/test_data.h"

namespace hufflane::engine {
namespace {

using test::Data;
using Counts = std::array<uint64_t, 256>;
constexpr size_t kWhole = size_t{1} << 20;

Counts count(const Data& content) {
  Counts counts{};
  for (const uint8_t byte : content) ++counts[byte];
  return counts;
}

Data pack_with(const Counts& counts, const Data& content, size_t piece) {
  PackEncoder encoder;
  EXPECT_EQ(encoder.start(counts), HFL_OK);
  Data packed;
  const test::GuardedBuffer room(PackEncoder::room_for(piece));
  size_t written = 0;
  for (size_t at = 0; at < content.size(); at += piece) {
    const Bytes in = Bytes(content).subspan(at, std::min(piece, content.size() - at));
    EXPECT_EQ(encoder.encode(in, room.bytes(), written), HFL_OK);
    packed.insert(packed.end(), room.data(), room.data() + written);
  }
  const MutableBytes end = room.bytes().last(PackEncoder::room_for(0));
  EXPECT_EQ(encoder.finish(end, written), HFL_OK);
  packed.insert(packed.end(), end.data(), end.data() + written);
  return packed;
}

Data pack(const Data& content) { return pack_with(count(content), content, kWhole); }

struct Unpacked {
  hfl_status status = HFL_OK;
  Data content;
  size_t consumed = 0;

  bool operator==(const Unpacked&) const = default;
};

// Every piece of input and of output ends at a guard page.
Unpacked unpack(const Data& packed, size_t in_piece = kWhole, size_t out_piece = 1 << 16) {
  PackDecoder decoder;
  const test::GuardedBuffer in(std::min(in_piece, packed.size()));
  const test::GuardedBuffer out(out_piece);
  Unpacked result;
  while (!decoder.done() && result.status == HFL_OK) {
    const size_t size = std::min(in.size(), packed.size() - result.consumed);
    if (size == 0) return {HFL_ERROR_TRUNCATED, result.content, result.consumed};
    copy_bytes({&packed[result.consumed], size}, in.bytes().last(size).data());
    const PackProgress step = decoder.decode(in.bytes().last(size), out.bytes());
    result.status = step.status;
    result.consumed += step.consumed;
    result.content.insert(result.content.end(), out.data(), out.data() + step.written);
  }
  return result;
}

Data gunzip(const Data& packed) {
  const test::ScratchFolder folder;
  folder.write("in.z", std::string(packed.begin(), packed.end()));
  const std::string command = "cd '" + folder.path() + "' && gzip -dc < in.z > out";
  EXPECT_EQ(std::system(command.c_str()), 0);
  const std::string content = folder.read("out");
  return {content.begin(), content.end()};
}

// With the end mark, Huffman's tree for this content is 26 levels deep.
Data fibonacci_content() {
  Data content;
  size_t previous = 1;
  size_t current = 2;
  for (uint8_t byte = 0; byte < 26; ++byte) {
    content.insert(content.end(), current, byte);
    previous = std::exchange(current, current + previous);
  }
  return content;
}

std::vector<Data> samples() {
  Data every_byte(256);
  for (size_t i = 0; i < every_byte.size(); ++i) every_byte[i] = static_cast<uint8_t>(i);
  return {{},
          {'a'},
          Data(5000, 0),
          every_byte,
          test::random_bytes(3000),
          test::skewed_bytes(70001, 256),
          test::text_bytes(511),
          test::text_bytes(20000)};
}

TEST(Pack, WritesTheBytesThatTheFormatPrescribes) {
  // a = 1, b = 00, end = 01.
  const Data packed{0x1f, 0x1e, 0, 0, 0, 4, 2, 1, 0, 'a', 'b', 0b1'1'00'1'01'0};
  EXPECT_EQ(pack({'a', 'a', 'b', 'a'}), packed);
}

TEST(Pack, GzipReadsWhatWeWrite) {
  for (const Data& content : samples()) EXPECT_EQ(gunzip(pack(content)), content);
}

TEST(Pack, RoundTripsInPiecesOfAnySize) {
  for (const Data& content : samples()) {
    const Data packed = pack(content);
    for (const size_t piece : {1U, 2U, 13U, 17U, 301U, 4096U}) {
      EXPECT_EQ(pack_with(count(content), content, piece), packed);
      const Unpacked expected{HFL_OK, content, packed.size()};
      EXPECT_EQ(unpack(packed, piece), expected);
      EXPECT_EQ(unpack(packed, kWhole, piece), expected);
    }
  }
}

TEST(Pack, LimitsTheDepthOfTheTree) {
  const Data content = fibonacci_content();
  const Data packed = pack(content);
  EXPECT_EQ(packed[kPackFixedSize - 1], kMaxPackWriteDepth);
  EXPECT_EQ(gunzip(packed), content);
  EXPECT_EQ(unpack(packed).content, content);
}

TEST(Pack, ReadsTheDeepestTreeThatGzipDoes) {
  Data packed{0x1f, 0x1e, 0, 0, 2, 0, 25};
  packed.insert(packed.end(), 24, 1);
  packed.push_back(0);
  for (uint8_t byte = 'a'; byte < 'a' + 25; ++byte) packed.push_back(byte);
  // 512 times the code of 25 zeros, then the end mark.
  packed.insert(packed.end(), 512 * 25 / 8 + 3, 0);
  packed.push_back(0x80);
  EXPECT_EQ(gunzip(packed), Data(512, 'y'));
  EXPECT_EQ(unpack(packed), (Unpacked{HFL_OK, Data(512, 'y'), packed.size()}));
}

TEST(Pack, StopsAtTheEndOfAFileAndReadsTheNextAfterReset) {
  PackDecoder decoder;
  for (const Data& content : samples()) {
    Data packed = pack(content);
    const size_t size = packed.size();
    packed.resize(size + 400, 0x55);
    Data out(content.size());
    decoder.reset();
    const PackProgress progress = decoder.decode(packed, out);
    EXPECT_TRUE(decoder.done());
    EXPECT_EQ(progress.consumed, size);
    EXPECT_EQ(out, content);
  }
}

TEST(Pack, HoldsUpTo32BitsOfSize) {
  PackEncoder encoder;
  EXPECT_EQ(encoder.start({kMaxPackContent}), HFL_OK);
  Data header(PackEncoder::room_for(0));
  size_t written = 0;
  EXPECT_EQ(encoder.encode({}, header, written), HFL_OK);
  header.resize(written);
  EXPECT_EQ(header, (Data{0x1f, 0x1e, 0xff, 0xff, 0xff, 0xff, 1, 0, 0}));
  EXPECT_EQ(encoder.start({kMaxPackContent, 1}), HFL_ERROR_LIMIT);
  EXPECT_EQ(encoder.start({1, UINT64_MAX}), HFL_ERROR_LIMIT);
}

TEST(Pack, NoticesContentThatWasNotCounted) {
  PackEncoder encoder;
  Data out(PackEncoder::room_for(3));
  size_t written = 0;
  ASSERT_EQ(encoder.start({1, 1}), HFL_OK);
  EXPECT_EQ(encoder.encode(Data{0, 1, 0}, out, written), HFL_ERROR_INTERNAL);
  EXPECT_EQ(encoder.encode(Data{0}, {out.data(), 9}, written), HFL_ERROR_OUTPUT_TOO_SMALL);
  EXPECT_EQ(encoder.encode(Data{0}, out, written), HFL_OK);
  EXPECT_EQ(encoder.finish(out, written), HFL_ERROR_INTERNAL);
  EXPECT_EQ(encoder.encode(Data{2}, out, written), HFL_ERROR_INTERNAL);
}

TEST(Pack, EveryCutIsTruncated) {
  Data packed = pack(test::text_bytes(700));
  while (!packed.empty()) {
    packed.pop_back();
    ASSERT_EQ(unpack(packed).status, HFL_ERROR_TRUNCATED) << packed.size();
  }
}

TEST(Pack, RefusesBadHeadersAndWrongSizes) {
  EXPECT_EQ(unpack({0x1f, 0x8b}).status, HFL_ERROR_FORMAT);
  for (const Data& tree : {Data{0}, Data{26}, Data{1, 1}, Data{2, 0, 0}, Data{2, 2, 0},
                           Data{9, 0, 0, 0, 0, 0, 0, 0, 255 - 1, 2}}) {
    Data packed{0x1f, 0x1e, 0, 0, 0, 1};
    for (const uint8_t byte : tree) packed.push_back(byte);
    EXPECT_EQ(unpack(packed).status, HFL_ERROR_CORRUPT);
  }
  for (const int change : {-1, 1}) {
    Data packed = pack(test::text_bytes(2000));
    packed[5] = static_cast<uint8_t>(packed[5] + change);
    EXPECT_EQ(unpack(packed).status, HFL_ERROR_CORRUPT);
  }
}

// Single bytes of input never reach the table.
TEST(Pack, TableAndTreeWalkAgreeOnDamagedInput) {
  const Data intact = pack(test::skewed_bytes(1500, 200));
  test::Rng random(1);
  for (int round = 0; round < 1000; ++round) {
    Data packed = intact;
    packed[random() % packed.size()] ^= static_cast<uint8_t>(1 << random() % 8);
    const Unpacked by_table = unpack(packed);
    const Unpacked by_walk = unpack(packed, 1);
    ASSERT_EQ(by_table.status, by_walk.status);
    ASSERT_EQ(by_table.content, by_walk.content);
  }
}

}  // namespace
}  // namespace hufflane::engine
