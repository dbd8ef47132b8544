// What the input claims sets neither the decoder's memory nor its time.
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "tests/harness/assembler.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

constexpr size_t kCap = 512 << 20;

size_t mapped_pages() {
  size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return pages;
}

class UnderACap : public testing::Test {
 protected:
  void SetUp() override {
    // A sanitizer reserves terabytes, and an emulator ignores the cap.
    if (mapped_pages() > size_t{1} << 24 || !caps_take_effect())
      GTEST_SKIP() << "cannot cap the address space";
  }

  // In a new process, which a cap on CPU time ends if `body` does not finish at once.
  template <class Body>
  static void run(const Body& body) {
    const auto capped = [&] {
      const rlimit space{kCap, kCap};
      const rlimit seconds{10, 10};
      insist(setrlimit(RLIMIT_AS, &space) == 0 && setrlimit(RLIMIT_CPU, &seconds) == 0,
             "caps can be set");
      insist(mmap(nullptr, kCap, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED,
             "the cap holds");
      body();
      std::_Exit(0);
    };
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    EXPECT_EXIT(capped(), testing::ExitedWithCode(0), "");
  }

 private:
  static bool caps_take_effect() {
    rlimit before{};
    getrlimit(RLIMIT_AS, &before);
    const rlimit wanted{std::min(before.rlim_cur, rlim_t{1} << 46), before.rlim_max};
    rlimit found{};
    setrlimit(RLIMIT_AS, &wanted);
    getrlimit(RLIMIT_AS, &found);
    setrlimit(RLIMIT_AS, &before);
    return found.rlim_cur == wanted.rlim_cur;
  }
};

bool names_a_fault(hfl_status status) {
  return status >= HFL_ERROR_TRUNCATED && status <= HFL_ERROR_TABLE_WRONG;
}

TEST_F(UnderACap, EveryInvalidGoldenFileGetsItsError) {
  run([] {
    size_t files = 0;
    for (const auto& entry :
         std::filesystem::directory_iterator(HUFFLANE_SOURCE_DIR "/tests/golden/invalid")) {
      std::ifstream file(entry.path(), std::ios::binary);
      const Data data(std::istreambuf_iterator<char>(file), {});
      const hfl_status expected = reference::decode(data).status;
      // A later version has made that file valid.
      insist((expected == HFL_OK) == (entry.path().stem() == "version-3-flags-32"),
             "it is invalid");
      if (expected == HFL_OK) continue;
      for (const int threads : {1, 2}) {
        Codec codec({.threads = threads});
        insist(codec.decompress(data, 2 * kBlockSize).status == expected, "a call names the fault");
        insist(codec.decompress_stream(data, Rng(1), 1000).status == expected, "a stream names it");
        insist(names_a_fault(codec.decompress_range(data, 0, kBlockSize).status), "a range fails");
      }
      ++files;
    }
    insist(files > 100, "the golden files are there");
  });
}

// Sparse parts to the limit, with every bit set, so that each level holds all `size` bytes.
Part fullest_sparse_part(size_t size, uint8_t byte, size_t depth = 3) {
  if (depth == 0) return {kConstant, size, {byte}};
  Parts bits;
  if (size >= 8) bits.push_back(fullest_sparse_part(size / 8, 0xFF, depth - 1));
  if (size % 8 != 0) bits.push_back({kConstant, 1, {static_cast<uint8_t>((1 << size % 8) - 1)}});
  return sparse_part(0, {size, size, bits}, {fullest_sparse_part(size, byte, depth - 1)});
}

Part fullest_planes_part(size_t size, size_t width) {
  Rng rng(1);
  const size_t count = size / width;
  const SecondForm form{.width = width,
                        .distances = {0xFFFFFF, 0xFFFFFE, count - 1},
                        .mask = Mask{count, count, {fullest_sparse_part(count / 8, 0xFF)}}};
  return second_form_part(rng, form, std::vector<Parts>(width, {fullest_sparse_part(count, 0)}));
}

// Whole blocks that nest as deep as is allowed, and all of whose content is zeros.
std::vector<Block> deepest_blocks() {
  Rng rng(1);
  std::vector<Block> blocks = {block_of({fullest_sparse_part(kBlockSize, 0)})};
  for (const size_t width : {1, 8}) {
    blocks.push_back(block_of({fullest_planes_part(kBlockSize, width)}));
    for (const size_t record_size : {2, 128}) {
      const Parts column = {fullest_planes_part(kBlockSize / record_size, width)};
      blocks.push_back(block_of({records_part(rng, std::vector(record_size, column))}));
    }
  }

  // As many matches as fit, each with a byte in every list but the literals.
  RepeatsFields repeats{kBlockSize, (kBlockSize - 2) / 3, 2};
  repeats.lists.fill({fullest_sparse_part(repeats.match_count, 0)});
  repeats.lists[RepeatsFields::kLiteralLengths] = {{kConstant, 1, {2}},
                                                   fullest_sparse_part(repeats.match_count - 1, 0)};
  repeats.lists[RepeatsFields::kClasses] = {fullest_sparse_part(repeats.match_count, 248)};
  repeats.lists[RepeatsFields::kLiterals] = {{kConstant, 2, {0}}};
  blocks.push_back(block_of({repeats_part(repeats)}));

  // Every list of these is as long as it can be, and as deep.
  const auto numbers = [&](size_t size) {
    return Parts{records_part(rng, std::vector(2, Parts{fullest_planes_part(size / 2, 1)}))};
  };
  for (const size_t width : {2, 8}) {
    const size_t count = kBlockSize / width;
    const Part scaled = scaled_part(rng, {.width = width,
                                          .integer_width = width,
                                          .corrections = {fullest_sparse_part(count, 255)},
                                          .exception_count = count,
                                          .exceptions = numbers(kBlockSize),
                                          .integers = numbers(kBlockSize)});
    blocks.push_back(block_of(
        {width == 2 ? scaled
                    : dictionary_part(rng, {width, 0, 0, count, {scaled}, numbers(2 * count)})}));
  }
  return blocks;
}

TEST_F(UnderACap, NeitherNestingNorClaimsCostMoreThanAFewBlocks) {
  run([] {
    const std::vector<Block> blocks = deepest_blocks();
    const Data deepest = frame(blocks, {.version = 3});
    const Mask giant{kBlockSize, 0xFFFFFF, {{kConstant, kBlockSize / 8, {0xFF}}}};
    const Parts values = {{kConstant, giant.count, {0}}};
    Rng rng(1);
    RepeatsFields many_matches{kBlockSize, giant.count, 1};
    many_matches.lists.fill(values);
    RepeatsFields many_literals = repeats_fields({{1, 3, 1}}, values);
    many_literals.size = kBlockSize;
    const Parts liars = {sparse_part(0, giant, values), repeats_part(many_matches),
                         repeats_part(many_literals),
                         scaled_part(rng, {.corrections = {{kConstant, 9, {255}}},
                                           .exception_count = giant.count,
                                           .exceptions = values,
                                           .integers = {{kConstant, 9, {0}}}}),
                         second_form_part(rng, {.width = 1, .mask = giant}, {values})};
    Data room(blocks.size() * kBlockSize, 1);
    const Codec codec;
    size_t written = 0;
    const auto decode = [&](const Data& data) {
      return hfl_decompress(codec.context(), data.data(), data.size(), room.data(), room.size(),
                            &written);
    };

    // Half of what a u24 can claim.
    const rlim_t limit = mapped_pages() * sysconf(_SC_PAGESIZE) + (8 << 20);
    const rlimit space{limit, limit};
    insist(setrlimit(RLIMIT_AS, &space) == 0, "the cap can be lowered");
    insist(decode(deepest) == HFL_OK && written == room.size(), "the deepest blocks decode");
    insist(std::count(room.begin(), room.end(), 0) == std::ssize(room), "their content is right");
    for (const Part& liar : liars) {
      insist(decode(frame({block_of({liar})}, {.version = 3})) == HFL_ERROR_CORRUPT,
             "a count is checked before it is believed");
    }
  });
}

// A few dozen kilobytes that validly hold twice the cap.
TEST_F(UnderACap, AHugeContentNeedsNoRoomOfItsSize) {
  run([] {
    const Data bomb =
        frame(std::vector(2 * kCap / kBlockSize, block_of({{kConstant, kBlockSize, {'x'}}})));
    Codec codec({.threads = 2});
    insist(codec.decompress(bomb, 4 * kBlockSize).status == HFL_ERROR_OUTPUT_TOO_SMALL,
           "the caller's cap holds");
    insist(codec.decompress_range(bomb, 2 * kCap - 3, 10).bytes == Data(3, 'x'),
           "the end can be read");

    Data room(kBlockSize);
    hfl_input input{bomb.data(), bomb.size(), 0};
    size_t total = 0;
    codec.set({});
    for (int done = 0; done == 0;) {
      hfl_output output{room.data(), room.size(), 0};
      insist(hfl_decompress_stream(codec.context(), &input, &output, HFL_FINISH, &done) == HFL_OK,
             "all of it streams");
      total += output.position;
    }
    insist(total == 2 * kCap, "nothing is lost");
  });
}

}  // namespace
}  // namespace hufflane::harness
