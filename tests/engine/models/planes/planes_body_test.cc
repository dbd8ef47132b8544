#include <gtest/gtest.h>

#include <algorithm>

#include "engine/base/settings.h"
#include "engine/frame/headers.h"
#include "engine/models/lists/part_decoder.h"
#include "engine/models/planes/planes_encoder.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/typed_data.h"

namespace hufflane::engine {
namespace {

using simd::Recoding;
using test::Data;
using test::GuardedBuffer;

constexpr PlaneLayout kBf16Layout{{.width = 2, .recoding = Recoding::kMoveSign}};
constexpr PlaneLayout kStereoLayout{{2, false, Recoding::kZigzag, {2}}};

class PlanesBody : public testing::Test {
 protected:
  std::optional<Data> encode(Bytes content, const PlaneLayout& layout, size_t capacity,
                             int level = kDefaultLevel) {
    const GuardedBuffer input(content);
    const GuardedBuffer body(capacity);
    const auto size =
        encoder_.encode(input.bytes(), layout, {level, {version_}}, list_encoder_, body.bytes());
    if (!size) return std::nullopt;
    return Data(body.data(), body.data() + *size);
  }

  Data encode_with_room(Bytes content, const PlaneLayout& layout, int level = kDefaultLevel) {
    return encode(content, layout, content.size() + 256, level).value();
  }

  std::optional<Data> decode(const Data& body, size_t content_size) {
    const GuardedBuffer input(body);
    const GuardedBuffer content(content_size);
    if (!decoder_.decode(input.bytes(), {version_}, list_decoder_, content.bytes()))
      return std::nullopt;
    return Data(content.data(), content.data() + content_size);
  }

  uint8_t version_ = kNewestFormatVersion;

 private:
  ListEncoder list_encoder_;
  PartDecoder list_decoder_;
  PlanesEncoder encoder_;
  PlanesDecoder decoder_;
};

std::vector<PlaneLayout> all_kinds_of_layout(int version) {
  std::vector<PlaneLayout> layouts;
  for (const uint8_t width : version == 1 ? Data{1, 2, 4, 8} : Data{1, 2, 3, 4, 8}) {
    for (uint8_t lead = 0; lead < width; ++lead) {
      const bool big_endian = version > 1 && lead % 2 == 1;
      layouts.push_back({{width, big_endian}, lead});
      if (width % 2 == 0) layouts.push_back({{width, big_endian, Recoding::kMoveSign}, lead});
      for (const uint32_t distance : {1, 3, 255}) {
        const Recoding recoding = version == 1 ? Recoding::kFold : Recoding::kZigzag;
        layouts.push_back({{width, big_endian, recoding, {distance}}, lead});
      }
    }
  }
  return layouts;
}

PlanesHeader header_of(Bytes body) { return take_planes_header(body).value(); }

TEST_F(PlanesBody, RoundTripsEveryLayoutAtSmallLengths) {
  const Data source = test::wandering_integers(1100, 4, 1, 300);
  for (version_ = 1; version_ <= kNewestFormatVersion; ++version_) {
    for (const PlaneLayout& layout : all_kinds_of_layout(version_)) {
      for (const ptrdiff_t size :
           {1, 2, 3, 4, 7, 8, 9, 14, 15, 16, 17, 71, 72, 73, 263, 1031, 4099}) {
        const Data content(source.begin(), source.begin() + size);
        const std::optional<Data> body = encode(content, layout, content.size() + 64);
        ASSERT_EQ(body.has_value(), size >= layout.lead + layout.format.width);
        if (!body) continue;
        ASSERT_EQ(decode(*body, content.size()), content);
      }
    }
  }
}

TEST_F(PlanesBody, MasksTheFillOfAFieldOnceForAllPlanes) {
  Data field = test::wandering_integers(40000, 4, 1, 1 << 22);
  const size_t unfilled = encode_with_room(field, {{4, false, Recoding::kZigzag, {1}}}).size();
  for (size_t at = 0; at < field.size(); at += 2000) std::fill_n(&field[at], 1000, 0x5A);
  const Data body = encode_with_room(field, {{4, false, Recoding::kZigzag, {1}}});
  EXPECT_TRUE(header_of(body).masked);
  EXPECT_LT(body.size(), unfilled * 53 / 100);
  EXPECT_EQ(decode(body, field.size()), field);
}

TEST_F(PlanesBody, IsTheSameOnEveryTarget) {
  const Data content = test::wandering_integers(40001, 2, 2, 500);
  for (const int level : {kMinLevel, kDefaultLevel, kMaxLevel}) {
    const Data expected = encode_with_room(content, kStereoLayout, level);
    EXPECT_LT(expected.size(), content.size() * 2 / 3);
    test::for_each_target([&] {
      EXPECT_EQ(encode_with_room(content, kStereoLayout, level), expected);
      EXPECT_EQ(decode(expected, content.size()), content);
    });
  }
}

TEST_F(PlanesBody, LeavesOnlyNoisePlanesRaw) {
  const Data weights = test::float_weights(kBlockSize / 4, 4);
  const Data body = encode_with_room(weights, {{.width = 4, .recoding = Recoding::kMoveSign}});
  EXPECT_EQ(header_of(body).raw_planes & 0b1011, 0b0011);
  EXPECT_LT(body.size(), weights.size() * 84 / 100);
  EXPECT_EQ(decode(body, weights.size()), weights);

  const Data calm = test::wandering_integers(20000, 2, 2, 20);
  EXPECT_EQ(header_of(encode_with_room(calm, kStereoLayout)).raw_planes, 0);
}

TEST_F(PlanesBody, StaysInsideABodyThatIsTooSmall) {
  const Data content = test::float_weights(600, 2);
  const size_t needed = encode_with_room(content, kBf16Layout).size();
  for (size_t capacity = 0; capacity < needed; ++capacity) {
    ASSERT_EQ(encode(content, kBf16Layout, capacity), std::nullopt) << capacity;
  }
}

TEST_F(PlanesBody, DecodesTheExampleOfTheSpecification) {
  EXPECT_EQ(decode({0x05, 1, 3, 0xAA, 0xBB, 5, 2, 2, 0, 0, 0xFF}, 8),
            (Data{0xAA, 5, 0, 7, 0, 4, 0, 0xBB}));
}

TEST_F(PlanesBody, DecodesRawPlanesAheadOfListedOnes) {
  // Plane 1 is raw, 0 stored, 2 constant and 3 of two parts; the sign of 1.0 and -1.0 is moved.
  const Data body = {0x22, 0, 0b0010, 0x11, 0x12, 3, 0, 0, 0, 0x01, 0x02, 2, 0,
                     0,    1, 0x01,   0x81, 1,    0, 0, 1, 0, 0,    0x7F, 0, 0x80};
  EXPECT_EQ(decode(body, 8), (Data{0x01, 0x11, 0x80, 0xBF, 0x02, 0x12, 0x00, 0xC0}));
}

TEST_F(PlanesBody, RejectsEachInvalidForm) {
  version_ = 1;
  ASSERT_TRUE(decode({0x01, 0, 3, 7, 8}, 2));
  ASSERT_TRUE(decode({0x01, 0, 0, 2, 0, 0, 1, 7, 1, 8}, 2));
  const std::vector<std::pair<const char*, Data>> cases = {
      {"cut header", {0x01, 0}},
      {"reserved bit 6", {0x41, 0, 3, 7, 8}},
      {"reserved bit 7", {0x81, 0, 3, 7, 8}},
      {"lead of a whole element", {0x04, 0, 1, 7, 8}},
      {"sign move on bytes", {0x20, 0, 1, 7, 8}},
      {"sign move with delta", {0x21, 1, 3, 7, 8}},
      {"raw plane beyond the width", {0x01, 0, 7, 7, 8}},
      {"no element after the lead", {0x05, 0, 3, 7, 8}},
      {"element wider than the content", {0x02, 0, 15, 7, 8}},
      {"cut raw plane", {0x01, 0, 3, 7}},
      {"bytes after the raw planes", {0x01, 0, 3, 7, 8, 9}},
      {"cut size field", {0x01, 0, 0, 2, 0}},
      {"list past the end", {0x01, 0, 0, 5, 0, 0, 1, 7, 1, 8}},
      {"empty first list", {0x01, 0, 0, 0, 0, 0, 1, 8}},
      {"empty last list", {0x01, 0, 0, 2, 0, 0, 1, 7}},
      {"long stored plane", {0x01, 0, 1, 7, 0, 8, 9}},
      {"planes inside planes", {0x01, 0, 1, 7, 3, 0x00, 0, 1, 8}},
  };
  for (const auto& [name, body] : cases) EXPECT_FALSE(decode(body, 2)) << name;
}

TEST_F(PlanesBody, RejectsEveryTruncation) {
  const Data content = test::wandering_integers(900, 2, 2, 20);
  Data body = encode_with_room(content, kStereoLayout);
  while (!body.empty()) {
    body.pop_back();
    ASSERT_FALSE(decode(body, content.size())) << body.size();
  }
}

TEST_F(PlanesBody, TargetsAgreeOnDamagedBodies) {
  const Data content = test::wandering_integers(900, 2, 2, 20);
  const Data intact = encode_with_room(content, kStereoLayout);
  for (size_t bit = 0; bit < 8 * intact.size(); bit += bit < 128 ? 1 : 61) {
    Data body = intact;
    body[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
    const std::optional<Data> expected = decode(body, content.size());
    test::for_each_target([&] { EXPECT_EQ(decode(body, content.size()), expected) << bit; });
  }
}

}  // namespace
}  // namespace hufflane::engine
