// The three ways to decode frames: whole, as a stream, and by ranges.
#include <algorithm>

#include "tests/fuzz/targets.h"
#include "tests/harness/arrays.h"
#include "tests/harness/assembler.h"
#include "tests/harness/columns.h"
#include "tests/harness/repetitive.h"
#include "tests/harness/samples.h"

namespace hufflane::fuzz {
namespace {

// Mutated bytes seldom get past sizes, checksums and the lanes' closing state. So an input opens
// with a byte that says how to read the rest and in which version, a byte of switches, and a seed
// for the calls.
enum Form : uint8_t {
  kRaw,       // frames as they are
  kPayload,   // a content size and a payload, to be put in a frame
  kBlock,     // a script for a valid block, which is then damaged and put in a frame
  kSequence,  // a script for valid frames of small blocks, which are then damaged
  kFormCount
};

// By the next two bits of the first byte.
constexpr std::array<int, 4> kVersions = {3, 3, 2, 1};

enum Switch : uint8_t {
  kChecksums = 1,
  kNameTable = 2,
  kWithholdTable = 4,
  kGuardBefore = 8,
  kMendIndex = 16,
  kLarge = 32,
  kThreads = 64 + 128
};

struct Edit {
  size_t place;
  size_t how;
  uint8_t value;
};

std::vector<Edit> read_edits(Rng& rng) {
  std::vector<Edit> edits(rng.below(4));
  for (Edit& edit : edits) edit = {rng.below(65536), rng.below(8), rng.byte()};
  return edits;
}

void damage(Data& data, const std::vector<Edit>& edits) {
  for (const Edit& edit : edits) {
    if (data.empty()) return;
    // Most of what steers a decoder lies near an end.
    const size_t distance = edit.place / 2 % data.size();
    const auto at = edit.place % 2 == 0 ? data.begin() + distance : data.end() - 1 - distance;
    if (edit.how == 0) {
      data.insert(at, edit.value % 2 + 1, edit.value);
    } else if (edit.how == 1) {
      data.erase(at, at + std::min<ptrdiff_t>(edit.value + 1, data.end() - at));
    } else {
      *at ^= edit.how < 5 ? edit.value : static_cast<uint8_t>(1 << edit.value % 8);
    }
  }
}

// Makes the check of the last frame's index fit, whatever the index holds.
void mend_index(Data& data) {
  for (size_t trailer = 1; trailer <= 3 && data.size() >= trailer + 12; ++trailer) {
    const size_t check = data.size() - trailer - 4;
    const size_t size = 16 * size_t{load_le<uint32_t>(&data[check - 4])} + 8;
    if (size > 8 && size <= check) {
      return store_le(&data[check], reference::hash(Input(data).subspan(check - size, size), 0));
    }
  }
}

harness::Lengths lengths_of(const harness::TablePair& table) {
  return {table.reference()->lengths.begin(), table.reference()->lengths.end()};
}

harness::Block scripted_block(Rng& script, harness::FrameFlags flags, bool large) {
  size_t most_part_size = large ? 40000 : 10000;
  if (large && script.one_in(32)) most_part_size = harness::kBlockSize;
  const harness::Lengths table =
      flags.table_id ? lengths_of(harness::text_table()) : harness::Lengths();
  return harness::random_block(script, most_part_size, table, flags.version);
}

Data random_sequence(Rng& rng, harness::FrameFlags flags, bool large) {
  Data data;
  for (size_t frames = rng.from(1, 4); frames > 0; --frames) {
    std::vector<harness::Block> blocks(rng.size_up_to(large && frames == 1 ? 5000 : 12) - 1);
    for (harness::Block& block : blocks) {
      const harness::Part run{harness::kConstant, rng.size_up_to(200), {rng.byte()}};
      block = rng.one_in(8 + blocks.size()) ? harness::random_block(rng, 1500, {}, flags.version)
                                            : harness::block_of({run});
    }
    harness::append(data, harness::frame(blocks, flags));
    flags.checksums = rng.one_in(2);
    flags.version = static_cast<int>(rng.from(1, 3));
  }
  if (rng.one_in(4)) data.resize(data.size() + rng.size_up_to(large ? 40000 : 20));
  return data;
}

struct Trial {
  explicit Trial(Input input) {
    const size_t first = take(input, 1);
    const size_t form = first % kFormCount;
    const size_t switches = take(input, 1);
    rng = Rng(take(input, 2));
    const bool large = (switches & kLarge) != 0;
    capacity = large ? 2 * harness::kBlockSize + 1000 : 40000;

    const harness::TablePair& table = harness::text_table();
    harness::FrameFlags flags{.checksums = (switches & kChecksums) != 0,
                              .version = kVersions[first / kFormCount % kVersions.size()]};
    if ((switches & kNameTable) != 0) flags.table_id = table.reference()->id;
    if (form == kRaw) {
      data.assign(input.begin(), input.end());
    } else if (form == kPayload) {
      const size_t size = take(input, 3) % std::min(capacity, harness::kBlockSize + 1);
      data = harness::frame({{size, Data(input.begin(), input.end())}}, flags);
    } else {
      Rng script(0, input);
      const std::vector<Edit> edits = read_edits(script);
      if (form == kBlock) {
        harness::Block block = scripted_block(script, flags, large);
        damage(block.payload, edits);
        data = harness::frame({block}, flags);
      } else {
        data = random_sequence(script, flags, large);
        damage(data, edits);
      }
    }
    if ((switches & kMendIndex) != 0) mend_index(data);

    // They outlive the input, so every call also reuses a context, often after an error.
    static harness::AllTargets serial;
    static harness::AllTargets parallel;
    const bool threaded = (switches & kThreads) == kThreads;
    all_targets = threaded ? &parallel : &serial;
    all_targets->set({.threads = threaded ? 2 : 1,
                      .table = (switches & kWithholdTable) != 0 ? nullptr : &table});
    all_targets->set_guard((switches & kGuardBefore) != 0 ? harness::Guard::kBefore
                                                          : harness::Guard::kAfter);
  }

  Data data;
  size_t capacity;
  Rng rng{0};
  harness::AllTargets* all_targets;
};

Data payload_seed(const Data& frame) {
  const reference::Block block = reference::decode(frame).blocks.at(0);
  Data front = {kPayload, 0, 0, 0};
  harness::append_integer(front, block.content_size, 3);
  return joined(front, Input(frame).first(block.end).subspan(block.payload_start));
}

void add_encoder_seeds(Seeds& seeds) {
  Rng rng(1);
  for (const harness::Method& method : harness::main_methods()) {
    harness::Codec codec(method.at_level(9));
    for (size_t texture = 0; texture < harness::kTextures; ++texture) {
      const Data content =
          harness::sample(static_cast<harness::Texture>(texture), rng.size_up_to(6000));
      seeds.push_back(payload_seed(codec.compress(content).bytes));
    }
  }
  for (const auto& [name, layout] : harness::typical_layouts()) {
    harness::Codec codec(layout.hints());
    for (const size_t size : {1000, 9000})
      seeds.push_back(payload_seed(codec.compress(harness::array_of(layout, size)).bytes));
  }
  for (const auto& [name, layout] : harness::typical_columns()) {
    harness::Codec codec(layout.hints());
    for (const size_t size : {1000, 16000})
      seeds.push_back(payload_seed(codec.compress(harness::column_of(layout, size)).bytes));
  }
  for (size_t repetition = 0; repetition < harness::kRepetitions; ++repetition) {
    for (const int level : {4, 6, 9}) {
      harness::Codec codec({.model = HFL_MODEL_REPEATS, .level = level});
      for (const size_t size : {400, 9000}) {
        const Data content =
            harness::repetitive(static_cast<harness::Repetition>(repetition), size, level);
        seeds.push_back(payload_seed(codec.compress(content).bytes));
      }
    }
  }
}

}  // namespace

void fuzz_frames(Input input) {
  Trial trial(input);
  const size_t needed = trial.all_targets->decompress(trial.data, trial.capacity).room_needed;
  if (needed > 0 && trial.rng.one_in(8)) {
    trial.all_targets->decompress(trial.data, trial.rng.below(std::min(needed, trial.capacity)));
  }
}

void fuzz_stream(Input input) {
  Trial trial(input);
  const size_t most_piece = trial.data.size() / 64 + trial.rng.size_up_to(20000);
  trial.all_targets->decompress_stream(trial.data, trial.capacity, trial.rng, most_piece);
}

void fuzz_range(Input input) {
  Trial trial(input);
  const reference::Result verdict = trial.all_targets->judge(trial.data, trial.capacity);
  const size_t known = verdict.content.size();
  for (int round = 0; round < 2; ++round) {
    const uint64_t start =
        trial.rng.one_in(16) ? UINT64_MAX >> trial.rng.below(64) : trial.rng.below(known + 3);
    const size_t length = trial.rng.size_up_to(known + 1000) - 1;
    const harness::Outcome outcome = trial.all_targets->ask(
        [&](harness::Codec& codec) { return codec.decompress_range(trial.data, start, length); });
    if (verdict.status != HFL_OK) continue;
    harness::Outcome expected{HFL_ERROR_RANGE, {}};
    if (start <= known) {
      const auto first = verdict.content.begin() + start;
      expected = {HFL_OK, Data(first, first + std::min(length, known - start))};
    }
    harness::AllTargets::insist_equal(outcome, expected, "hfl_decompress_range");
  }

  // A range over everything must be as strict as a plain decoder.
  if (verdict.status == HFL_OK || verdict.status == HFL_ERROR_OUTPUT_TOO_SMALL) return;
  const harness::Outcome whole = trial.all_targets->ask([&](harness::Codec& codec) {
    return codec.decompress_range(trial.data, 0, verdict.room_needed + 1);
  });
  insist(whole.status != HFL_OK || whole.bytes.size() > verdict.room_needed,
         "reading all of invalid data fails");
}

Seeds frame_seeds() {
  Seeds seeds;
  add_encoder_seeds(seeds);
  Rng rng(2);
  for (int i = 0; i < 400; ++i) {
    const auto form = static_cast<uint8_t>((i % 3 == 0 ? kSequence : kBlock) +
                                           kFormCount * (i % kVersions.size()));
    const auto switches =
        static_cast<uint8_t>(rng.byte() & ~kWithholdTable & (i < 32 ? 255 : ~kLarge));
    // The script opens with no edits.
    const Data script =
        joined({form, switches, rng.byte(), 0, 0}, harness::stored_part(rng, 80).body);
    seeds.push_back(script);
    const Data data = Trial(script).data;
    if (data.size() <= 2000) seeds.push_back(joined({kRaw, switches, rng.byte(), 0}, data));
  }
  return seeds;
}

}  // namespace hufflane::fuzz
