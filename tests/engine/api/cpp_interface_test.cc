#include <string>
#include <string_view>

#include "tests/engine/api/calls.h"

namespace hufflane::test {
namespace {

static_assert(!std::is_copy_constructible_v<Context> && !std::is_copy_constructible_v<Table>);
static_assert(std::is_nothrow_move_assignable_v<Context> &&
              std::is_nothrow_move_assignable_v<Table>);
static_assert(std::is_convertible_v<std::string_view, InputSpan>);
static_assert(std::is_convertible_v<std::span<std::byte>, OutputSpan>);
static_assert(!std::is_convertible_v<const std::string&, OutputSpan>);
static_assert(!std::is_convertible_v<std::vector<float>&, InputSpan>);
static_assert(!std::is_convertible_v<decltype("a literal"), InputSpan>);

TEST(CppInterface, TakesAnyContainerOfBytes) {
  const std::array<float, 3> numbers = {1.5F, -2.0F, 3.25F};
  std::array<float, 3> restored{};
  std::string frame(compress_bound(sizeof numbers), '\0');
  Context context = make_context();
  frame.resize(context.compress(std::as_bytes(std::span(numbers)), frame).value());
  EXPECT_EQ(context.decompress(frame, std::as_writable_bytes(std::span(restored))).value(),
            sizeof numbers);
  EXPECT_EQ(restored, numbers);
}

TEST(CppInterface, TheValueOfAFailureThrowsItsStatus) {
  const Result<size_t> result = make_context().decompress(std::string_view("plain text"), {});
  EXPECT_FALSE(result);
  EXPECT_STREQ(result.message(), hfl_status_message(HFL_ERROR_FORMAT));
  try {
    FAIL() << result.value();
  } catch (const StatusError& error) {
    EXPECT_EQ(error.status(), HFL_ERROR_FORMAT);
    EXPECT_STREQ(error.what(), result.message());
  }
}

TEST(CppInterface, WhatWasMovedFromGivesAnError) {
  Context context = make_context();
  Table table = Table::train({}).value();
  ASSERT_TRUE(context.set_table(&table));
  Context new_context = std::move(context);
  const Table new_table = std::move(table);
  EXPECT_EQ(inspect(new_context.compress_to_vector(Data(9)).value()).info.table_id, new_table.id());
  // NOLINTBEGIN(bugprone-use-after-move)
  EXPECT_EQ(context.compress_to_vector({}).status(), HFL_ERROR_ARGUMENT);
  EXPECT_EQ(table.encode({}, {}).status(), HFL_ERROR_ARGUMENT);
  EXPECT_EQ(new_context.set_table(&table).status(), HFL_ERROR_ARGUMENT);
  // NOLINTEND(bugprone-use-after-move)
}

}  // namespace
}  // namespace hufflane::test
