#include "simd/dictionary/dictionary.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/rng.h"
#include "tests/support/test_data.h"

namespace hufflane::simd {
namespace {

template <class T>
std::span<T> as_array(const test::GuardedBuffer& buffer) {
  return {reinterpret_cast<T*>(buffer.data()), buffer.size() / sizeof(T)};
}

struct Indexed {
  std::vector<uint64_t> keys;
  std::vector<uint16_t> indices;

  bool operator==(const Indexed&) const = default;
};

// In two calls, as the encoder makes them.
std::optional<Indexed> indexed(const std::vector<uint64_t>& values, size_t width,
                               size_t most_keys) {
  const test::GuardedBuffer elements(values.size() * width);
  for (size_t i = 0; i < values.size(); ++i)
    store_le(elements.data() + i * width, values[i], width);
  const test::GuardedBuffer keys(most_keys * sizeof(uint64_t));
  const test::GuardedBuffer slots(std::bit_ceil(2 * most_keys) * sizeof(uint16_t));
  const test::GuardedBuffer indices(values.size() * sizeof(uint16_t));
  std::ranges::fill(slots.bytes(), 0xEE);
  EntryTable table{as_array<uint64_t>(keys), 0, as_array<uint16_t>(slots)};
  const std::span<uint16_t> out = as_array<uint16_t>(indices);
  const size_t half = values.size() / 2;
  if ((half != 0 &&
       !index_elements(elements.bytes().first(half * width), width, table, out.data())) ||
      !index_elements(elements.bytes().subspan(half * width), width, table, &out[half])) {
    return std::nullopt;
  }
  return Indexed{{table.keys.data(), table.keys.data() + table.count}, {out.begin(), out.end()}};
}

void check_indexing(const std::vector<uint64_t>& values, size_t width) {
  Indexed expected;
  std::map<uint64_t, uint16_t> index_of;
  for (const uint64_t value : values) {
    const auto [place, is_new] = index_of.emplace(value, static_cast<uint16_t>(index_of.size()));
    if (is_new) expected.keys.push_back(value);
    expected.indices.push_back(place->second);
  }
  const size_t distinct = expected.keys.size();
  test::for_each_target([&] {
    ASSERT_TRUE(indexed(values, width, distinct) == expected);
    ASSERT_TRUE(distinct == 1 || !indexed(values, width, distinct - 1));
  });
}

TEST(DictionaryKernels, NumberValuesAsTheyFirstOccur) {
  test::Rng rng(1);
  for (size_t count = 1; count < 6000 && !HasFailure(); count += 1 + count / 3) {
    for (const size_t width : {2, 3, 4, 8}) {
      std::vector<uint64_t> pool(rng.size_up_to(count));
      for (uint64_t& value : pool) value = rng.one_in(9) ? 0 : rng() >> (64 - 8 * width);
      std::vector<uint64_t> values(count);
      for (uint64_t& value : values) value = pool[rng.below(pool.size())];
      check_indexing(values, width);
    }
  }
}

TEST(DictionaryKernels, TakeTheMostEntriesThatTheFormatHas) {
  std::vector<uint64_t> values(kMaxEntries + 100);
  for (size_t i = 0; i < values.size(); ++i) values[i] = (i + 7) % kMaxEntries;
  const Indexed found = indexed(values, 2, kMaxEntries).value();
  for (size_t i = 0; i < values.size(); ++i) ASSERT_EQ(found.indices[i], i % kMaxEntries);
}

TEST(DictionaryKernels, GiveUpOnKeysThatAllCollide) {
  // The hash folds these to 0: the high half is minus the low half times its mixer.
  std::vector<uint64_t> values;
  for (uint32_t low = 0; low < 1000; ++low)
    values.push_back(uint64_t{0 - low * 0x85EBCA77} << 32 | low);
  test::for_each_target([&] { EXPECT_FALSE(indexed(values, 8, 1000)); });
}

void check_look_up(size_t count, size_t index_width, size_t entry_count, size_t width) {
  test::Rng rng(count);
  const test::GuardedBuffer entries(test::random_bytes(entry_count * width, count));
  test::Data indices(count * index_width);
  test::Data expected;
  for (size_t i = 0; i < count; ++i) {
    const size_t index = rng.one_in(4) ? entry_count - 1 : rng.below(entry_count);
    store_le(&indices[i * index_width], index, index_width);
    expected.insert(expected.end(), entries.data() + index * width,
                    entries.data() + (index + 1) * width);
  }
  test::for_each_target([&] {
    const test::GuardedBuffer in(indices);
    const test::GuardedBuffer apart(expected.size());
    uint8_t* const out = width <= index_width ? in.data() : apart.data();
    look_up_entries(in.bytes(), index_width, entries.bytes(), width, out);
    ASSERT_TRUE(std::equal(expected.begin(), expected.end(), out));
  });
}

TEST(DictionaryKernels, LookUpEntriesOfEveryWidth) {
  for (size_t count = 1; count <= 200 && !HasFailure(); count += 1 + count / 4) {
    for (const size_t width : {1, 2, 3, 4, 8}) {
      for (const size_t entry_count : {1, 16, 17, 256}) check_look_up(count, 1, entry_count, width);
      check_look_up(count, 2, 700, width);
    }
  }
  check_look_up(100, 2, kMaxEntries, 8);
}

}  // namespace
}  // namespace hufflane::simd
