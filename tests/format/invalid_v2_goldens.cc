// Where it can be done, a file breaks one rule and is otherwise consistent, so that a decoder which
// lacks that one check accepts it.
#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class InvalidVersion2Goldens {
 public:
  InvalidVersion2Goldens() {
    add_frame_headers();
    add_parts_in_version_1();
    add_nesting();
    add_masks();
    add_misplaced_kinds();
    add_sparse();
    add_records();
    add_nibbles();
    add_planes_headers();
    add_planes_lists();
  }

  std::vector<Golden> files;

 private:
  void add(const std::string& name, Data bytes, hfl_status status = HFL_ERROR_CORRUPT,
           const std::string& table = "-") {
    files.push_back({"invalid/" + name + ".hfl", std::move(bytes), status, table});
  }

  // Names that start with "giant-" are those of claims that could cost memory.
  void add_part(const std::string& name, const Part& part) {
    add(name.starts_with("giant-") ? name : "v2-" + name,
        frame({block_of({part})}, {.version = 2}));
  }

  // These draw nothing but heads and tails.
  static Part planes(const SecondForm& form, const std::vector<Parts>& lists) {
    Rng rng(0);
    return second_form_part(rng, form, lists);
  }

  static Part records(const std::vector<Parts>& columns, size_t tail = 0) {
    Rng rng(0);
    return records_part(rng, columns, tail);
  }

  static Part nibbles(const Parts& highs, size_t tail = 0) {
    Rng rng(0);
    return nibbles_part(rng, highs, tail);
  }

  // Of constant planes.
  static Part planes(const SecondForm& form) {
    return planes(form, std::vector<Parts>(form.width, {run(form.mask ? form.mask->count : 40)}));
  }

  static Mask every_fourth() { return mask_of(96, {run(12, 0x11)}); }
  static Part good_sparse() { return sparse_part(0, every_fourth(), {run(24)}); }

  void add_frame_headers() {
    const Data good = frame({block_of({run(100)})}, {.version = 2});
    add("version-0", with(good, 4, {0}), HFL_ERROR_VERSION);
    add("version-3", with(good, 4, {3}), HFL_ERROR_VERSION);
    // Releases before 1.2 refuse this for its version. It is valid, but a released file stays put.
    add("version-3-flags-32", with(good, 4, {3, 0x21}), HFL_OK);
    add("version-3-second-frame", followed(good, with(good, 4, {3})), HFL_ERROR_VERSION);
    add("version-3-then-cut", {0x89, 'H', 'F', 'L', 3}, HFL_ERROR_TRUNCATED);
    add("v1-with-flags-of-v2", with(good, 4, {1}));
    add("v2-cut-before-flags", {0x89, 'H', 'F', 'L', 2}, HFL_ERROR_TRUNCATED);
    for (const uint8_t bit : Data{32, 64, 128})
      add("v2-flag-" + std::to_string(bit), flipped(good, 5, bit), HFL_ERROR_VERSION);
    add("v2-no-flags", with(good, 5, {0}), HFL_ERROR_VERSION);
    add("v2-both-checksum-flags", with(good, 5, {0x13}));
    add("v2-neither-checksum-flag", with(good, 5, {0x10}));
    add("v2-unknown-flag", with(good, 5, {0x19}));
    add_part("unknown-kind", {10, 100, {0}});
  }

  void add_parts_in_version_1() {
    const Block sparse = block_of({good_sparse()});
    add("v1-sparse", frame({sparse}));
    add("v1-records", frame({block_of({records({{run(40)}, {run(40)}})})}));
    add("v1-nibbles", frame({block_of({nibbles({run(40)})})}));
    add("v1-second-form", frame({block_of({planes({})})}));
    add("v1-sparse-after-v2", followed(frame({sparse}, {.version = 2}), frame({sparse})));
  }

  void add_nesting() {
    Data content(200);
    content[70] = content[199] = 1;
    add_part("sparse-four-through-masks", nested_part(content, "mmmm"));
    add_part("sparse-four-through-others", nested_part(content, "oooo"));
    add_part("sparse-four-through-both", nested_part(content, "momo"));
    const Part deep = nested_part(content, "omom");
    add_part("sparse-four-in-a-column", records({{run(200)}, {deep}}));
    add_part("sparse-four-in-a-plane", planes({.width = 1}, {{deep}}));
    add_part("sparse-four-in-a-planes-mask", planes({.mask = Mask{1600, 2, {deep}}}));
  }

  // Each in both parts that have a mask, and with as many values as it claims.
  void add_masks() {
    const auto add_mask = [&](const std::string& prefix, const std::string& name,
                              const Mask& mask) {
      add_part(prefix + "sparse-mask-" + name, sparse_part(0, mask, {run(mask.count)}));
      add_part(prefix + "planes-mask-" + name, planes({.mask = mask}));
    };
    add_mask("", "count-0", {96, 0, {run(12, 0)}});
    add_mask("", "count-low", {96, 23, {run(12, 0x11)}});
    add_mask("", "count-high", {96, 25, {run(12, 0x11)}});
    add_mask("", "count-far-too-low", {20000, 1, {run(2500, 0xFF)}});
    add_mask("", "count-far-too-high", {20000, 20000, {run(2499, 0), run(1, 1)}});
    add_mask("", "count-past-size", {96, 97, {run(12, 0xFF)}});
    add_mask("giant-", "count", {96, 0xFFFFFF, {run(12, 0xFF)}});
    add_mask("", "spare-bit-counted", {92, 24, {run(12, 0x11)}});
    add_mask("", "spare-bit-uncounted", {92, 23, {run(12, 0x11)}});
    add_mask("", "empty-list", {96, 24, {}});
    add_mask("", "too-short", {96, 22, {stored_part(Data(11, 0x11))}});
    add_mask("", "too-long", {96, 24, {stored_part(followed(Data(12, 0x11), {0}))}});
  }

  // Parts that would be valid in a payload, in each list that does not allow them.
  void add_misplaced_kinds() {
    Rng rng = rng_for("v2-kinds");
    const Part context = context_part(rng, {.size = 24, .symbols = 4}, 1);
    const Part pairs = pairs_part(rng, {.size = 24, .symbols = 4});
    const std::vector<std::pair<std::string, Part>> strangers = {
        {"planes", planes_part(rng, {.width = 1}, {{run(24)}})},
        {"context", context},
        {"pairs", pairs},
        {"shared", {kShared, 24, followed(Data(24, 'a'), {0})}},
        {"records", records({{run(12)}, {run(12)}})}};
    for (const auto& [kind, part] : strangers) {
      const bool shared = part.kind == kShared;
      FrameFlags flags{.version = 2};
      if (shared) flags.table_id = text_table().reference()->id;
      const std::string prefix = "v2-" + kind + "-in-";
      const auto add_host = [&](const std::string& name, const Part& host) {
        add(prefix + name, frame({block_of({host})}, flags), HFL_ERROR_CORRUPT,
            shared ? "valid/text.hft" : "-");
      };
      const Mask mask{192, mask_of(192, {shared ? run(24) : part}).count, {part}};
      add_host("a-sparse-mask", sparse_part(0, mask, {run(mask.count)}));
      add_host("the-others", sparse_part(0, every_fourth(), {part}));
      add_host("a-planes-mask", planes({.mask = mask}));
      add_host("a-plane", planes({}, {{run(24)}, {part}}));
      add_host("the-highs", nibbles({part}));
      if (part.kind != kPlanes) add_host("a-column", records({{part}, {run(24)}}));
    }
    add_part("sparse-in-a-first-form-plane", planes_part(rng, {.width = 1}, {{good_sparse()}}));
  }

  // The body has the common value, the count at 1, the list size at 4, and lists at 7 and 9.
  void add_sparse() {
    add_part("sparse-cut-count", cut(good_sparse(), 3));
    add_part("sparse-cut-list-size", cut(good_sparse(), 6));
    add_part("sparse-cut-mask", cut(good_sparse(), 8));
    add_part("sparse-without-others", cut(good_sparse(), 9));
    add_part("giant-sparse-mask-list", edited(good_sparse(), 4, {0xFF, 0xFF, 0xFF}));
    add_part("sparse-too-few-others", sparse_part(0, every_fourth(), {stored_part(Data(23))}));
    add_part("sparse-too-many-others", sparse_part(0, every_fourth(), {stored_part(Data(25))}));
  }

  void add_records() {
    add_part("records-size-0", {kRecords, 40, {0, kConstant, 'a'}});
    add_part("records-size-1", records({{run(40)}}));
    add_part("records-size-past-content", records(std::vector<Parts>(3, {run(0)}), 2));

    // The record size, the tail at 1, and size fields at 3 and 8.
    const Part good = records(std::vector<Parts>(3, {run(40)}), 2);
    add_part("records-cut-tail", cut(good, 2));
    add_part("records-cut-size-field", cut(good, 10));
    add_part("records-cut-column", cut(good, 12));
    add_part("records-without-last-column", cut(good, 13));
    add_part("giant-records-column", edited(good, 3, {0xFF, 0xFF, 0xFF}));
    add_part("records-empty-column", records({{run(40)}, {}, {run(40)}}));
    add_part("records-column-too-short", records({{run(20)}, {stored_part(Data(19))}}));
    add_part("records-column-too-long", records({{run(20)}, {stored_part(Data(21))}}));
  }

  void add_nibbles() {
    // The lows, the tail at 48, and the list at 49.
    const Part good = nibbles({run(48)}, 1);
    add_part("nibbles-without-pair", nibbles({}, 1));
    add_part("nibbles-cut-lows", cut(good, 47));
    add_part("nibbles-cut-tail", cut(good, 48));
    add_part("nibbles-without-highs", cut(good, 49));
    for (const size_t highs : {47, 49}) {
      const Data list = part_list({stored_part(Data(highs))}).payload;
      add_part("nibbles-" + std::to_string(highs) + "-highs-for-48",
               {kNibbles, good.size, followed(cut(good, 49).body, list)});
    }
    add_part("sparse-in-the-highs", nibbles({good_sparse()}));
    add_part("nibbles-in-the-highs", nibbles({good}));
    Rng rng(0);
    add_part("nibbles-in-a-first-form-plane", planes_part(rng, {.width = 1}, {{good}}));
    Part deep = nibbles({run(48)});
    for (int depth = 0; depth < 3; ++depth)
      deep = sparse_part(0, mask_of(96, {run(12, 0xFF)}), {deep});
    add_part("nibbles-in-three-sparse-parts", deep);
  }

  void add_planes_headers() {
    const Part good = planes({});
    add_part("planes-cut-header", cut(good, 2));
    add_part("planes-reserved-bit", edited(good, 0, {0xC0}));
    add_part("planes-first-form-reserved-bit", {kPlanes, 40, {0x40, 0, 0, kConstant, 'a'}});
    add_part("planes-width-0", edited(planes({.width = 1}), 1, {0}));
    for (const size_t width : {5, 6, 7, 9})
      add_part("planes-width-" + std::to_string(width), planes({.width = width}));
    add_part("planes-four-deltas", planes({.distances = {1, 1, 1, 1}}));
    add_part("planes-distance-0", planes({.distances = {0}}));
    add_part("planes-third-distance-0", planes({.distances = {1, 2, 0}}));
    add_part("planes-head-too-long", planes({.width = 3, .head = 3}));
    add_part("planes-big-endian-bytes", planes({.width = 1, .big_endian = true}));
    add_part("planes-sign-move-of-1", planes({.width = 1, .sign_move = true}));
    add_part("planes-sign-move-of-3", planes({.width = 3, .sign_move = true}));
    add_part("planes-sign-move-and-delta", planes({.sign_move = true, .distances = {1}}));
    add_part("planes-raw-mask-too-wide", edited(planes({.width = 3}), 2, {8}));
    const std::vector<Parts> nothing(4, {stored_part(Data())});
    add_part("planes-without-element", planes({.width = 4, .head = 1, .tail = 3}, nothing));
    add_part("planes-head-past-content",
             {kPlanes, 2, planes({.width = 4, .head = 3}, nothing).body});
  }

  void add_planes_lists() {
    // The distance at 3, the head at 6, the tail at 8, the mask at 10 with its list at 16, the raw
    // plane at 18, a size field at 42, and lists at 45 and 47.
    const Part raw = stored_part(Data(24, 1));
    const Part good =
        planes({.width = 3, .head = 2, .tail = 2, .distances = {1}, .mask = every_fourth()},
               {{raw}, {run(24)}, {run(24)}});
    const std::vector<std::pair<std::string, size_t>> cuts = {
        {"distance", 5},        {"head", 7},       {"tail", 9},       {"mask-count", 12},
        {"mask-list-size", 15}, {"mask", 17},      {"raw-plane", 41}, {"size-field", 44},
        {"list", 46},           {"last-plane", 47}};
    for (const auto& [field, size] : cuts) add_part("planes-cut-" + field, cut(good, size));
    add_part("giant-planes-mask-list", edited(good, 13, {0xFF, 0xFF, 0xFF}));
    add_part("giant-planes-list", edited(good, 42, {0xFF, 0xFF, 0xFF}));

    add_part("planes-empty-list", planes({.width = 3}, {{run(40)}, {}, {run(40)}}));
    // As if the mask were not there.
    add_part("planes-list-too-long",
             planes({.mask = every_fourth()}, {{run(24)}, {run(48), run(48)}}));
    Part all_raw = planes({}, {{raw}, {raw}});
    all_raw.body.push_back(0);
    add_part("planes-extra-byte", all_raw);
  }
};

}  // namespace

std::vector<Golden> invalid_version_2_goldens() { return InvalidVersion2Goldens().files; }

}  // namespace hufflane::harness
