// The encoder, with every option.
#include <algorithm>
#include <functional>

#include "tests/fuzz/targets.h"
#include "tests/harness/arrays.h"
#include "tests/harness/assembler.h"
#include "tests/harness/columns.h"
#include "tests/harness/repetitive.h"
#include "tests/harness/samples.h"

namespace hufflane::fuzz {
namespace {

enum class Hints { kNone, kRight, kAny, kCount };

// Numbers of one layout, and the hints that suit them.
struct Numbers {
  template <class Layout>
  Numbers(Data (*make)(const Layout&, size_t, uint64_t), const Layout& layout)
      : generate(std::bind_front(make, layout)), hints(layout.hints()) {}

  std::function<Data(size_t size, uint64_t seed)> generate;
  harness::Options hints;
};

Numbers read_numbers(Rng& script) {
  if (script.one_in(2)) return {harness::column_of, harness::random_column(script)};
  return {harness::array_of, harness::random_layout(script)};
}

harness::Options read_options(Rng& script, const Numbers& numbers) {
  const auto hints = static_cast<Hints>(script.below(static_cast<size_t>(Hints::kCount)));
  harness::Options options;
  if (hints == Hints::kNone) {
    if (script.one_in(2)) options.model = static_cast<hfl_model>(script.below(HFL_MODEL_REPEATS));
    if (script.one_in(3)) options.model = HFL_MODEL_REPEATS;
    if (script.one_in(6) && options.model <= HFL_MODEL_BYTES) options.table_mode = HFL_TABLE_GLOBAL;
  } else {
    options = hints == Hints::kRight ? numbers.hints : harness::random_hints(script);
    if (script.one_in(2)) options.model = HFL_MODEL_PLANES;
  }
  options.level = static_cast<int>(script.from(1, 9));
  options.checksum = script.one_in(2);
  if (script.one_in(4)) options = harness::for_version(script.one_in(2) ? 1 : 2, options);
  if (script.one_in(8)) options.table = &harness::text_table();
  return options;
}

// The rest of the script overwrites a stretch, and so places outliers.
template <class Generate>
Data read_generated(Rng& script, size_t size, const Generate& generate) {
  const size_t skipped = script.one_in(4) ? script.below(8) : 0;
  Data content = generate(skipped + size, script.byte());
  content.erase(content.begin(), content.begin() + skipped);
  const size_t place = script.below(size);
  const Input rest = script.unused_script();
  std::copy_n(rest.begin(), std::min(rest.size(), size - place), content.begin() + place);
  return content;
}

// What a random part decodes to: matches of every length and offset, or numbers by any formula.
Data read_decoded(Rng& script, size_t size) {
  const size_t way = script.below(4);
  if (way < 2) return harness::content_of({harness::random_repeats_part(script, size, 0)});
  const auto make = way == 2 ? harness::random_scaled_part : harness::random_dictionary_part;
  return harness::content_of({make(script, size)});
}

// A short input must be able to stand for a long content: lanes, samples and blocks need one.
Data read_content(Rng& script, const Numbers& numbers, int level) {
  const size_t form = script.below(12);
  // The search for repeats is slow at the top levels.
  const size_t most = script.one_in(level >= 8 ? 256 : 64) ? 2 * harness::kBlockSize + 100 : 80000;
  const size_t size = script.one_in(2) ? script.from(1, most) : script.size_up_to(most);
  if (form == 11 && size >= 4 && size <= harness::kBlockSize) return read_decoded(script, size);
  if (form >= 9) {
    const auto repetition = static_cast<harness::Repetition>(script.below(harness::kRepetitions));
    return read_generated(script, size, std::bind_front(harness::repetitive, repetition));
  }
  if (form >= 3) return read_generated(script, size, numbers.generate);
  if (form == 0) return harness::patchwork(size, size, script);
  const Input rest = script.unused_script();
  Data content(rest.begin(), rest.end());
  if (form == 1 || rest.empty()) return content;
  // Short stretches of the input, in any order, keep its frequencies and much of its order.
  Rng rng(size);
  while (content.size() < size) {
    const Input stretch = rest.subspan(rng.below(rest.size()));
    harness::append(content, stretch.first(std::min<size_t>(stretch.size(), 64)));
  }
  content.resize(size);
  return content;
}

}  // namespace

void fuzz_round_trip(Input input) {
  static harness::AllTargets all_targets;
  static harness::Codec other;
  Rng script(0, input);
  const Numbers numbers = read_numbers(script);
  harness::Options options = read_options(script, numbers);
  Rng rng = script.fork();
  const Data content = read_content(script, numbers, options.level);
  all_targets.set(options);
  all_targets.set_guard(rng.one_in(4) ? harness::Guard::kBefore : harness::Guard::kAfter);
  const harness::Outcome frame{HFL_OK, all_targets.round_trip(content)};
  insist(frame.bytes[4] == options.version, "a frame has the version that was asked for");

  options.threads = content.size() > harness::kBlockSize ? 2 : 1;
  other.set(options);
  const size_t way = rng.below(options.table_mode == HFL_TABLE_GLOBAL ? 2 : 4);
  const size_t most_piece = content.size() / 4 + 1;
  if (way == 0) {
    insist(other.compress(content, frame.bytes.size()) == frame, "exact room suffices");
  } else if (way == 1) {
    const size_t room = frame.bytes.size() - rng.size_up_to(frame.bytes.size());
    insist(other.compress(content, room).status == HFL_ERROR_OUTPUT_TOO_SMALL,
           "too little room is reported");
  } else if (way == 2) {
    insist(other.compress_stream(content, rng, most_piece, false) == frame,
           "a stream gives the same bytes");
  } else {
    const Data flushed = other.compress_stream(content, rng, most_piece, true).bytes;
    harness::AllTargets::insist_equal(other.decompress(flushed, content.size()), {HFL_OK, content},
                                      "a flushed stream");
  }
}

Seeds round_trip_seeds() {
  Seeds seeds;
  Rng rng(5);
  for (size_t i = 0; i < 10 * harness::kTextures; ++i) {
    const Data script = harness::stored_part(rng, 32).body;
    seeds.push_back(joined(
        script, harness::sample(static_cast<harness::Texture>(i / 10), rng.size_up_to(2000), i)));
  }
  // Scripts alone, which leave the arrays unspoilt.
  for (size_t i = 0; i < 300; ++i) seeds.push_back(harness::stored_part(rng, 32).body);
  return seeds;
}

}  // namespace hufflane::fuzz
