// Bodies assembled by hand from docs/format/. Each invalid one breaks a single rule.
#include <map>

#include "tests/engine/models/slices/guarded_models.h"

namespace hufflane::test {
namespace {

using std::string;

string field(size_t value, size_t width) {
  string bits;
  while (width-- > 0) bits += (value >> width & 1) != 0 ? '1' : '0';
  return bits;
}

string token_code(const std::map<size_t, size_t>& lengths) {
  string bits;
  for (size_t token = 0; token <= 40; ++token) {
    bits += lengths.contains(token) ? '1' + field(lengths.at(token), 3) : string(1, '0');
  }
  return bits;
}

// Appends `bits`, without their spaces, to the whole bytes in `front`.
Data assemble(Data front, string bits) {
  std::erase(bits, ' ');
  for (size_t i = 0; i < bits.size(); ++i) {
    if (i % 8 == 0) front.push_back(0);
    if (bits[i] == '1') front.back() |= 0x80 >> i % 8;
  }
  return front;
}

// The example of docs/format/context.md.
struct ContextBody {
  [[nodiscard]] Data bytes() const {
    return assemble(front, alphabet + map + tokens + codes + codewords);
  }
  [[nodiscard]] std::optional<Data> decode(size_t size = 7) const {
    return Context().decode_everywhere(bytes(), size);
  }

  Data front = {1, 'a'};
  string alphabet = "0 0000001100001 011 000000010011100";
  string map = "000001 011";
  string tokens = token_code({{0, 2}, {16, 2}, {17, 1}});
  string codes = "10 0 0  11";
  string codewords = "010";
};
constexpr uint8_t kExampleCodewordsStart = 97;

TEST(ContextFormat, DecodesTheExample) {
  const Data documented = {0x01, 0x61, 0x01, 0x85, 0x80, 0x9C, 0x05, 0xD0,
                           0x00, 0x0A, 0x90, 0x00, 0x00, 0x11, 0xA0};
  EXPECT_EQ(ContextBody().bytes(), documented);
  EXPECT_EQ(ContextBody().decode(), data_of("abacaba"));
}

TEST(ContextFormat, EachSliceStartsFromItsOwnFirstByte) {
  const auto with_start = [](uint8_t start) {
    return ContextBody{.front = {2, start, 0, 0, 'a', 'c'}, .codewords = "0 1"}.decode();
  };
  EXPECT_EQ(with_start(kExampleCodewordsStart + 1), data_of("abacaca"));
  EXPECT_FALSE(with_start(kExampleCodewordsStart));
  EXPECT_FALSE(with_start(kExampleCodewordsStart + 2));
}

TEST(ContextFormat, SlicesMayHaveNoCodewords) {
  const uint8_t start = kExampleCodewordsStart;
  const ContextBody body{.front = {3, start, 0, 0, start, 0, 0, 'c', 'c', 'b'}, .codewords = ""};
  EXPECT_EQ(body.decode(3), data_of("ccb"));
}

TEST(ContextFormat, RejectsBadFirstBytes) {
  EXPECT_FALSE((ContextBody{.front = {1, 'd'}}.decode()));
  EXPECT_FALSE(Context().decode({2, 0, 0, 0, 'a'}, 7));
}

TEST(ContextFormat, RejectsBadAlphabets) {
  EXPECT_FALSE(ContextBody{.alphabet = "0 0000001100001 011 000000010011101"}.decode());
  EXPECT_FALSE(ContextBody{.alphabet = "0 0000001100001 011 0000000001000000000"}.decode());
  EXPECT_FALSE((ContextBody{.alphabet = "0 00000000100000000", .map = "000001"}.decode()));
}

TEST(ContextFormat, AllowsAnUnusedCodeButNotAMissingOne) {
  const auto with_map = [](const string& map) {
    return ContextBody{.map = "000010" + map, .codes = "10 0 0  11  11"}.decode();
  };
  EXPECT_EQ(with_map("00 01 01"), data_of("abacaba"));
  EXPECT_FALSE(with_map("00 01 11"));
}

TEST(ContextFormat, RejectsARankPastTheAlphabet) {
  EXPECT_EQ((ContextBody{.codes = "10 0 0  10 10 11", .codewords = "0"}.decode(3)), data_of("abc"));
  EXPECT_FALSE((ContextBody{.codes = "10 0 0  10 10 10 11", .codewords = "0"}.decode(3)));
}

TEST(ContextFormat, LimitsTheSymbolsOfAllCodesTogether) {
  EXPECT_EQ(ContextBody{.codewords = "1"}.decode(3), data_of("aca"));
  EXPECT_FALSE(ContextBody{.codewords = "1"}.decode(2));
}

// The example of docs/format/pairs.md.
struct PairsBody {
  [[nodiscard]] Data bytes() const { return assemble(front, tokens + code + codewords); }
  [[nodiscard]] std::optional<Data> decode(size_t size = 9) const {
    return Pairs().decode_everywhere(bytes(), size);
  }

  Data front = {0x21, 1};
  string tokens = token_code({{8, 1}, {17, 1}});
  string code = "1 0 00000100 1";
  string codewords = "0010";
};

TEST(PairsFormat, DecodesTheExample) {
  const Data documented = {0x21, 0x01, 0x00, 0x90, 0x09, 0x00, 0x00, 0x01, 0x02, 0x48};
  const Data content = {0, 0, 0, 0, 5, 1, 0, 0, 0x21};
  EXPECT_EQ(PairsBody().bytes(), documented);
  EXPECT_EQ(PairsBody().decode(), content);
  EXPECT_EQ(Pairs().encode(content), documented);
}

TEST(PairsFormat, OneByteIsItsOwnBody) {
  EXPECT_EQ(Pairs().decode({7}, 1), Data{7});
  EXPECT_FALSE(Pairs().decode({7, 1}, 1));
  EXPECT_FALSE(Pairs().decode({}, 1));
}

TEST(PairsFormat, ReachesTheLastSymbolAndNoFurther) {
  const auto after_skip = [](size_t extra) {
    return PairsBody{.front = {1},
                     .tokens = token_code({{15, 1}, {17, 1}}),
                     .code = "1 0" + field(extra, 15) + "1",
                     .codewords = "10"}
        .decode(4);
  };
  EXPECT_EQ(after_skip(32766), (Data{0xFF, 0xFF, 0, 0}));
  EXPECT_FALSE(after_skip(32767));
}

TEST(PairsFormat, RejectsMoreSymbolsThanPairs) {
  EXPECT_TRUE(PairsBody{.codewords = "01"}.decode(5));
  EXPECT_FALSE(PairsBody{.codewords = "0"}.decode(3));
}

TEST(CodeListFormat, RejectsATokenCodeThatIsNotComplete) {
  EXPECT_FALSE(PairsBody{.tokens = token_code({})}.decode());
  EXPECT_FALSE(PairsBody{.tokens = token_code({{8, 1}, {17, 1}, {18, 7}})}.decode());
  EXPECT_FALSE((PairsBody{.tokens = token_code({{17, 1}}), .code = "0 0"}.decode()));
  EXPECT_TRUE((PairsBody{.tokens = token_code({{17, 0}}), .code = ""}.decode()));
}

TEST(CodeListFormat, RejectsAnOverfullCode) {
  const string tokens = token_code({{17, 1}, {18, 1}});
  EXPECT_TRUE((PairsBody{.tokens = tokens, .code = "0 1 1", .codewords = "0000"}.decode()));
  EXPECT_FALSE((PairsBody{.tokens = tokens, .code = "0 1 0", .codewords = "0000"}.decode()));
}

TEST(CodeListFormat, RejectsEndlessSkipsThatTakeNoBits) {
  EXPECT_FALSE((PairsBody{.tokens = token_code({{0, 0}}), .code = ""}.decode()));
}

// Symbols 0 to 23 have lengths 1 to 24, and symbol 24, whose codeword is all ones, has 24 too.
string deepest_code_list() {
  std::map<size_t, size_t> lengths;
  for (size_t token = 9; token <= 40; ++token) lengths[token] = 5;
  string bits = token_code(lengths);
  for (size_t symbol = 0; symbol <= 24; ++symbol) {
    bits += field(17 + std::min<size_t>(symbol, 23) - 9, 5);
  }
  return bits;
}

// `symbols` in `count` slices, in the code above.
Data deepest_body(const Data& symbols, size_t count) {
  Data front = {static_cast<uint8_t>(count)};
  string bits = deepest_code_list();
  for (size_t i = 0, slice = 1; i < symbols.size(); ++i) {
    if (slice < count && i == slice * (symbols.size() / count)) {
      front.resize(front.size() + 3);
      store_le(&front[front.size() - 3], bits.size(), 3);
      ++slice;
    }
    bits += string(symbols[i], '1') + (symbols[i] < 24 ? "0" : "");
  }
  return assemble(front, bits);
}

Data as_pairs(const Data& symbols) {
  Data content;
  for (const uint8_t symbol : symbols) content.insert(content.end(), {symbol, 0});
  return content;
}

TEST(SliceFormat, TakesOneToThirtyTwoSlices) {
  Data symbols = random_bytes(3001);
  for (uint8_t& symbol : symbols) symbol %= 25;
  for (size_t count = 0; count <= 33; ++count) {
    const auto content = Pairs().decode_everywhere(deepest_body(symbols, count), 6002);
    EXPECT_TRUE(count >= 1 && count <= 32 ? content == as_pairs(symbols) : !content) << count;
  }
}

TEST(SliceFormat, SlicesOfVeryDifferentDensityEndInTheirOwnTime) {
  Data symbols = random_bytes(32 * 700 + 31);
  for (size_t i = 0; i < symbols.size(); ++i) {
    symbols[i] = static_cast<uint8_t>(symbols[i] % (1 + i / 700 * 7 % 25));
  }
  const Data body = deepest_body(symbols, 32);
  EXPECT_TRUE(Pairs().decode_everywhere(body, 2 * symbols.size()) == as_pairs(symbols));
}

// One symbol has length 1, one 16, and the other 65,534 have 17: near the most that a decoder's
// tables must hold.
TEST(SliceFormat, DecodesAFullAlphabetOfLongCodewords) {
  constexpr size_t kSymbols = 65536;
  PairsBody body{.front = {1},
                 .tokens = token_code({{17, 2}, {32, 2}, {33, 1}}),
                 .code = "10 11" + string(kSymbols - 2, '0'),
                 .codewords = "0" + field(0x8000, 16)};
  Data content(2 * kSymbols);
  for (size_t symbol = 1; symbol < kSymbols; ++symbol) {
    if (symbol > 1) body.codewords += field(kSymbols + symbol, 17);
    store_le(&content[2 * symbol], symbol, 2);
  }
  EXPECT_TRUE(body.decode(content.size()) == content);
}

TEST(SliceFormat, RejectsMoreSlicesThanSymbols) {
  const PairsBody body{
      .front = {2, 44, 0, 0}, .tokens = token_code({{16, 0}}), .code = "", .codewords = ""};
  EXPECT_EQ(body.decode(4), Data(4, 0));
  EXPECT_FALSE(body.decode(2));
}

TEST(SliceFormat, LongestCodewordsStayInsideTheBody) {
  const Data symbols(12000, 24);
  Data body = deepest_body(symbols, 12);
  EXPECT_TRUE(Pairs().decode_everywhere(body, 24000) == as_pairs(symbols));
  EXPECT_FALSE(Pairs().decode_everywhere(body, 48000));
  for (size_t cut = 1; cut < 1600; cut += 13) {
    EXPECT_FALSE(Pairs().decode(Data(body.begin(), body.end() - cut), 24000));
  }
  store_le(&body[1], 0xFFFFFF, 3);
  EXPECT_FALSE(Pairs().decode_everywhere(body, 24000));
}

TEST(SliceFormat, RejectsAnythingButZerosToFillTheLastByte) {
  EXPECT_FALSE(PairsBody{.codewords = "0010 01"}.decode());
  EXPECT_FALSE(PairsBody{.codewords = "0010 10"}.decode());
  EXPECT_FALSE(PairsBody{.codewords = "0010 00 00000000"}.decode());
  EXPECT_TRUE(PairsBody{.codewords = "001001"}.decode(13));
  EXPECT_FALSE(PairsBody{.codewords = "001001"}.decode(15));
}

}  // namespace
}  // namespace hufflane::test
