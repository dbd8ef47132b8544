// These use none of the assembler's random_* functions, which are free to change.
#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class ValidVersion3Goldens {
 public:
  ValidVersion3Goldens() {
    add_frames();
    add_repeats_offsets();
    add_repeats_lengths();
    add_repeats_lists();
    add_scaled_shapes();
    add_scaled_arithmetic();
    add_dictionaries();
    add_number_lists();
  }

  std::vector<Golden> files;

 private:
  void add(const std::string& name, Data bytes, const std::string& table = "-") {
    files.push_back({"valid/" + name + ".hfl", std::move(bytes), HFL_OK, table});
  }

  void add_parts(const std::string& name, const Parts& parts) {
    add("v3-" + name, frame({block_of(parts)}, {.version = 3}));
  }

  // Of the three values from `first`.
  static Part coded(Rng& rng, size_t size, size_t first = 0) {
    return string_part(rng, byte_code({1, 2, 2}, first), size);
  }

  void add_frames() {
    Rng rng = rng_for("v3-frames");
    const Block plain = block_of({run(200)});
    const Block repeats = block_of({repeats_part(rng, {{5, 90, 5}}, 1)});
    add("v3-empty", frame({}, {.version = 3}));
    add("v3-no-checksums", frame({plain, repeats}, {.checksums = false, .version = 3}));
    add("joined-v3-v1-v2-v3",
        followed(followed(frame({repeats}, {.version = 3}), frame({plain})),
                 followed(frame({plain}, {.version = 2}), frame({repeats}, {.version = 3}))));

    // A match then reads all of them.
    const Part plane = coded(rng, 40);
    Parts older = {stored_part(rng, 5),
                   run(300),
                   coded(rng, 50),
                   planes_part(rng, {.distance = 1}, {{plane}, {plane}}),
                   second_form_part(rng, {.distances = {1}}, {{plane}, {plane}}),
                   context_part(rng, {.size = 60, .symbols = 4}, 2),
                   pairs_part(rng, {.size = 61, .symbols = 4}),
                   {kShared, 3, {'r', 'a', 'w', 0}},
                   sparse_part(0, mask_of(80, {run(10, 0x55)}), {plane}),
                   records_part(rng, {{plane}, {plane}}, 1),
                   nibbles_part(rng, {plane}, 1)};
    const size_t size = part_list(older).size;
    older.push_back(repeats_part(rng, {{0, size, size}}));
    add("v3-repeats-of-older-parts",
        frame({block_of(older)}, {.table_id = text_table().reference()->id, .version = 3}),
        "valid/text.hft");
  }

  void add_repeats_offsets() {
    Rng rng = rng_for("v3-repeats-offsets");
    add_parts("repeats-least", {repeats_part(rng, {{1, 3, 1}})});
    Matches short_offsets;
    for (size_t offset = 1; offset <= 33; ++offset) short_offsets.push_back({2, 40, offset});
    add_parts("repeats-short-offsets", {repeats_part(rng, short_offsets, 3)});

    Matches recent;
    for (size_t k = 0; k < 16; ++k) recent.push_back({2, 5, 2 + k});
    for (size_t k = 16; k-- > 0;) recent.push_back({1, 9, k, Match::kRecent});
    add_parts("repeats-recent-offsets", {repeats_part(rng, recent)});
    // Neither the second match nor the next part has an offset to take.
    const Part first = repeats_part(rng, {{9, 60, 7}, {2, 30, 1, Match::kRecent}});
    const Part second = repeats_part(rng, {{2, 30, 0, Match::kRecent}, {2, 9, 15, Match::kRecent}});
    add_parts("repeats-offsets-of-no-match", {first, second, run(9)});
    add_parts("repeats-far-class-for-a-near-offset",
              {repeats_part(rng, {{7, 300, 7, Match::kFar}, {1, 20, 300, Match::kFar}})});

    // Each reads the block's start, from either side of where the class or a byte changes.
    Matches far = {{9, 3, 9}};
    size_t at = 12;
    for (const size_t offset : {256, 59392, 65536, 65792, 7 << 16}) {
      far.push_back({1, offset - at - 1, 1});
      far.push_back({0, 5, offset});
      far.push_back({0, 5, offset + 1});
      at = offset + 10;
    }
    far.push_back({1, kBlockSize - at - 4, 1});
    far.push_back({0, 3, kBlockSize - 3});
    add_parts("repeats-far-offsets", {repeats_part(rng, far)});
  }

  void add_repeats_lengths() {
    Rng rng = rng_for("v3-repeats-lengths");
    Matches matches;
    size_t literals = 0;
    for (const size_t length : {254, 255, 256, 255 + 127, 255 + 128, 255 + 16383, 255 + 16384}) {
      matches.push_back({length, 3 + length, 250});
      literals += length;
    }
    add_parts("repeats-long-lengths",
              {repeats_part(repeats_fields(matches, {coded(rng, 900), run(literals - 900)}))});
    add_parts("repeats-longest-match", {repeats_part(rng, {{1, kBlockSize - 1, 1}})});
    add_parts("repeats-no-literals",
              {stored_part(rng, 6), repeats_part(rng, {{0, 70, 6}, {0, 20, 5}})});

    RepeatsFields most{kBlockSize, (kBlockSize - 2) / 3, 0};
    most.size -= 2;
    for (size_t k = 0; k < 4; ++k) most.lists[k] = {run(most.match_count, Data{0, 0, 16, 1}[k])};
    add_parts("repeats-most-matches", {stored_part(rng, 2), repeats_part(most)});
  }

  void add_repeats_lists() {
    Rng rng = rng_for("v3-repeats-lists");
    // With values from 0 to 2 in the other lists, no offset exceeds 515.
    const auto add_lists = [&](const std::string& name, const auto& make) {
      using enum RepeatsFields::List;
      RepeatsFields fields{3 * 40 + 90, 40, 90};
      for (const auto list : {kLiteralLengths, kMatchLengths, kLows, kMiddles})
        fields.lists[list] = make(40, 0);
      fields.lists[kClasses] = {run(40, 248)};
      fields.lists[kLiterals] = make(90, 'a');
      for (const uint8_t length : content_of(fields.lists[kMatchLengths])) fields.size += length;
      add_parts("repeats-lists-" + name, {coded(rng, 515), repeats_part(fields)});
    };
    add_lists("bytes", [&](size_t size, size_t first) { return Parts{coded(rng, size, first)}; });
    add_lists("three-sparse-parts", [&](size_t size, size_t first) {
      return Parts{nested_part(content_of({coded(rng, size, first)}), "omo")};
    });
    add_lists("several-parts", [&](size_t size, size_t first) {
      return Parts{run(7, 1), coded(rng, size - 13, first), {kNibbles, 6, {1, 2, 0x12, 1, 0}}};
    });

    RepeatsFields fields = repeats_fields(Matches(40, {1, 9, 1}), {stored_part(rng, 40)});
    fields.lists[RepeatsFields::kClasses] = {run(10, 16), coded(rng, 30)};
    fields.lists[RepeatsFields::kLows] = {stored_part({0, 1, 2, 3, 4, 5, 6, 7, 8, 9})};
    add_parts("repeats-coded-classes", {repeats_part(fields)});
  }

  void add_scaled(const std::string& name, ScaledFields fields, size_t count) {
    Rng rng = rng_for("v3-scaled-" + name);
    if (fields.integers.empty()) fields.integers = {stored_part(rng, count * fields.integer_width)};
    if (fields.exception_count > 0)
      fields.exceptions = {stored_part(rng, fields.exception_count * fields.width)};
    add_parts("scaled-" + name, {scaled_part(rng, fields)});
  }

  void add_scaled_shapes() {
    constexpr std::array kFormNames = {"integer-", "float-", "widened-"};
    for (const auto& [form, width] : kScaledForms) {
      const std::string name = kFormNames[form] + std::to_string(width);
      ScaledFields fields{
          .form = form, .width = width, .base = {0 - uint64_t{300}, 2}, .step = {5, 1}};
      if (form != ScaledFields::kInteger) fields.divisor = {100, 1};
      for (size_t narrow = 1; narrow <= width; narrow *= 2) {
        fields.integer_width = narrow;
        add_scaled(name + "-from-" + std::to_string(narrow), fields, 19);
      }
      fields.integer_width = 1;
      fields.big_endian = true;
      fields.head = width - 1;
      fields.tail = width / 2;
      fields.corrections = {stored_part({255, 0, 1, 2, 253, 254, 255, 0, 255})};
      fields.exception_count = 3;
      add_scaled(name + "-big-endian-corrected", fields, 9);
    }
    add_scaled("one-element", {.width = 2, .head = 1, .tail = 1}, 1);
    add_scaled("no-base-no-step", {.step = {}}, 9);
    add_scaled("longest-fields",
               {.form = ScaledFields::kFloat, .base = {7, 8}, .step = {3, 8}, .divisor = {10, 8}},
               9);
    add_scaled("corrections-wrap", {.step = {}, .corrections = {stored_part({1, 253, 0, 2})}}, 4);
    add_scaled("only-exceptions", {.corrections = {run(9, 255)}, .exception_count = 9}, 9);
  }

  // Each has the sixteen numbers from `first` on.
  void add_scaled_arithmetic() {
    constexpr uint64_t kOne = 1;
    const auto add_floats = [&](const std::string& name, uint64_t first, uint64_t divisor) {
      Rng rng(0);
      ScaledFields fields{.base = {first, 8}, .divisor = {divisor, 8}};
      fields.integers = {stored_part({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})};
      Parts parts;
      for (const auto& [form, width] : kScaledForms) {
        fields.form = form;
        fields.width = width;
        if (form != ScaledFields::kInteger) parts.push_back(scaled_part(rng, fields));
      }
      add_parts("scaled-" + name, parts);
    };
    add_floats("around-zero", 0 - uint64_t{8}, 10);
    add_floats("sign-of-52-bits", (kOne << 51) - 8, 1);
    add_floats("past-52-bits", (kOne << 52) - 8, 3);
    add_floats("binary32-ties", (kOne << 24) - 4, 1);
    // In binary64 the ninth quotient is halfway between two binary32 numbers; exactly, it is above.
    add_floats("double-rounding", (kOne << 44) - 1 + (kOne << 20) - 8, (kOne << 44) - 1);
    add_floats("divisor-rounds-down", 1, (kOne << 53) + 1);
    add_floats("divisor-rounds-up", 1, (kOne << 53) + 3);
    add_floats("divisor-past-63-bits", 1, (kOne << 63) + 1025);
    add_floats("largest-divisor", 1, UINT64_MAX);
    add_scaled("product-wraps",
               {.integer_width = 8, .base = {INT64_MAX, 8}, .step = {UINT64_MAX - 2, 8}}, 9);
  }

  void add_dictionaries() {
    Rng rng = rng_for("v3-dictionaries");
    const auto add_dictionary = [&](const std::string& name, const DictionaryFields& fields) {
      add_parts("dictionary-" + name, {dictionary_part(rng, fields)});
    };
    for (const size_t width : kEntryWidths) {
      // The last entry is not used.
      add_dictionary(
          "of-" + std::to_string(width),
          {width, width - 1, width / 2, 4, {stored_part(rng, 4 * width)}, {coded(rng, 70)}});
    }
    add_dictionary("one-element", {.entries = {stored_part({1, 2})}, .indices = {run(1, 0)}});
    add_dictionary("equal-entries",
                   {.entry_count = 3, .entries = {run(6)}, .indices = {coded(rng, 40)}});
    for (const size_t count : {256, 257, 65536}) {
      const Data indices = index_bytes({count - 1, 1, count - 2, 255, 0}, count);
      add_dictionary(std::to_string(count) + "-entries",
                     {.entry_count = count,
                      .entries = {stored_part(rng, 6), run(2 * count - 12), stored_part(rng, 6)},
                      .indices = {stored_part(indices), run((count - 5) * indices.size() / 5, 0)}});
    }
  }

  // 256 bytes, in parts of each kind that a number list may hold, which end inside elements.
  static Parts every_kind(Rng& rng) {
    const Part plane = coded(rng, 20, 127);
    return {stored_part(rng, 5),
            run(19),
            coded(rng, 31),
            planes_part(rng, {.distance = 1}, {{plane}, {plane}}),
            second_form_part(rng, {.distances = {1}}, {{plane}, {plane}}),
            sparse_part(0, mask_of(40, {run(5, 0x55)}), {plane}),
            records_part(rng, {{plane}, {plane}}, 1),
            nibbles_part(rng, {plane})};
  }

  void add_number_lists() {
    Rng rng = rng_for("v3-number-lists");
    ScaledFields scaled{.width = 4, .integer_width = 2, .step = {1001, 2}, .exception_count = 64};
    scaled.corrections = {coded(rng, 16),
                          run(64, 255),
                          nested_part(Data(24, 0), "omo"),
                          {kNibbles, 24, followed(Data(12, 0x21), {kConstant, 0})}};
    scaled.exceptions = every_kind(rng);
    scaled.integers = every_kind(rng);
    add_parts("scaled-every-kind", {scaled_part(rng, scaled)});

    DictionaryFields dictionary{.width = 3, .entry_count = 256, .entries = every_kind(rng)};
    dictionary.entries.push_back(scaled_part(rng, scaled));
    dictionary.indices = every_kind(rng);
    const Part first = dictionary_part(rng, dictionary);
    const Part second = scaled_part(rng, {.integers = {coded(rng, 9)}});
    add_parts("dictionary-every-kind", {first});
    add_parts("repeats-of-numbers", {first, second, repeats_part(rng, {{0, 840, 840}})});

    const Part sparse = nested_part(content_of({coded(rng, 30)}), "omo");
    const Part planes = second_form_part(rng, {.width = 1, .distances = {1}}, {{sparse}});
    const Part records = records_part(rng, {{planes}, {run(30)}});
    const Part entries = scaled_part(rng, {.width = 4, .integer_width = 2, .integers = {records}});
    add_parts("eight-deep", {dictionary_part(rng, {4, 0, 0, 30, {entries}, {coded(rng, 90)}})});
  }
};

}  // namespace

std::vector<Golden> valid_version_3_goldens() { return ValidVersion3Goldens().files; }

}  // namespace hufflane::harness
