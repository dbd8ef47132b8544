#include <numeric>

#include "tests/format/golden.h"
#include "tests/harness/samples.h"

namespace hufflane::harness {
namespace {

// 1, 2, ..., longest, longest.
Lengths staircase(size_t longest) {
  Lengths lengths(longest);
  std::iota(lengths.begin(), lengths.end(), 1);
  lengths.push_back(longest);
  return lengths;
}

// 3 bits for six symbols, and 8 bits for 64.
Lengths aligned_code() {
  Lengths lengths(70, 8);
  std::fill_n(lengths.begin(), 6, 3);
  return byte_code(lengths, 58);
}

class ValidGoldens {
 public:
  ValidGoldens() {
    add_frames();
    add_codes();
    add_lanes();
    add_planes();
    add_sliced();
    add_shared();
  }

  std::vector<Golden> files;

 private:
  void add(const std::string& name, Data bytes, const std::string& table = "-") {
    files.push_back({"valid/" + name + ".hfl", std::move(bytes), HFL_OK, table});
  }

  template <class MakePart>
  void add_part(const std::string& name, const MakePart& make) {
    Rng rng = rng_for(name);
    add(name, frame({block_of({make(rng)})}));
  }

  void add_frames() {
    const Part stored{kStored, 5, {'h', 'e', 'l', 'l', 'o'}};
    const Block run = block_of({{kConstant, 200, {'z'}}});
    add("empty", frame({}));
    add("stored", frame({block_of({stored})}));
    add("constant", frame({run}));
    add("largest-block", frame({block_of({{kConstant, kBlockSize, {0}}})}));
    add("no-checksums", frame({block_of({stored}), run}, {.checksums = false}));
    add("several-parts", frame({block_of({stored, {kConstant, 20000, {'-'}}, stored})}));
    add("index", frame({run, block_of({stored}), run}));

    std::vector<Block> many;
    while (many.size() <= 2048) many.push_back({1, {kConstant, static_cast<uint8_t>(many.size())}});
    add("sparse-index", frame(many, {.checksums = false}));

    Data joined = frame({run, run});
    append(joined, frame({}));
    append(joined, frame({block_of({stored})}, {.checksums = false}));
    add("joined-frames", joined);
    joined.resize(joined.size() + 20);
    add("joined-and-padded", joined);
  }

  void add_codes() {
    const auto add_code = [&](const std::string& name, const Lengths& code) {
      add_part("string-" + name,
               [&](Rng& rng) { return string_part(rng, code, 300, Diet::kUniform); });
      add_part("lanes-" + name, [&](Rng& rng) {
        return lanes_part(rng, 32, {{32, code, Diet::kUniform}});
      });
    };
    add_code("two-symbols", byte_code({1, 1}));
    add_code("all-symbols", Lengths(256, 8));
    add_code("aligned", aligned_code());
    add_code("15-bits", byte_code(staircase(15), 240));
    add_code("widest-gap", byte_code({1, 2, 3, 4, 5, 6, 14}));
    add_part("string-longest", [](Rng& rng) {
      return string_part(rng, byte_code({1, 2, 2}), 4096);
    });
  }

  void add_lanes() {
    for (const size_t lanes : {32, 64, 128, 256}) {
      const std::string name = "lanes-" + std::to_string(lanes);
      add_part(name, [&](Rng& rng) { return lanes_part(rng, lanes, {{48, aligned_code()}}); });
      add_part(name + "-segments", [&](Rng& rng) {
        return lanes_part(
            rng, lanes, {{9, aligned_code()}, {1, Lengths(256, 8)}, {30, byte_code(staircase(12))}},
            lanes - 3);
      });
    }
  }

  void add_planes() {
    const auto add_layout = [&](const std::string& name, PlanesLayout layout) {
      add_part("planes-" + name, [&](Rng& rng) {
        std::vector<std::vector<Part>> planes;
        for (size_t k = layout.width; k-- > 0;) {
          planes.push_back({k % 3 == 0   ? string_part(rng, byte_code({1, 2, 2}, 127), 150)
                            : k % 3 == 1 ? stored_part(rng, 150)
                                         : Part{kConstant, 150, {rng.byte()}}});
        }
        return planes_part(rng, layout, planes);
      });
    };
    for (const size_t width : {1, 2, 4, 8}) {
      const std::string name = std::to_string(width);
      add_layout(name + "-plain", {.width = width, .head = width - 1});
      add_layout(name + "-delta", {.width = width, .tail = width - 1, .distance = 3});
      if (width > 1) add_layout(name + "-sign-move", {.width = width, .sign_move = true});
    }
    add_layout("far-delta", {.distance = 255});
    add_part("planes-lanes", [](Rng& rng) {
      const Part lanes = lanes_part(rng, 32, {{32, aligned_code()}});
      return planes_part(rng, {}, {{{kConstant, 1024, {7}}}, {lanes}});
    });
  }

  void add_sliced() {
    add_part("context", [](Rng& rng) { return context_part(rng, {.size = 300}, 3); });
    add_part("context-one-symbol",
             [](Rng& rng) { return context_part(rng, {.size = 99, .symbols = 1}, 1); });
    add_part("context-64-codes", [](Rng& rng) {
      return context_part(rng, {.size = 2000, .slices = 32, .symbols = 256}, 64);
    });
    add_part("pairs", [](Rng& rng) { return pairs_part(rng, {.size = 300}); });
    add_part("pairs-one-byte", [](Rng& rng) { return pairs_part(rng, {.size = 1}); });
    add_part("pairs-one-symbol",
             [](Rng& rng) { return pairs_part(rng, {.size = 98, .symbols = 1}); });
    add_part("pairs-slices", [](Rng& rng) {
      return pairs_part(rng, {.size = 1501, .slices = 7, .symbols = 200, .diet = Diet::kUniform});
    });
  }

  void add_shared() {
    files.push_back({"valid/text.hft", text_table_file()});
    files.push_back({"valid/no-codewords.hft", table_file(Lengths(256))});
    const reference::Table& table = *text_table().reference();
    Rng rng = rng_for("shared");
    const Part coded =
        shared_part(rng, {table.lengths.begin(), table.lengths.end()}, 200, Diet::kNatural);
    const Part raw{kShared, 3, {'r', 'a', 'w', 0}};
    add("shared", frame({block_of({raw, coded})}, {.table_id = table.id}), "valid/text.hft");
    add("shared-without-blocks", frame({}, {.table_id = table.id}));
  }
};

}  // namespace

std::vector<Golden> valid_goldens() { return ValidGoldens().files; }

}  // namespace hufflane::harness
