// Loading a shared table, and the strings that it codes.
#include <algorithm>

#include "tests/fuzz/targets.h"
#include "tests/harness/assembler.h"
#include "tests/harness/samples.h"

namespace hufflane::fuzz {
namespace {

using harness::AllTargets;
using harness::Outcome;

// An input opens with one of these and a seed. What the table leaves of it is the string.
enum TableForm : uint8_t { kFile, kLengths, kScript, kTableFormCount };

harness::GuardedArena table_input;
harness::GuardedArena table_output;

Outcome code_string(decltype(&hfl_table_decode) call, const hfl_table* table, Input string,
                    size_t capacity) {
  static AllTargets all_targets;
  return all_targets.ask([&](harness::Codec& /*codec*/) {
    const auto guard = capacity % 4 == 0 ? harness::Guard::kBefore : harness::Guard::kAfter;
    uint8_t* const room = table_output.room(capacity, guard).data();
    size_t written = SIZE_MAX;
    const hfl_status status = call(table, table_input.copy(string, guard).data(), string.size(),
                                   room, capacity, &written);
    insist(written <= (status == HFL_OK ? capacity : 0), "*written fits, and is 0 on failure");
    return Outcome{status, Data(room, room + written)};
  });
}

Outcome check_decode(const harness::TablePair& table, Input string, size_t capacity) {
  Outcome expected;
  expected.status = reference::decode_string(*table.reference(), string, capacity, expected.bytes);
  if (expected.status != HFL_OK) expected.bytes.clear();
  AllTargets::insist_equal(code_string(hfl_table_decode, table.library(), string, capacity),
                           expected, "hfl_table_decode");
  return expected;
}

void check_encode(const harness::TablePair& table, Input content) {
  const Outcome coded = code_string(hfl_table_encode, table.library(), content, content.size() + 1);
  insist(coded.status == HFL_OK, "a string grows by one byte at most");
  const size_t size = coded.bytes.size();
  insist(code_string(hfl_table_encode, table.library(), content, size) == coded,
         "exact room suffices");
  insist(code_string(hfl_table_encode, table.library(), content, size - 1).status ==
             HFL_ERROR_OUTPUT_TOO_SMALL,
         "too little room is reported");
  AllTargets::insist_equal(check_decode(table, coded.bytes, content.size()),
                           {HFL_OK, Data(content.begin(), content.end())}, "a string's round trip");
}

// A batch is its strings' single calls, one after another.
void check_batch(decltype(&hfl_table_decode_batch) batch, decltype(&hfl_table_decode) single,
                 const hfl_table* table, Input strings, Rng& rng) {
  std::vector<size_t> offsets = {0};
  std::vector<size_t> expected_offsets = {0};
  Outcome expected;
  while (offsets.back() < strings.size() && offsets.size() < 10 && expected.status == HFL_OK) {
    const Input rest = strings.subspan(offsets.back());
    const Input string = rest.first(rng.size_up_to(rest.size()));
    const Outcome one = code_string(single, table, string, 8 * string.size());
    expected = {one.status, joined(expected.bytes, one.bytes)};
    offsets.push_back(offsets.back() + string.size());
    expected_offsets.push_back(expected.bytes.size());
  }
  const std::span<uint8_t> room =
      table_output.room(expected.status == HFL_OK ? expected.bytes.size() : 8 * strings.size());
  std::vector<size_t> found_offsets(offsets.size());
  const hfl_status status =
      batch(table, table_input.copy(strings).data(), strings.size(), offsets.data(),
            offsets.size() - 1, room.data(), room.size(), found_offsets.data());
  insist(status == expected.status, "a batch fails as its strings do");
  insist(status != HFL_OK ||
             (found_offsets == expected_offsets && std::ranges::equal(room, expected.bytes)),
         "a batch gives what its strings do");
}

bool check_load(Input file) {
  reference::Table expected;
  hfl_table* table = nullptr;
  const hfl_status status = hfl_table_load(table_input.copy(file).data(), file.size(), &table);
  insist(status == reference::load_table(file, expected),
         "the reference judges a table file alike");
  insist((table != nullptr) == (status == HFL_OK), "only success gives a table");
  if (status == HFL_OK) {
    Data saved(HFL_TABLE_SAVED_SIZE);
    size_t written = 0;
    insist(hfl_table_save(table, saved.data(), saved.size(), &written) == HFL_OK &&
               std::ranges::equal(saved, file),
           "a table saves as it loaded");
    insist(hfl_table_id(table) == expected.id, "the id is the checksum");
    hfl_table_destroy(table);
  }
  if (status == HFL_OK || status == HFL_ERROR_CORRUPT) {
    const hfl_status direct = hfl_table_from_lengths(expected.lengths.data(), &table);
    insist(direct == (status == HFL_OK ? HFL_OK : HFL_ERROR_ARGUMENT),
           "lengths are legal or not, whatever their source");
    hfl_table_destroy(table);
  }
  return status == HFL_OK;
}

}  // namespace

void fuzz_tables(Input input) {
  const size_t form = take(input, 1) % kTableFormCount;
  Rng rng(take(input, 2));
  Data file(input.begin(), input.end());
  if (form == kLengths) {
    harness::Lengths lengths(256);
    for (size_t& length : lengths) length = take(input, 1);
    file = harness::table_file(lengths);
  } else if (form == kScript) {
    Rng script(0, input);
    file = harness::table_file(harness::random_table_code(script));
    input = script.unused_script();
  }
  if (!check_load(file)) return;

  const harness::TablePair table(file);
  const Outcome decoded = check_decode(table, input, 8 * input.size());
  check_decode(table, input, decoded.bytes.size());
  check_decode(table, input, rng.below(2 * input.size() + 1));
  check_encode(table, input);
  check_encode(table, decoded.bytes);
  check_batch(hfl_table_decode_batch, hfl_table_decode, table.library(), input, rng);
  check_batch(hfl_table_encode_batch, hfl_table_encode, table.library(), input, rng);
}

Seeds table_seeds() {
  Seeds seeds = {joined({kFile, 0, 0}, harness::text_table_file())};
  Rng rng(3);
  for (int i = 0; i < 40; ++i) {
    const harness::Lengths lengths = harness::random_table_code(rng);
    const size_t size = rng.size_up_to(400);
    const Data string =
        harness::shared_part(rng, lengths, size, static_cast<harness::Diet>(i % 4)).body;
    Data seed = {kLengths, rng.byte(), 0};
    for (const size_t length : lengths) harness::append_integer(seed, length, 1);
    seeds.push_back(joined(seed, string));
    seeds.push_back(joined({kScript, rng.byte(), 0}, harness::stored_part(rng, 12 + size).body));
  }
  return seeds;
}

}  // namespace hufflane::fuzz
