#include <climits>
#include <set>
#include <string>

#include "tests/engine/api/calls.h"
#include "tests/support/typed_data.h"

namespace hufflane::test {
namespace {

struct OptionRange {
  hfl_option option;
  int64_t least;
  int64_t most;
};

constexpr std::array<OptionRange, 10> kOptionRanges = {{{HFL_THREADS, 0, 1024},
                                                        {HFL_LEVEL, 1, 9},
                                                        {HFL_CHECKSUM, 0, 1},
                                                        {HFL_MODEL, 0, HFL_MODEL_REPEATS},
                                                        {HFL_TABLE_MODE, 0, HFL_TABLE_GLOBAL},
                                                        {HFL_TYPE, 0, HFL_TYPE_U64},
                                                        {HFL_CHANNELS, 0, HFL_MAX_CHANNELS},
                                                        {HFL_ROW, 0, HFL_MAX_ROW},
                                                        {HFL_RECORD, 0, HFL_MAX_RECORD},
                                                        {HFL_FORMAT_VERSION, 1, 3}}};

TEST(Options, EveryValueInRangeRoundTrips) {
  const Data content = text_bytes(20001);
  for (const auto& [option, least, most] : kOptionRanges) {
    for (int64_t value = least; value <= most;
         value = value < 13 || value == most ? value + 1 : most) {
      SCOPED_TRACE(testing::Message() << "option " << option << " value " << value);
      Context context = make_context();
      ASSERT_TRUE(context.set(option, value));
      const Data frame = context.compress_to_vector(content).value();
      EXPECT_EQ(make_context().decompress_to_vector(frame, content.size()).value(), content);
    }
  }
}

TEST(Options, AValueOutOfRangeChangesNothing) {
  Context context = make_context();
  for (const auto& [option, least, most] : kOptionRanges) {
    for (const int64_t value :
         {least - 1, most + 1, (int64_t{1} << 32) + 1, INT64_MIN, INT64_MAX}) {
      EXPECT_EQ(context.set(option, value).status(), HFL_ERROR_ARGUMENT) << option << " " << value;
    }
  }
  const Data content = text_bytes(20000);
  EXPECT_EQ(context.compress_to_vector(content).value(), frame_of(content));
}

TEST(Options, DefaultsAreAsDocumented) {
  Context context = make_context();
  ASSERT_TRUE(context.set(HFL_LEVEL, 5) && context.set(HFL_CHECKSUM, 1) &&
              context.set(HFL_MODEL, HFL_MODEL_AUTO) && context.set(HFL_TYPE, HFL_TYPE_AUTO) &&
              context.set(HFL_TABLE_MODE, HFL_TABLE_ADAPTIVE));
  EXPECT_TRUE(context.compress_to_vector(long_content()).value() == long_frame());
}

TEST(Options, ReachTheEncoder) {
  const auto size_with = [](const Data& content, hfl_option option, int64_t value) {
    Context context = make_context();
    EXPECT_TRUE(context.set(option, value));
    return context.compress_to_vector(content).value().size();
  };
  const Data text = text_bytes(60000);
  const Data weights = float_weights(20000, 4);
  const Data two_kinds = joined(skewed_bytes(60000, 8, 1), skewed_bytes(60000, 8, 2));
  EXPECT_LT(size_with(text, HFL_LEVEL, 9), size_with(text, HFL_LEVEL, 1));
  EXPECT_LT(size_with(text, HFL_CHECKSUM, 0), size_with(text, HFL_CHECKSUM, 1));
  EXPECT_LT(size_with(text, HFL_MODEL, HFL_MODEL_CONTEXT),
            size_with(text, HFL_MODEL, HFL_MODEL_BYTES));
  EXPECT_LT(size_with(weights, HFL_TYPE, HFL_TYPE_F32), size_with(weights, HFL_TYPE, HFL_TYPE_I8));
  EXPECT_LT(size_with(two_kinds, HFL_TABLE_MODE, HFL_TABLE_ADAPTIVE),
            size_with(two_kinds, HFL_TABLE_MODE, HFL_TABLE_GLOBAL));
}

TEST(Options, ConflictsAreFoundWhenCompressing) {
  const Data content = text_bytes(100);
  Context context = make_context();
  ASSERT_TRUE(context.set(HFL_TYPE, HFL_TYPE_F32) && context.set(HFL_MODEL, HFL_MODEL_PAIRS));
  EXPECT_EQ(context.compress_to_vector(content).status(), HFL_ERROR_OPTIONS_CONFLICT);
  EXPECT_EQ(context.compress_stream(content, {}, HFL_FINISH).status(), HFL_ERROR_OPTIONS_CONFLICT);
  EXPECT_EQ(decompress_status(context, frame_of(content), 100), HFL_OK);
  ASSERT_TRUE(context.set(HFL_TYPE, HFL_TYPE_AUTO) &&
              context.set(HFL_TABLE_MODE, HFL_TABLE_GLOBAL));
  EXPECT_EQ(context.compress_to_vector(content).status(), HFL_ERROR_OPTIONS_CONFLICT);
  ASSERT_TRUE(context.set(HFL_MODEL, HFL_MODEL_BYTES));
  EXPECT_TRUE(context.compress_to_vector(content));
}

// C lets a caller pass any int for an enum. Braces would not compile without a fixed base type.
TEST(Options, AnyIntIsSafeAsAnEnum) {
  Context context = make_context();
  for (const int value : {-1, 19, 256, 257, 1 << 16, INT_MAX, INT_MIN}) {
    EXPECT_EQ(context.set(hfl_option{value}, 1).status(), HFL_ERROR_ARGUMENT);
    EXPECT_EQ(context.compress_stream({}, {}, hfl_step{value}).status(), HFL_ERROR_ARGUMENT);
    EXPECT_EQ(context.decompress_stream({}, {}, hfl_step{value}).status(), HFL_ERROR_ARGUMENT);
    EXPECT_STREQ(hfl_status_message(hfl_status{value}), "unknown status");
  }
}

TEST(Statuses, EachHasItsOwnMessage) {
  std::set<std::string> messages = {"", "unknown status"};
  for (int status = HFL_OK; status <= HFL_ERROR_INTERNAL; ++status) {
    EXPECT_TRUE(messages.insert(hfl_status_message(hfl_status{status})).second) << status;
  }
}

TEST(Statuses, TellKindsOfDamageApart) {
  const Data content = text_bytes(1000);
  const Data frame = frame_of(content);
  const std::vector<std::pair<Data, hfl_status>> cases = {
      {{}, HFL_ERROR_TRUNCATED},
      {copy_of(Bytes(frame).first(frame.size() - 1)), HFL_ERROR_TRUNCATED},
      {flipped(frame, 0), HFL_ERROR_FORMAT},
      {flipped(frame, 4), HFL_ERROR_VERSION},
      {flipped(frame, frame.size() / 2), HFL_ERROR_CHECKSUM},
      {flipped(frame, frame.size() - 1), HFL_ERROR_CORRUPT},
      {joined(frame, Data{0, 0, 7}), HFL_ERROR_TRAILING_DATA},
      {joined(frame, Data{0, 0, 0}), HFL_OK}};
  Context context = make_context();
  Data out(content.size() + 1);
  for (const auto& [input, status] : cases) {
    size_t written = 99;
    EXPECT_EQ(
        hfl_decompress(context.get(), input.data(), input.size(), out.data(), out.size(), &written),
        status);
    EXPECT_EQ(written, status == HFL_OK ? content.size() : 0);
    EXPECT_EQ(context.decompress_range(input, 0, out).status(), status);
    EXPECT_EQ(context.decompress_stream(input, out, HFL_FINISH).status(), status);
    context.reset_stream();
  }
  EXPECT_EQ(decompress_status(context, frame, content.size() - 1), HFL_ERROR_OUTPUT_TOO_SMALL);
}

TEST(Statuses, NullPointersAreArgumentErrors) {
  Context context = make_context();
  const Table table = Table::train({}).value();
  Data buffer(100);
  uint8_t* const bytes = buffer.data();
  size_t written = 0;
  const auto try_each_null = [&](auto call, auto* handle) {
    EXPECT_EQ(call(nullptr, bytes, 1, bytes + 1, 99, &written), HFL_ERROR_ARGUMENT);
    EXPECT_EQ(call(handle, nullptr, 1, bytes + 1, 99, &written), HFL_ERROR_ARGUMENT);
    EXPECT_EQ(call(handle, bytes, 1, nullptr, 99, &written), HFL_ERROR_ARGUMENT);
    EXPECT_EQ(call(handle, bytes, 1, bytes + 1, 99, nullptr), HFL_ERROR_ARGUMENT);
    EXPECT_NE(call(handle, nullptr, 0, nullptr, 0, &written), HFL_ERROR_ARGUMENT);
  };
  try_each_null(hfl_compress, context.get());
  try_each_null(hfl_decompress, context.get());
  try_each_null(hfl_table_encode, table.get());
  try_each_null(hfl_table_decode, table.get());
  try_each_null(
      [](hfl_context* handle, const void* src, size_t size, void* dst, size_t length, size_t* out) {
        return hfl_decompress_range(handle, src, size, 0, dst, length, out);
      },
      context.get());

  hfl_info info;
  hfl_table* made = nullptr;
  for (const hfl_status status :
       {hfl_set(nullptr, HFL_LEVEL, 1), hfl_set_table(nullptr, table.get()),
        hfl_inspect(nullptr, 1, &info), hfl_inspect(bytes, 1, nullptr),
        hfl_table_train(nullptr, 1, &made), hfl_table_train(bytes, 1, nullptr),
        hfl_table_from_lengths(nullptr, &made), hfl_table_load(nullptr, 1, &made),
        hfl_table_save(nullptr, bytes, 100, &written),
        hfl_table_encode_batch(table.get(), bytes, 1, nullptr, 0, bytes + 1, 99, &written),
        hfl_table_decode_batch(table.get(), bytes, 1, &written, 0, bytes + 1, 99, nullptr)}) {
    EXPECT_EQ(status, HFL_ERROR_ARGUMENT);
  }
  EXPECT_EQ(hfl_table_id(nullptr), 0U);
  hfl_destroy(nullptr);
  hfl_table_destroy(nullptr);
  hfl_reset_stream(nullptr);
}

TEST(Bound, IsZeroWhereItWouldOverflow) {
  EXPECT_EQ(compress_bound(SIZE_MAX), 0U);
  EXPECT_GT(compress_bound(SIZE_MAX / 2), SIZE_MAX / 2);
}

}  // namespace
}  // namespace hufflane::test
