// The manual's bound on the stack that a call needs.
#include <pthread.h>

#include <functional>
#include <set>
#include <utility>

#include "tests/engine/host/workout.h"
#include "tests/support/each_target.h"
#include "tests/support/guarded_buffer.h"
#include "tests/support/scratch_folder.h"
#include "tests/support/textures.h"
#include "tests/support/typed_data.h"

#if __has_include(<hufflane/files.hpp>)
#include <hufflane/files.hpp>
#endif

namespace hufflane::test {
namespace {

constexpr size_t kStackBound = 48 << 10;
// More than two of the chunks in which bytes are counted.
constexpr size_t kContentSize = 72000;

// Runs `work` on a thread whose stack is filled with a pattern, and finds how far that was changed.
size_t stack_used_by(const std::function<void()>& work) {
  constexpr uint8_t kUnused = 0xA5;
  const GuardedBuffer stack(Data(256 << 10, kUnused));
  struct Run {
    const std::function<void()>& work;
    const uint8_t* top = nullptr;
  } run{work};
  const auto start = [](void* argument) -> void* {
    Run& started = *static_cast<Run*>(argument);
    started.top = static_cast<const uint8_t*>(__builtin_frame_address(0));
    started.work();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_t thread{};
  EXPECT_TRUE(pthread_attr_init(&attributes) == 0 &&
              pthread_attr_setstack(&attributes, stack.data(), stack.bytes().size()) == 0 &&
              pthread_create(&thread, &attributes, start, &run) == 0 &&
              pthread_join(thread, nullptr) == 0 && pthread_attr_destroy(&attributes) == 0);
  const Bytes bytes = stack.bytes();
  return run.top -
         &*std::find_if(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte != kUnused; });
}

template <class Number, class Next>
Data numbers_from(size_t size, const Next& next) {
  Data data(size);
  for (size_t at = 0; at + sizeof(Number) <= size; at += sizeof(Number)) {
    store_le(&data[at], static_cast<Number>(next()));
  }
  return data;
}

// Between them they reach every kind of part, nested in the others.
std::vector<std::pair<std::string, Data>> kinds_of_content(size_t size) {
  Rng rng(1);
  const Data words = text_bytes(4000);
  Data lines;
  while (lines.size() < size) append(lines, Bytes(words).subspan(100 * rng.below(39), 100));
  int64_t cents = 100000;
  const auto price = [&] {
    cents += static_cast<int64_t>(rng.below(41)) - 20;
    return static_cast<double>(cents) / (rng.below(200) == 0 ? 7 : 100);
  };
  const auto rare_change = [&, value = uint64_t{0}]() mutable {
    return value += rng.below(20) == 0 ? rng.below(9) : 0;
  };
  const auto one_of_few = [&] { return static_cast<double>(rng.below(300) * 7919 % 10007) / 10; };
  const auto field = [&, index = size_t{0}]() mutable {
    const size_t column = index++ % 13;
    return column < 4 ? index / 13 >> 8 * column : rng.below(column);
  };
  return {{"text", text_bytes(size)},
          {"text with repeats", lines},
          {"decimal doubles", numbers_from<double>(size, price)},
          {"decimal floats", numbers_from<float>(size, price)},
          {"few distinct values", numbers_from<double>(size, one_of_few)},
          {"rare changes", numbers_from<uint32_t>(size, std::function<uint64_t()>(rare_change))},
          {"records", numbers_from<uint8_t>(size, std::function<uint64_t()>(field))},
          {"channels", wandering_integers(size / 4, 4, 3, 3000)},
          {"patchwork", patchwork(size, size / 6, rng)}};
}

using Options = std::vector<std::pair<hfl_option, int64_t>>;

std::vector<Options> option_sets() {
  std::vector<Options> sets;
  for (int level = 1; level <= 9; ++level) sets.push_back({{HFL_LEVEL, level}});
  for (const int level : {5, 9}) {
    // Up to the first that is refused, so that a new model is covered too.
    for (int model = HFL_MODEL_BYTES; make_context().set(HFL_MODEL, model); ++model) {
      sets.push_back({{HFL_LEVEL, level}, {HFL_MODEL, model}});
    }
  }
  sets.push_back({{HFL_TYPE, HFL_TYPE_F64}, {HFL_ROW, 100}});
  sets.push_back({{HFL_RECORD, 13}, {HFL_LEVEL, 7}});
  sets.push_back({{HFL_TABLE_MODE, HFL_TABLE_GLOBAL}});
  sets.push_back({{HFL_FORMAT_VERSION, 1}});
  return sets;
}

class Stack : public testing::Test {
 protected:
  void SetUp() override {
#if !defined(__OPTIMIZE__) || defined(__SANITIZE_ADDRESS__) || defined(HUFFLANE_ASSERTIONS)
    GTEST_SKIP() << "the bound is for optimised builds without sanitizers";
#endif
  }
  void TearDown() override { RecordProperty("most_stack", std::to_string(most_)); }

  void expect_within_bound(const std::function<void()>& work, size_t reserve = 0) {
    const size_t used = stack_used_by(work);
    EXPECT_LT(used + reserve, kStackBound);
    most_ = std::max(most_, used + reserve);
  }

  void expect_workout_within_bound(Workout& workout, const Options& options, int threads) {
    SCOPED_TRACE(testing::PrintToString(options));
    Context context = make_context(threads);
    for (const auto& [option, value] : options) ASSERT_TRUE(context.set(option, value));
    // A stream cannot have a global table, and is the workout's last step.
    const bool global = options.front().first == HFL_TABLE_MODE;
    expect_within_bound(
        [&] { EXPECT_EQ(workout.run(context), global ? HFL_ERROR_NOT_SEEKABLE : HFL_OK); });
  }

 private:
  size_t most_ = 0;
};

TEST_F(Stack, TheMeasureSeesALargeFrame) {
  const size_t used = stack_used_by([] {
    std::array<volatile uint8_t, kStackBound> frame;
    frame.front() = 0;
  });
  EXPECT_GE(used, kStackBound);
  EXPECT_LT(used, kStackBound + 4096);
}

TEST_F(Stack, IsBoundedAtEveryLevelAndInEveryModel) {
  for (const auto& [name, content] : kinds_of_content(kContentSize)) {
    SCOPED_TRACE(name);
    Workout workout(content);
    for_each_target([&] {
      for (const Options& options : option_sets()) expect_workout_within_bound(workout, options, 1);
    });
  }
}

// The calling thread codes blocks too, below the frames of TBB.
TEST_F(Stack, IsBoundedWithThreads) {
  for (const auto& [name, content] : kinds_of_content(2 * kBlockSize)) {
    SCOPED_TRACE(name);
    Workout workout(content);
    expect_workout_within_bound(workout, {{HFL_LEVEL, 7}}, 2);
    expect_workout_within_bound(workout, {{HFL_TABLE_MODE, HFL_TABLE_GLOBAL}}, 2);
  }
}

TEST_F(Stack, IsBoundedWithSharedTables) {
  const Data text = text_bytes(5000);
  Workout workout(text);
  Data coded(text.size() + 1);
  Data restored(text.size());
  for_each_target([&] {
    expect_within_bound([&] {
      Data saved(HFL_TABLE_SAVED_SIZE);
      ASSERT_TRUE(Table::train(text).value().save(saved));
      const Table table = Table::load(saved).value();
      const size_t size = table.encode(text, coded).value();
      EXPECT_TRUE(table.decode(Bytes(coded).first(size), restored) && restored == text);
      Context context = make_context();
      EXPECT_TRUE(context.set_table(&table) && workout.run(context) == HFL_OK);
    });
  });
}

#if __has_include(<hufflane/files.hpp>)
class StackOfFiles : public Stack {
 protected:
  // Compresses files of every kind, and then reads them in every way.
  void expect_within_bound_both_ways(FileOptions options) {
    // The AVX-512 decoder of the context and pairs models has this much more in its frame than the
    // others. Other processors must leave room for that.
    constexpr size_t kAvx512Excess = 14 << 10;
    const bool is_pack = options.format == FileFormat::kPack;
    const size_t reserve =
        is_pack || simd::current_target() == simd::Target::kAvx512 ? 0 : kAvx512Excess;
    const ScratchFolder folder;
    std::vector<std::string> names;
    for (const auto& [name, content] : kinds_of_content(kContentSize)) {
      folder.write(name, std::string(content.begin(), content.end()));
      names.push_back(folder.path(name));
    }
    const auto process = [&] { EXPECT_EQ(process_files(names, options), HFL_OK); };
    expect_within_bound(process);

    for (std::string& name : names) name += is_pack ? ".z" : ".hfl";
    const int threads = std::exchange(options, {}).threads;
    options.threads = threads;
    options.overwrite = true;
    for (const FileAction action :
         {FileAction::kDecompress, FileAction::kRecover, FileAction::kList, FileAction::kTest}) {
      options.action = action;
      if (!is_pack || action != FileAction::kRecover) expect_within_bound(process, reserve);
    }
    options.range = FileRange{5, 5};
    expect_within_bound(process, reserve);
  }
};

TEST_F(StackOfFiles, TheContentTakesTheDeepestParts) {
  const ScratchFolder folder;
  FileOptions listing;
  listing.action = FileAction::kList;
  std::set<std::string> taken;
  for (const auto& [name, content] : kinds_of_content(kContentSize)) {
    const Data frame = frame_of(content);
    folder.write(name, std::string(frame.begin(), frame.end()));
    const FileReport report = process_file(folder.path(name), listing);
    for (const FileListing::Model& model : report.listing.models) taken.insert(model.name);
  }
  for (const char* part : {"bytes", "planes", "records", "repeats", "scaled", "dictionary"}) {
    EXPECT_TRUE(taken.contains(part)) << part;
  }
}

TEST_F(StackOfFiles, IsBounded) {
  for (const int threads : {1, 2}) {
    FileOptions options;
    options.threads = threads;
    FileOptions varied = options;
    varied.level = 9;
    expect_within_bound_both_ways(varied);
    varied = options;
    varied.model = HFL_MODEL_CONTEXT;
    expect_within_bound_both_ways(varied);
    options.format = FileFormat::kPack;
    expect_within_bound_both_ways(options);
  }
}
#endif

}  // namespace
}  // namespace hufflane::test
