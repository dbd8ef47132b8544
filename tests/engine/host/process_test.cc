#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <future>
#include <thread>

#include "tests/engine/host/workout.h"

namespace hufflane::test {
namespace {

hfl_status work_with(int threads) {
  Context context = make_context(threads);
  return Workout(two_blocks()).run(context);
}

// TBB gives a thread an index when that thread first uses it.
bool has_used_tbb() {
  return tbb::this_task_arena::current_thread_index() != tbb::task_arena::not_initialized;
}

bool touches_tbb(int threads) {
  bool touched = false;
  std::thread([&] {
    EXPECT_EQ(work_with(threads), HFL_OK);
    touched = has_used_tbb();
  }).join();
  return touched;
}

TEST(Host, OneThreadNeverTouchesTbb) {
  EXPECT_FALSE(touches_tbb(1));
  EXPECT_TRUE(touches_tbb(2));
}

template <class Body>
bool succeeds_in_a_child(const Body& body) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit(body() ? 0 : 1);
  }
  int status = -1;
  return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

TEST(Host, WorksAfterFork) {
  Workout workout(two_blocks());
  Context single = make_context(1);
  Context threaded = make_context(2);
  ASSERT_TRUE(workout.run(single) == HFL_OK && workout.run(threaded) == HFL_OK);
  EXPECT_TRUE(succeeds_in_a_child([&] { return workout.run(single) == HFL_OK; }));
  EXPECT_TRUE(succeeds_in_a_child([] { return work_with(1) == HFL_OK; }));
  EXPECT_TRUE(succeeds_in_a_child(
      [&] { return threaded.set(HFL_THREADS, 1) && workout.run(threaded) == HFL_OK; }));
  EXPECT_TRUE(succeeds_in_a_child([&] { return workout.run(threaded) == HFL_OK; }));
  EXPECT_EQ(workout.run(threaded), HFL_OK);
}

// Whether a fork catches one of TBB's locks held is chance, so the child must not enter TBB at all.
bool a_child_works_while_the_host_is_in_tbb() {
  std::promise<void> entered;
  std::promise<void> forked;
  std::thread host([&entered, leave = forked.get_future()] {
    tbb::task_arena(1).execute([&] {
      entered.set_value();
      leave.wait();
    });
  });
  entered.get_future().wait();
  const bool worked = succeeds_in_a_child([] { return work_with(2) == HFL_OK && !has_used_tbb(); });
  forked.set_value();
  host.join();
  return worked;
}

TEST(Host, AChildLeavesTheHostsTbbAlone) {
  // This style runs the program afresh, so the library has made no threaded call yet.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(_exit(a_child_works_while_the_host_is_in_tbb() ? 0 : 1), testing::ExitedWithCode(0),
              "^$");
}

bool a_child_of_one_thread_uses_tbb() {
  // An emulator has threads of its own.
  const std::filesystem::directory_iterator threads("/proc/self/task");
  const bool alone = std::distance(begin(threads), end(threads)) == 1;
  return succeeds_in_a_child(
      [alone] { return work_with(2) == HFL_OK && (has_used_tbb() || !alone); });
}

TEST(Host, AChildOfALoneThreadUsesThreads) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(_exit(a_child_of_one_thread_uses_tbb() ? 0 : 1), testing::ExitedWithCode(0), "^$");
}

TEST(Host, ThreadedCallsWorkInsideTheCallersTasks) {
  tbb::parallel_for(0, 6, [](int) { EXPECT_EQ(work_with(2), HFL_OK); });
  tbb::task_arena(1).execute([] { EXPECT_EQ(work_with(2), HFL_OK); });
}

TEST(Host, CancellingTheCallersTasksDoesNotCutACallShort) {
  hfl_status status = HFL_ERROR_INTERNAL;
  tbb::task_group group;
  group.run_and_wait([&] {
    group.cancel();
    status = work_with(2);
  });
  EXPECT_EQ(status, HFL_OK);
}

TEST(Host, ManyThreadsUseTheirOwnContextsAndOneTable) {
  const Data text = text_bytes(200);
  const Table table = Table::train(text).value();
  std::vector<std::thread> threads;
  threads.reserve(8);
  for (int i = 0; i < 8; ++i) {
    threads.emplace_back([&, i] {
      Context context = make_context(i % 4);
      EXPECT_TRUE(context.set_table(&table));
      EXPECT_EQ(Workout(two_blocks()).run(context), HFL_OK);
      Workout small(text);
      for (int round = 0; round < 20; ++round) EXPECT_EQ(small.run(context), HFL_OK);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

TEST(Host, AThreadThatCannotStartIsAStatus) {
  if (tbb::info::default_concurrency() < 2) GTEST_SKIP() << "one core needs no threads";
  // This style runs the program afresh, so TBB has no threads yet.
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  const auto work_without_stacks = [] {
    const tbb::global_control stacks(tbb::global_control::thread_stack_size, size_t{1} << 60);
    _exit(work_with(2));
  };
  EXPECT_EXIT(work_without_stacks(), testing::ExitedWithCode(HFL_ERROR_INTERNAL), "^$");
}

std::vector<void (*)(int)> signal_handlers() {
  std::vector<void (*)(int)> handlers;
  for (int signal = 1; signal < SIGRTMAX; ++signal) {
    struct sigaction action = {};
    sigaction(signal, nullptr, &action);
    handlers.push_back(action.sa_handler);
  }
  return handlers;
}

// Taken before any test has used the library.
const std::vector<void (*)(int)> kHandlersAtStart = signal_handlers();

TEST(Host, PrintsNothingAndHandlesNoSignals) {
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  Context context = make_context(1024);
  const hfl_status damage =
      decompress_status(context, flipped(frame_of(two_blocks()), 99), 1 << 20);
  const hfl_status too_many_threads = work_with(1024);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 1);
  const hfl_status limited = work_with(3);
  const std::string printed =
      testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr();
  EXPECT_EQ(printed, "");
  EXPECT_EQ(damage, HFL_ERROR_CHECKSUM);
  EXPECT_EQ(too_many_threads, HFL_OK);
  EXPECT_EQ(limited, HFL_OK);
  EXPECT_EQ(signal_handlers(), kHandlersAtStart);
}

}  // namespace
}  // namespace hufflane::test
