#include "tests/engine/host/allocation_watch.h"
#include "tests/engine/host/workout.h"
#include "tests/support/typed_data.h"

namespace hufflane::test {
namespace {

struct Choice {
  hfl_option option;
  int64_t value;
};

// Between them they reach every model.
constexpr std::array<Choice, 6> kChoices = {{{HFL_LEVEL, 1},
                                             {HFL_LEVEL, 5},
                                             {HFL_LEVEL, 9},
                                             {HFL_MODEL, HFL_MODEL_PLANES},
                                             {HFL_MODEL, HFL_MODEL_CONTEXT},
                                             {HFL_MODEL, HFL_MODEL_PAIRS}}};

Data text_and_numbers() { return joined(text_bytes(12000), float_weights(3000, 4)); }

// Runs out of memory at each allocation of `call` in turn. The same context must then work.
template <class Call>
void fail_each_allocation(Choice choice, const Call& call) {
  for (size_t allowed = 0;; ++allowed) {
    Context context = make_context();
    ASSERT_TRUE(context.set(choice.option, choice.value));
    hfl_status status = HFL_OK;
    size_t requests = 0;
    {
      const AllocationWatch watch(allowed);
      status = call(context);
      requests = watch.requests();
    }
    if (requests <= allowed) {
      EXPECT_EQ(status, HFL_OK);
      EXPECT_GT(allowed, 0U) << "nothing was allocated";
      return;
    }
    ASSERT_EQ(status, HFL_ERROR_MEMORY) << "allocation " << allowed;
    ASSERT_EQ(call(context), HFL_OK) << "after allocation " << allowed;
  }
}

TEST(FailedAllocation, IsAStatusInEveryModel) {
  Workout workout(text_and_numbers());
  for (const Choice choice : kChoices) {
    SCOPED_TRACE(testing::Message() << choice.option << " " << choice.value);
    fail_each_allocation(choice, [&](Context& context) { return workout.run(context); });
  }
}

TEST(FailedAllocation, IsAStatusWithThreads) {
  Workout workout(two_blocks());
  Context first_use = make_context(2);
  ASSERT_EQ(workout.run(first_use), HFL_OK);
  fail_each_allocation({HFL_THREADS, 2}, [&](Context& context) { return workout.run(context); });
}

TEST(FailedAllocation, IsAStatusInTheOtherCalls) {
  const Data content = text_bytes(3000);
  Data saved(HFL_TABLE_SAVED_SIZE);
  ASSERT_TRUE(Table::train(content).value().save(saved));
  const Data frame = frame_of(content);
  const Choice global = {HFL_TABLE_MODE, HFL_TABLE_GLOBAL};
  fail_each_allocation(global, [](Context&) { return Context::create().status(); });
  fail_each_allocation(global, [&](Context&) { return Table::train(content).status(); });
  fail_each_allocation(global, [&](Context&) { return Table::load(saved).status(); });
  fail_each_allocation(global,
                       [](Context&) { return Table::from_lengths(ByteLengths{}).status(); });
  fail_each_allocation(global,
                       [&](Context& on) { return on.compress_to_vector(content).status(); });
  fail_each_allocation(global,
                       [&](Context& on) { return on.decompress_to_vector(frame, 3000).status(); });
}

TEST(Allocation, NoneWhenAContextIsReused) {
  Workout small(text_and_numbers());
  Workout large(two_blocks());
  for (const Choice choice : kChoices) {
    Context context = make_context();
    ASSERT_TRUE(context.set(choice.option, choice.value));
    ASSERT_TRUE(small.run(context) == HFL_OK && large.run(context) == HFL_OK);
    const AllocationWatch watch;
    const bool worked = small.run(context) == HFL_OK && large.run(context) == HFL_OK;
    EXPECT_EQ(watch.requests(), 0U) << choice.option << " " << choice.value;
    EXPECT_TRUE(worked);
  }
}

TEST(Allocation, NoneForStrings) {
  const Data string = text_bytes(200);
  const Table table = Table::train(string).value();
  Data coded(string.size() + 1);
  Data restored(string.size());
  const AllocationWatch watch;
  const size_t size = table.encode(string, coded).value();
  EXPECT_EQ(table.decode(Bytes(coded).first(size), restored).value(), string.size());
  EXPECT_EQ(watch.requests(), 0U);
}

TEST(Allocation, NoneForContentOverTheCap) {
  const Data frame = frame_of(Data(4 * kBlockSize));
  Context context = make_context();
  const AllocationWatch watch;
  EXPECT_EQ(context.decompress_to_vector(frame, 4 * kBlockSize - 1).status(),
            HFL_ERROR_OUTPUT_TOO_SMALL);
  EXPECT_LT(watch.bytes(), 4096U);
}

TEST(Allocation, IsBoundedInALongStream) {
  const Bytes piece = Bytes(two_blocks()).first(100000);
  Data link(30000);
  Data out(30000);
  for (const size_t threads : {1, 2}) {
    Context writer = make_context(static_cast<int>(threads));
    Context reader = make_context(static_cast<int>(threads));
    const AllocationWatch watch;
    size_t total = 0;
    for (Bytes in = piece; total < size_t{32} << 20;) {
      const StreamResult sent = writer.compress_stream(in, link, HFL_CONTINUE);
      ASSERT_TRUE(sent);
      in = sent.done ? piece : in.subspan(sent.read);
      for (Bytes coded = Bytes(link).first(sent.written); !coded.empty();) {
        const StreamResult received = reader.decompress_stream(coded, out, HFL_CONTINUE);
        ASSERT_TRUE(received);
        coded = coded.subspan(received.read);
        total += received.written;
      }
    }
    // Two contexts, each with the documented buffers and 1 MiB a thread for its coders.
    EXPECT_LT(watch.bytes(), 2 * (threads == 1 ? 2 : 3 * threads) << 20);
  }
}

}  // namespace
}  // namespace hufflane::test
