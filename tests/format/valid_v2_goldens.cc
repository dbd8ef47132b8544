// These use none of the assembler's random_* functions, which are free to change.
#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

class ValidVersion2Goldens {
 public:
  ValidVersion2Goldens() {
    add_frames();
    add_sparse();
    add_records();
    add_planes();
    add_nibbles();
  }

  std::vector<Golden> files;

 private:
  void add(const std::string& name, Data bytes, const std::string& table = "-") {
    files.push_back({"valid/" + name + ".hfl", std::move(bytes), HFL_OK, table});
  }

  void add_part(const std::string& name, const Part& part) {
    add("v2-" + name, frame({block_of({part})}, {.version = 2}));
  }

  static Part coded(Rng& rng, size_t size) {
    return string_part(rng, byte_code({1, 2, 2}, 127), size);
  }

  // Zeros, and a few other bytes in one stretch.
  static Data few_others(Rng& rng, size_t size) {
    Data content(size);
    for (size_t at = size / 2; at < size * 3 / 4; at += rng.from(1, 9)) content[at] = rng.byte();
    return content;
  }

  // An empty word, a full one, and 22 mixed bits.
  static Mask three_words() {
    return mask_of(150,
                   {{kConstant, 8, {0}}, {kConstant, 8, {0xFF}}, stored_part({0x5A, 0x81, 0x23})});
  }

  // Each kind that an inner list may hold, in turn.
  static std::vector<Parts> mixed_lists(Rng& rng, size_t count, size_t size) {
    std::vector<Parts> lists;
    lists.reserve(count);
    for (size_t k = 0; k < count; ++k) {
      lists.push_back({k % 4 == 0   ? coded(rng, size)
                       : k % 4 == 1 ? stored_part(rng, size)
                       : k % 4 == 2 ? nested_part(few_others(rng, size), "o")
                                    : Part{kConstant, size, {rng.byte()}}});
    }
    return lists;
  }

  void add_frames() {
    Rng rng = rng_for("v2-frames");
    const Block run = block_of({{kConstant, 200, {'z'}}});
    const Block sparse = block_of({nested_part(few_others(rng, 60), "o")});
    add("v2-empty", frame({}, {.version = 2}));
    add("v2-no-checksums", frame({run, sparse}, {.checksums = false, .version = 2}));
    add("joined-v1-v2", followed(frame({run}), frame({sparse}, {.version = 2})));
    add("joined-v2-v1", followed(frame({sparse}, {.version = 2}), frame({run})));

    const Part plane = coded(rng, 40);
    const Parts older = {stored_part(rng, 5),
                         {kConstant, 300, {'-'}},
                         coded(rng, 50),
                         planes_part(rng, {.distance = 1}, {{plane}, {plane}}),
                         context_part(rng, {.size = 60, .symbols = 4}, 2),
                         pairs_part(rng, {.size = 61, .symbols = 4}),
                         {kShared, 3, {'r', 'a', 'w', 0}}};
    add("v2-parts-of-v1",
        frame({block_of(older)}, {.table_id = text_table().reference()->id, .version = 2}),
        "valid/text.hft");
  }

  void add_sparse() {
    Rng rng = rng_for("v2-sparse");
    add_part("sparse", sparse_part(' ', three_words(), {coded(rng, three_words().count)}));
    add_part("sparse-one-byte",
             sparse_part('a', mask_of(1, {stored_part({1})}), {stored_part({'b'})}));
    add_part("sparse-others-are-common",
             sparse_part('a', mask_of(100, {{kConstant, 13, {5}}}), {{kConstant, 26, {'a'}}}));
    const Mask coded_mask = mask_of(400, {coded(rng, 50)});
    add_part("sparse-coded-mask",
             sparse_part(0xFF, coded_mask,
                         {stored_part(rng, 7), {kConstant, coded_mask.count - 7, {1}}}));
    add_part("sparse-largest",
             sparse_part(0, mask_of(kBlockSize, {{kConstant, kBlockSize / 8, {0xFF}}}),
                         {{kConstant, kBlockSize, {'x'}}}));
    const Data content = few_others(rng, 301);
    add_part("sparse-three-through-masks", nested_part(content, "mmm"));
    add_part("sparse-three-through-others", nested_part(content, "ooo"));
  }

  void add_records() {
    Rng rng = rng_for("v2-records");
    add_part("records-2", records_part(rng, mixed_lists(rng, 2, 100)));
    add_part("records-one-record", records_part(rng, {{stored_part({1})}, {stored_part({2})}}));
    std::vector<Parts> columns;
    while (columns.size() < 255) columns.push_back({{kConstant, 7, {rng.byte()}}});
    add_part("records-255", records_part(rng, columns, 254));

    columns = mixed_lists(rng, 4, 60);
    const Parts plane = {coded(rng, 30)};
    columns.push_back({planes_part(rng, {.distance = 1}, {plane, plane})});
    columns.push_back({second_form_part(rng, {.width = 1, .distances = {1}}, {plane}), plane[0]});
    add_part("records-every-kind", records_part(rng, columns, 1));

    const Mask mask = mask_of(480, {nested_part(few_others(rng, 60), "mom")});
    const Parts values = {nested_part(few_others(rng, mask.count), "omo")};
    const Part column =
        second_form_part(rng, {.width = 1, .distances = {2}, .mask = mask}, {values});
    add_part("six-deep", records_part(rng, {{column}, {{kConstant, 480, {'r'}}}}));
  }

  void add_nibbles() {
    Rng rng = rng_for("v2-nibbles");
    const Part part = nibbles_part(rng, {coded(rng, 100)});
    add_part("nibbles", part);
    add_part("nibbles-one-pair", nibbles_part(rng, {stored_part({0x5A})}));
    add_part("nibbles-every-kind",
             nibbles_part(rng, {stored_part(rng, 9), {kConstant, 70, {0x21}}, coded(rng, 30)}, 1));
    const Part plane = second_form_part(rng, {.width = 1, .distances = {1}}, {{part}});
    add_part("nibbles-in-a-column-and-a-plane", records_part(rng, {{part}, {plane}}));
    const Mask full = mask_of(200, {{kConstant, 25, {0xFF}}});
    add_part("nibbles-in-two-sparse-parts", sparse_part(0, full, {sparse_part(0, full, {part})}));
  }

  void add_planes() {
    const auto add_form = [&](const std::string& name, const SecondForm& form) {
      Rng rng = rng_for("v2-planes-" + name);
      const size_t count = form.mask ? form.mask->count : 70;
      add_part("planes-" + name, second_form_part(rng, form, mixed_lists(rng, form.width, count)));
    };
    for (const size_t width : {1, 2, 3, 4, 8}) {
      const std::string name = std::to_string(width);
      const bool wide = width > 1;
      add_form(name + "-plain", {.width = width, .head = width - 1, .big_endian = wide});
      add_form(name + "-delta", {.width = width, .tail = width - 1, .distances = {1}});
      add_form(
          name + "-masked-deltas",
          {.width = width, .big_endian = wide, .distances = {3, 21, 1}, .mask = three_words()});
      if (width % 2 == 0)
        add_form(name + "-sign-move",
                 {.width = width, .big_endian = width == 4, .sign_move = true});
    }
    add_form("masked-sign-move", {.head = 1, .tail = 1, .sign_move = true, .mask = three_words()});
    add_form("repeated-distance", {.distances = {2, 2}});
    add_form("far-distances", {.distances = {69, 70, 0xFFFFFF}});

    Rng rng = rng_for("v2-planes");
    // The largest zigzag value, whose half would overflow if 1 were added first.
    add_part("planes-least-residual",
             second_form_part(rng, {.width = 8, .distances = {1}},
                              std::vector<Parts>(8, {{kConstant, 9, {0xFF}}})));
    add_part("planes-one-element", second_form_part(rng, {.width = 3, .head = 2, .tail = 2},
                                                    std::vector<Parts>(3, {stored_part({7})})));
  }
};

}  // namespace

std::vector<Golden> valid_version_2_goldens() { return ValidVersion2Goldens().files; }

}  // namespace hufflane::harness
