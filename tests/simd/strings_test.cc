// The string coder beside a bit-by-bit reading of docs/format/tables.md.
#include <algorithm>
#include <hufflane/hufflane.hpp>
#include <map>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::test {
namespace {

struct StringOutcome {
  hfl_status status;
  Data bytes;

  bool operator==(const StringOutcome&) const = default;
};

class PlainStringCoder {
 public:
  explicit PlainStringCoder(const ByteLengths& lengths) : lengths_(lengths) {
    for (uint32_t length = 1, next = 0; length <= 16; ++length, next *= 2) {
      for (size_t byte = 0; byte < 256; ++byte) {
        if (lengths[byte] != length) continue;
        bytes_[1U << length | next] = static_cast<uint8_t>(byte);
        codewords_[byte] = next++;
      }
    }
  }

  [[nodiscard]] Data encode(const Data& string) const {
    Data raw = string;
    raw.push_back(0);
    Data coded;
    size_t bits = 0;
    const auto put = [&](uint32_t bit) {
      if (bits % 8 == 0) coded.push_back(0);
      coded.back() |= static_cast<uint8_t>(bit << bits++ % 8);
    };
    for (const uint8_t byte : string) {
      if (lengths_[byte] == 0) return raw;
      for (int i = lengths_[byte] - 1; i >= 0; --i) put(codewords_[byte] >> i & 1);
    }
    put(1);
    return coded.size() < raw.size() ? coded : raw;
  }

  [[nodiscard]] StringOutcome decode(const Data& coded, size_t room) const {
    Data string;
    uint32_t prefix = 1;  // the bits of an unfinished codeword, after a leading 1
    if (coded.back() == 0) {
      string.assign(coded.begin(), coded.end() - 1);
    } else {
      const size_t stop = 8 * coded.size() - 1 - std::countl_zero(coded.back());
      for (size_t bit = 0; bit < stop && prefix >> 16 == 0; ++bit) {
        prefix = 2 * prefix + (coded[bit / 8] >> bit % 8 & 1);
        if (const auto found = bytes_.find(prefix); found != bytes_.end()) {
          string.push_back(found->second);
          prefix = 1;
        }
      }
    }
    if (string.size() > room) return {HFL_ERROR_OUTPUT_TOO_SMALL, {}};
    return prefix == 1 ? StringOutcome{HFL_OK, string} : StringOutcome{HFL_ERROR_CORRUPT, {}};
  }

 private:
  ByteLengths lengths_;
  std::array<uint32_t, 256> codewords_{};
  std::map<uint32_t, uint8_t> bytes_;
};

// Runs a table's calls with both buffers against guard pages, at one end and then the other.
class GuardedStringCalls {
 public:
  explicit GuardedStringCalls(const ByteLengths& lengths)
      : table_(Table::from_lengths(lengths).value()) {}

  StringOutcome encode(const Data& in, size_t room) { return run(&Table::encode, in, room); }
  StringOutcome decode(const Data& in, size_t room) { return run(&Table::decode, in, room); }

 private:
  template <class Method>
  StringOutcome run(Method method, const Data& in, size_t room) {
    const auto attempt = [&](MutableBytes from, MutableBytes to) {
      copy_bytes(in, from.data());
      const Result<size_t> size = (table_.*method)(from, to);
      return StringOutcome{size.status(), Data(to.data(), to.data() + (size ? size.value() : 0))};
    };
    StringOutcome outcome = attempt(in_.bytes().last(in.size()), out_.bytes().last(room));
    EXPECT_TRUE(outcome ==
                attempt(early_in_.bytes().first(in.size()), early_out_.bytes().first(room)));
    return outcome;
  }

  Table table_;
  GuardedBuffer in_{4096};
  GuardedBuffer out_{4096};
  GuardedBuffer early_in_{4096, GuardedBuffer::Guard::kBefore};
  GuardedBuffer early_out_{4096, GuardedBuffer::Guard::kBefore};
};

// No code, one bit a byte, every length, an incomplete code, and no code short enough for a step.
std::vector<ByteLengths> string_test_codes() {
  ByteLengths every_length{};
  for (uint8_t byte = 0; byte < 17; ++byte) every_length[byte] = std::min<uint8_t>(byte + 1, 16);
  ByteLengths text_like;
  for (size_t byte = 0; byte < 256; ++byte) {
    text_like[byte] = static_cast<uint8_t>(byte < 12 ? 4 : 10 + byte % 7);
  }
  return {{}, {1, 1}, every_length, text_like, {2, 0, 3, 5, 7, 12, 13}, {16, 13, 14, 15}};
}

// Mostly low values, which have the short codes, and runs of the others.
Data string_of_low_bytes(size_t size, test::Rng& random) {
  const size_t alphabet = 1 + random() % 8;
  Data string(size);
  for (uint8_t& byte : string) byte = static_cast<uint8_t>(random() % alphabet);
  if (size > 0 && random() % 3 == 0) {
    const size_t at = random() % size;
    std::fill_n(&string[at], std::min<size_t>(size - at, random() % 10), 12 + random() % 6);
  }
  return string;
}

TEST(Strings, MatchTheExampleOfTheSpecification) {
  ByteLengths lengths{};
  lengths['a'] = 1;
  lengths['b'] = 2;
  lengths['c'] = 3;
  GuardedStringCalls calls(lengths);
  EXPECT_EQ(calls.encode({'a', 'b', 'a', 'c', 'a', 'b'}, 9).bytes, (Data{0x32, 0x05}));
  EXPECT_EQ(calls.encode({'a', 'b', 'd'}, 9).bytes, (Data{'a', 'b', 'd', 0}));
  EXPECT_EQ(calls.decode({0x0F}, 9).status, HFL_ERROR_CORRUPT);
  EXPECT_EQ(calls.decode({0x0E}, 9).status, HFL_ERROR_CORRUPT);
  EXPECT_EQ(calls.decode({}, 9).status, HFL_ERROR_TRUNCATED);
  EXPECT_TRUE(calls.decode({0x01}, 0) == (StringOutcome{HFL_OK, {}}));
}

void check_string(const PlainStringCoder& plain, GuardedStringCalls& calls, const Data& string) {
  const Data coded = plain.encode(string);
  ASSERT_LE(coded.size(), string.size() + 1);
  for (const size_t spare : {0, 1, 7, 15, 500}) {
    ASSERT_EQ(calls.encode(string, coded.size() + spare).bytes, coded);
    ASSERT_TRUE(calls.decode(coded, string.size() + spare) == (StringOutcome{HFL_OK, string}));
  }
  for (const size_t lack : {size_t{1}, coded.size() / 2 + 1}) {
    ASSERT_EQ(calls.encode(string, coded.size() - lack).status, HFL_ERROR_OUTPUT_TOO_SMALL);
    if (lack > string.size()) continue;
    ASSERT_EQ(calls.decode(coded, string.size() - lack).status, HFL_ERROR_OUTPUT_TOO_SMALL);
  }
}

TEST(Strings, EveryLengthIsCodedAsSpecifiedInExactlyItsRoom) {
  for (const ByteLengths& lengths : string_test_codes()) {
    const PlainStringCoder plain(lengths);
    GuardedStringCalls calls(lengths);
    test::Rng random(1);
    for_each_target([&] {
      for (size_t size = 0; size < 300 && !HasFailure(); size += size < 70 ? 1 : 7) {
        SCOPED_TRACE(size);
        check_string(plain, calls, string_of_low_bytes(size, random));
      }
    });
  }
}

TEST(Strings, DamageGetsTheSpecifiedOutcome) {
  for (const ByteLengths& lengths : string_test_codes()) {
    const PlainStringCoder plain(lengths);
    GuardedStringCalls calls(lengths);
    test::Rng random(2);
    for_each_target([&] {
      for (size_t round = 0; round < 400; ++round) {
        const size_t size = random() % 120;
        Data coded = plain.encode(string_of_low_bytes(size, random));
        coded[random() % coded.size()] = static_cast<uint8_t>(random());
        if (round % 2 == 0) coded.resize(1 + random() % coded.size());
        const size_t room = random() % (2 * size + 2);
        ASSERT_TRUE(calls.decode(coded, room) == plain.decode(coded, room)) << round;
      }
    });
  }
}

}  // namespace
}  // namespace hufflane::test
