// Where it can be done, a file breaks one rule and is otherwise consistent, so that a decoder which
// lacks that one check accepts it.
#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class InvalidVersion3Goldens {
 public:
  InvalidVersion3Goldens() {
    add_frame_headers();
    add_repeats_fields();
    add_repeats_lengths();
    add_repeats_offsets();
    add_scaled_headers();
    add_scaled_lists();
    add_dictionaries();
  }

  std::vector<Golden> files;

 private:
  using enum RepeatsFields::List;

  void add(const std::string& name, Data bytes, hfl_status status = HFL_ERROR_CORRUPT) {
    files.push_back({"invalid/" + name + ".hfl", std::move(bytes), status});
  }

  // Names that start with "giant-" are those of claims that could cost memory.
  void add_parts(const std::string& name, const Parts& parts) {
    add(name.starts_with("giant-") ? name : "v3-" + name, frame({block_of(parts)}, {.version = 3}));
  }

  void add_part(const std::string& name, const Part& part) { add_parts(name, {part}); }

  // Throws unless `part` is valid, so that a change to it is the only fault.
  static Part valid(const Part& part) {
    content_of({part});
    return part;
  }

  void add_frame_headers() {
    const Data good = frame({block_of({run(100)})}, {.version = 3});
    add("version-255", with(good, 4, {255}), HFL_ERROR_VERSION);
    add("v1-with-flags-of-v3", with(good, 4, {1}));
    add("v2-with-flags-of-v3", with(good, 4, {2}), HFL_ERROR_VERSION);
    for (const uint8_t bit : Data{16, 32, 64, 128})
      add("v3-flag-" + std::to_string(bit), flipped(good, 5, bit), HFL_ERROR_VERSION);
    add("v3-both-checksum-flags", with(good, 5, {0x23}));
    add("v3-neither-checksum-flag", with(good, 5, {0x20}));
    add("v3-unknown-flag", with(good, 5, {0x29}));
    add_part("unknown-kind", {13, 100, {0}});
  }

  static Part repeats(const Matches& matches, size_t last_literals = 0) {
    Rng rng(0);
    return repeats_part(rng, matches, last_literals);
  }

  // It has every list, of two bytes each, and one long length, which is 42.
  static RepeatsFields good_repeats() {
    return repeats_fields({{2, 300, 2, Match::kFar}, {0, 9, 5, Match::kFar}},
                          {stored_part({'a', 'b'})});
  }

  template <class Change>
  void add_changed_repeats(const std::string& name, const Change& change) {
    RepeatsFields fields = good_repeats();
    change(fields);
    add_part(name, repeats_part(fields));
  }

  void add_repeats_fields() {
    // The long lengths are at 9. From 10, each list but the literals takes 6 bytes with its size.
    const Part good = valid(repeats_part(good_repeats()));
    const Data giant = {0xFF, 0xFF, 0xFF};
    add_part("repeats-cut-match-count", cut(good, 2));
    add_part("repeats-cut-literal-count", cut(good, 5));
    add_part("repeats-cut-long-size", cut(good, 8));
    add_part("repeats-cut-long-lengths", cut(good, 9));
    add_part("giant-repeats-long-size", edited(good, 6, giant));
    for (size_t k = 0; k < kListCount; ++k) {
      const std::string list = kRepeatsListNames[k];
      add_changed_repeats("repeats-too-few-" + list,
                          [&](RepeatsFields& fields) { fields.lists[k][0].body.pop_back(); });
      add_changed_repeats("repeats-too-many-" + list,
                          [&](RepeatsFields& fields) { fields.lists[k][0].body.push_back(0); });
      const size_t start = 10 + 6 * k;
      add_part("repeats-without-" + list, cut(good, start));
      if (k == kLiterals) continue;
      add_part("repeats-cut-size-of-" + list, cut(good, start + 2));
      add_part("repeats-cut-" + list, cut(good, start + 5));
      add_part("repeats-empty-" + list,
               {kRepeats, good.size, spliced(good.body, start, 6, {0, 0, 0})});
      add_part("giant-repeats-" + list, edited(good, start, giant));
    }

    add_part("repeats-no-match", repeats_part(repeats_fields({}, {run(100)})));
    const Part near = valid(repeats({{2, 90, 2}}));
    add_part("repeats-size-of-an-absent-list",
             {kRepeats, near.size, spliced(near.body, -3, 0, {0, 0, 0})});
    Part no_literals = repeats({{0, 90, 2}});
    no_literals.body.push_back(kStored);
    add_parts("repeats-byte-for-no-literals", {run(9), no_literals});

    add_changed_repeats("giant-repeats-match-count", [](RepeatsFields& fields) {
      fields.match_count = 0xFFFFFF;
      fields.lists.fill({run(0xFFFFFF, 248)});
    });
    add_changed_repeats("giant-repeats-literal-count", [](RepeatsFields& fields) {
      fields.literal_count = 0xFFFFFF;
      fields.lists[kLiterals] = {run(0xFFFFFF)};
    });
  }

  void add_repeats_lengths() {
    const std::vector<std::pair<std::string, Data>> long_lengths = {
        {"cut", {128 + 42}},
        {"not-shortest", {128 + 42, 0}},
        {"not-shortest-in-3", {128 + 42, 128, 0}},
        {"of-4-bytes", {128 + 42, 128, 128, 1}},
        {"left-over", {42, 0}},
        {"one-too-short", {41}},
        {"one-too-long", {43}},
        {"largest", {0xFF, 0xFF, 0x7F}}};
    for (const auto& wrong : long_lengths) {
      add_changed_repeats("repeats-long-length-" + wrong.first,
                          [&](RepeatsFields& fields) { fields.long_lengths = wrong.second; });
    }
    RepeatsFields missing = repeats_fields({{2, 3 + 255, 2}}, {run(2)});
    missing.long_lengths = {};
    add_part("repeats-long-length-missing", repeats_part(missing));
    RepeatsFields unneeded = repeats_fields({{2, 90, 2}}, {run(2)});
    unneeded.long_lengths = {0};
    add_part("repeats-long-length-unneeded", repeats_part(unneeded));

    add_part("repeats-one-literal-short",
             repeats_part(repeats_fields({{2, 90, 2}, {3, 9, 2}}, {run(4)})));
    add_part("repeats-largest-literal-length",
             repeats_part(repeats_fields({{255 + 0x1FFFFF, 90, 2}}, {run(4)})));
    add_parts("repeats-takes-absent-literals",
              {run(9), repeats_part(repeats_fields({{1, 90, 2}}, {}))});
    const Part good = valid(repeats({{2, 90, 2}}, 5));
    add_part("repeats-content-too-long", {kRepeats, good.size - 1, good.body});
    add_part("repeats-content-too-short", {kRepeats, good.size + 1, good.body});
    add_parts("repeats-match-into-the-next-part", {{kRepeats, 50, good.body}, run(200)});
  }

  void add_repeats_offsets() {
    add_part("repeats-offset-before-the-block", repeats({{5, 90, 6}}));
    add_part("repeats-last-offset-before-the-block", repeats({{5, 90, 5}, {1, 3, 97}}));
    add_part("repeats-far-offset-before-the-block", repeats({{1, 69999, 1}, {0, 3, 70001}}));
    add_part("repeats-largest-offset", repeats({{1, kBlockSize - 4, 1}, {0, 3, kBlockSize}}));
    add_part("repeats-match-at-the-start", repeats({{0, 90, 0, Match::kRecent}}, 1));
    add_parts("repeats-offset-before-an-earlier-part", {run(100), repeats({{5, 90, 106}})});
    add("v3-repeats-offset-into-an-earlier-block",
        frame({block_of({run(100)}), block_of({repeats({{5, 90, 6}})})}, {.version = 3}));
  }

  void add_scaled_headers() {
    using enum ScaledFields::Form;
    const auto add_scaled = [&](const std::string& name, ScaledFields fields) {
      fields.integers = {run(40 * fields.integer_width)};
      add_part("scaled-" + name, scaled(fields));
    };
    const Sized ten{10, 1};
    add_scaled("width-1", {.width = 1});
    add_scaled("head-too-long", {.width = 4, .head = 4});
    add_scaled("integers-too-wide", {.width = 4, .integer_width = 8});
    add_scaled("float-of-2", {.form = kFloat, .width = 2, .divisor = ten});
    add_scaled("widened-of-2", {.form = kWidenedFloat, .width = 2, .divisor = ten});
    add_scaled("widened-of-4", {.form = kWidenedFloat, .width = 4, .divisor = ten});
    add_scaled("base-of-9", {.base = {1, 9}});
    add_scaled("step-of-9", {.step = {1, 9}});
    add_scaled("divisor-of-9", {.form = kFloat, .divisor = {1, 9}});
    add_scaled("integer-with-divisor", {.divisor = {1, 1}});
    add_scaled("integer-with-divisor-0", {.divisor = {0, 1}});
    add_scaled("without-divisor", {.form = kFloat});
    add_scaled("divisor-0", {.form = kWidenedFloat, .divisor = {0, 2}});

    const Part good = valid(scaled({.form = kFloat, .divisor = ten, .integers = {run(40)}}));
    add_part("scaled-form-3", edited(good, 0, {0xC3}));
    add_part("scaled-reserved-bit", edited(good, 1, {8}));
    const Part empty = scaled({.head = 3, .tail = 7, .integers = {run(0)}});
    add_part("scaled-without-element", empty);
    add_part("scaled-head-past-content", {kScaled, 2, empty.body});
  }

  void add_scaled_lists() {
    // The base at 3, the step at 5, the divisor at 7, the head at 9, the tail at 11, the count at
    // 13, sizes at 16 and 24 with their lists at 19 and 27, and the integers at 36.
    const ScaledFields good{.form = ScaledFields::kFloat,
                            .width = 4,
                            .head = 2,
                            .tail = 2,
                            .base = {1, 2},
                            .step = {1, 2},
                            .divisor = {10, 2},
                            .corrections = {stored_part({0, 255, 255, 1})},
                            .exception_count = 2,
                            .exceptions = {stored_part(Data(8, 1))},
                            .integers = {stored_part({1, 2, 3, 4})}};
    const std::vector<std::pair<std::string, size_t>> cuts = {{"header", 2},
                                                              {"base", 4},
                                                              {"step", 6},
                                                              {"divisor", 8},
                                                              {"head", 10},
                                                              {"tail", 12},
                                                              {"exception-count", 15},
                                                              {"size-of-corrections", 18},
                                                              {"corrections", 23},
                                                              {"size-of-exceptions", 26},
                                                              {"exceptions", 35},
                                                              {"before-integers", 36},
                                                              {"integers", 40}};
    const Part part = valid(scaled(good));
    for (const auto& [field, size] : cuts) add_part("scaled-cut-" + field, cut(part, size));
    add_part("giant-scaled-corrections", edited(part, 16, {0xFF, 0xFF, 0xFF}));
    add_part("giant-scaled-exceptions", edited(part, 24, {0xFF, 0xFF, 0xFF}));
    add_part("scaled-too-many-integers", {kScaled, part.size, followed(part.body, {5})});
    const auto add_spliced = [&](const std::string& name, size_t place, size_t removed,
                                 const Data& bytes) {
      add_part("scaled-" + name, {kScaled, part.size, spliced(part.body, place, removed, bytes)});
    };
    add_spliced("empty-corrections", 16, 8, {0, 0, 0});
    add_spliced("too-few-corrections", 16, 8, {4, 0, 0, kStored, 0, 255, 255});
    add_spliced("too-many-corrections", 16, 8, {6, 0, 0, kStored, 0, 255, 255, 1, 0});
    add_spliced("empty-exceptions", 24, 12, {0, 0, 0});
    add_spliced("too-few-exceptions", 24, 5, {8, 0, 0, kStored});
    add_spliced("too-many-exceptions", 24, 4, {10, 0, 0, kStored, 1});

    // Each with as many exceptions as it claims.
    const auto add_count = [&](const std::string& name, size_t count, const Part& corrections) {
      const Parts exceptions = count == 0 ? Parts() : Parts{run(8 * count)};
      add_part(name, scaled({.corrections = {corrections},
                             .exception_count = count,
                             .exceptions = exceptions,
                             .integers = {run(corrections.size)}}));
    };
    for (const size_t count : {0, 1, 3})
      add_count("scaled-" + std::to_string(count) + "-exceptions-for-2", count,
                good.corrections[0]);
    add_count("scaled-exception-for-none", 1, run(40, 0));
    add_count("scaled-far-too-few-exceptions", 1, run(20000, 255));
    add_count("giant-scaled-exception-count", 0xFFFFFF, run(40, 255));
    const Part none = valid(scaled({.corrections = {run(40, 0)}, .integers = {run(40)}}));
    add_part("scaled-size-of-absent-exceptions",
             {kScaled, none.size, spliced(none.body, -2, 0, {0, 0, 0})});
  }

  void add_dictionaries() {
    const auto of_width = [](size_t width, size_t head = 0) {
      return dictionary({width, head, 0, 1, {run(width)}, {run(40, 0)}});
    };
    add_part("dictionary-width-0", edited(valid(of_width(2)), 0, {0}));
    for (const size_t width : {1, 5, 6, 7, 9})
      add_part("dictionary-width-" + std::to_string(width), of_width(width));
    add_part("dictionary-head-too-long", of_width(3, 3));
    add_part("dictionary-reserved-bit", edited(valid(of_width(2)), 0, {0x82}));
    add_part("dictionary-more-entries-than-elements",
             dictionary({4, 1, 3, 41, {run(164)}, {run(40, 0)}}));
    add_part("giant-dictionary-entry-count",
             dictionary({8, 0, 0, 65536, {run(8 << 16)}, {run(80, 0)}}));
    add_part("dictionary-head-past-content", {kDictionary, 2, of_width(4, 3).body});

    // The head at 3, the tail at 5, the size at 7, the entries at 10, and the indices at 17.
    const Part good =
        valid(dictionary({3, 2, 2, 2, {stored_part(Data(6, 1))}, {stored_part({0, 1, 1, 0})}}));
    const std::vector<std::pair<std::string, size_t>> cuts = {
        {"header", 2},          {"head", 4},    {"tail", 6}, {"size", 9}, {"entries", 16},
        {"before-indices", 17}, {"indices", 21}};
    for (const auto& [field, size] : cuts) add_part("dictionary-cut-" + field, cut(good, size));
    add_part("giant-dictionary-entries", edited(good, 7, {0xFF, 0xFF, 0xFF}));
    add_part("dictionary-too-many-indices", {kDictionary, good.size, followed(good.body, {0})});
    add_part("dictionary-empty-entries", dictionary({.indices = {run(40, 0)}}));
    for (const size_t size : {1, 3}) {
      add_part("dictionary-entry-of-" + std::to_string(size) + "-for-2",
               dictionary({.entries = {stored_part(Data(size))}, .indices = {run(40, 0)}}));
    }

    const std::vector<std::pair<size_t, size_t>> past = {{1, 1},     {2, 128},     {255, 255},
                                                         {257, 257}, {257, 65535}, {65535, 65535}};
    for (const auto& [count, index] : past) {
      const Data last = index_bytes({index}, count);
      add_part("dictionary-index-" + std::to_string(index) + "-of-" + std::to_string(count),
               dictionary({2,
                           0,
                           0,
                           count,
                           {run(2 * count)},
                           {run(count * last.size(), 0), stored_part(last)}}));
    }
  }
};

}  // namespace

std::vector<Golden> invalid_version_3_goldens() { return InvalidVersion3Goldens().files; }

}  // namespace hufflane::harness
