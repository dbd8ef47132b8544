#include "simd/checksum/checksum.h"
#include "tests/engine/api/calls.h"
#include "tests/support/guarded_buffer.h"

namespace hufflane::test {
namespace {

Data saved_form(const Table& table) {
  Data saved(HFL_TABLE_SAVED_SIZE);
  EXPECT_EQ(table.save(saved).value(), saved.size());
  return saved;
}

Data encoded(const Table& table, Bytes string) {
  Data coded(string.size() + 1);
  coded.resize(table.encode(string, coded).value());
  return coded;
}

TEST(Tables, TrainingGivesEveryByteACode) {
  for (const Data& samples : {Data(), Data(3 << 20, 'a'), text_bytes(9000), random_bytes(9000)}) {
    const Data saved = saved_form(Table::train(samples).value());
    uint32_t kraft_sum = 0;
    for (const uint8_t length : Bytes(saved).subspan(5, 256)) {
      ASSERT_TRUE(length >= 1 && length <= 16);
      kraft_sum += 0x10000U >> length;
    }
    EXPECT_EQ(kraft_sum, 0x10000U);
  }
}

TEST(Tables, TrainingFindsTheBestLengthsForItsSamples) {
  Data samples;
  for (uint8_t byte = 0; byte < 6; ++byte) append(samples, Data(size_t{3200} >> byte, byte));
  EXPECT_EQ(copy_of(Bytes(saved_form(Table::train(samples).value())).subspan(5, 6)),
            (Data{1, 2, 3, 4, 5, 6}));
}

TEST(Tables, LengthsMustBeAPrefixCode) {
  const auto status_of = [](const ByteLengths& lengths) {
    return Table::from_lengths(lengths).status();
  };
  EXPECT_EQ(status_of({}), HFL_OK);
  EXPECT_EQ(status_of({16}), HFL_OK);
  EXPECT_EQ(status_of({1, 2, 2}), HFL_OK);
  EXPECT_EQ(status_of({1, 2, 2, 16}), HFL_ERROR_ARGUMENT);
  EXPECT_EQ(status_of({17}), HFL_ERROR_ARGUMENT);
  EXPECT_EQ(status_of({255}), HFL_ERROR_ARGUMENT);
}

TEST(Tables, ALoadedTableIsTheSavedOne) {
  const Data text = text_bytes(2000);
  const Table table = Table::train(text).value();
  const Table loaded = Table::load(saved_form(table)).value();
  EXPECT_EQ(loaded.id(), table.id());
  EXPECT_EQ(encoded(loaded, text), encoded(table, text));
  Data little(HFL_TABLE_SAVED_SIZE - 1);
  EXPECT_EQ(table.save(little).status(), HFL_ERROR_OUTPUT_TOO_SMALL);
}

TEST(Tables, LoadingNamesWhatIsWrong) {
  const Data saved = saved_form(Table::train(text_bytes(2000)).value());
  for (size_t at = 0; at < saved.size(); ++at) {
    const GuardedBuffer front(Bytes(saved).first(at));
    EXPECT_EQ(Table::load(front.bytes()).status(), HFL_ERROR_TRUNCATED);
    const hfl_status in_header = at < 4 ? HFL_ERROR_FORMAT : HFL_ERROR_VERSION;
    EXPECT_EQ(Table::load(flipped(saved, at)).status(), at < 5 ? in_header : HFL_ERROR_CHECKSUM);
  }
  EXPECT_EQ(Table::load(joined(saved, Data(1))).status(), HFL_ERROR_TRAILING_DATA);

  Data overfull = saved;
  overfull[5] = 1;
  store_le(&overfull[261], simd::hash_bytes(Bytes(overfull).first(261), 0), 4);
  EXPECT_EQ(Table::load(overfull).status(), HFL_ERROR_CORRUPT);
}

TEST(Tables, AFrameNamesItsTable) {
  const Data samples = text_bytes(9000);
  const Data content = copy_of(Bytes(samples).last(150));
  const Table table = Table::train(samples).value();
  const Table other = Table::train(random_bytes(100)).value();
  Context context = make_context();
  ASSERT_TRUE(context.set_table(&table));
  const Data frame = context.compress_to_vector(content).value();
  EXPECT_LT(frame.size(), frame_of(content).size());
  EXPECT_EQ(frame_of_small_blocks(context, content, content.size()), frame);
  EXPECT_EQ(inspect(frame).info.needs_table, 1);
  EXPECT_EQ(inspect(frame).info.table_id, table.id());
  EXPECT_EQ(context.decompress_to_vector(joined(frame_of(content), frame), 300).value(),
            joined(content, content));

  const std::array<std::pair<const Table*, hfl_status>, 3> cases = {
      {{&table, HFL_OK}, {nullptr, HFL_ERROR_TABLE_MISSING}, {&other, HFL_ERROR_TABLE_WRONG}}};
  Data out(content.size());
  for (const auto& [given, status] : cases) {
    ASSERT_TRUE(context.set_table(given));
    EXPECT_EQ(context.decompress(frame, out).status(), status);
    EXPECT_EQ(context.decompress_range(frame, 5, out).status(), status);
    EXPECT_EQ(context.decompress_stream(frame, out, HFL_FINISH).status(), status);
    context.reset_stream();
  }
}

TEST(Tables, APoorTableCostsAFrameOnlyItsName) {
  const Data content = text_bytes(3000);
  const Table table = Table::from_lengths(ByteLengths{1, 1}).value();
  Context context = make_context();
  ASSERT_TRUE(context.set_table(&table));
  const Data frame = context.compress_to_vector(content).value();
  EXPECT_EQ(frame.size(), frame_of(content).size() + 4);
  EXPECT_EQ(context.decompress_to_vector(frame, content.size()).value(), content);
}

TEST(Tables, ABatchEqualsItsSingleCalls) {
  const Data strings = joined(text_bytes(3000), random_bytes(500));
  const Table table = Table::train(text_bytes(9000)).value();
  std::vector<size_t> offsets = {0};
  std::vector<size_t> expected_offsets = {0};
  Data expected;
  for (size_t size = 0; offsets.back() + size <= strings.size(); size = (size + 37) % 101) {
    append(expected, encoded(table, Bytes(strings).subspan(offsets.back(), size)));
    offsets.push_back(offsets.back() + size);
    expected_offsets.push_back(expected.size());
  }

  const GuardedBuffer coded(expected.size());
  std::vector<size_t> found(offsets.size(), 99);
  EXPECT_EQ(table.encode_batch(strings, offsets, coded.bytes().subspan(1), found).status(),
            HFL_ERROR_OUTPUT_TOO_SMALL);
  ASSERT_EQ(table.encode_batch(strings, offsets, coded.bytes(), found).value(), expected.size());
  EXPECT_EQ(copy_of(coded.bytes()), expected);
  EXPECT_EQ(found, expected_offsets);

  const GuardedBuffer out(offsets.back());
  EXPECT_EQ(table.decode_batch(expected, expected_offsets, out.bytes().subspan(1), found).status(),
            HFL_ERROR_OUTPUT_TOO_SMALL);
  ASSERT_TRUE(table.decode_batch(coded.bytes(), expected_offsets, out.bytes(), found));
  EXPECT_EQ(copy_of(out.bytes()), copy_of(Bytes(strings).first(offsets.back())));
  EXPECT_EQ(found, offsets);
}

TEST(Tables, ABatchChecksItsOffsets) {
  using Offsets = std::vector<size_t>;
  const Table table = Table::train({}).value();
  const Data in(10);
  Data out(100);
  Offsets found(3);
  for (const Offsets& bad : {Offsets{0, 5, 4}, Offsets{0, 5, 11}, Offsets{0, 5}, Offsets{}}) {
    EXPECT_EQ(table.encode_batch(in, bad, out, found).status(), HFL_ERROR_ARGUMENT);
    EXPECT_EQ(table.decode_batch(in, bad, out, found).status(), HFL_ERROR_ARGUMENT);
  }
  EXPECT_EQ(table.decode_batch(in, Offsets{2, 5, 5}, out, found).status(), HFL_ERROR_TRUNCATED);
  found.resize(1);
  EXPECT_EQ(table.encode_batch({}, Offsets{0}, {}, found).value(), 0U);
}

}  // namespace
}  // namespace hufflane::test
