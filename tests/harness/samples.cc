#include "tests/harness/samples.h"

#include "tests/harness/assembler.h"

namespace hufflane::harness {

const std::vector<Method>& main_methods() {
  static const std::vector<Method> methods = {{"auto", {}},
                                              {"bytes", {.model = HFL_MODEL_BYTES}},
                                              {"planes", {.model = HFL_MODEL_PLANES}},
                                              {"context", {.model = HFL_MODEL_CONTEXT}},
                                              {"pairs", {.model = HFL_MODEL_PAIRS}},
                                              {"repeats", {.model = HFL_MODEL_REPEATS}},
                                              {"global", {.table_mode = HFL_TABLE_GLOBAL}}};
  return methods;
}

const std::vector<Method>& other_methods() {
  static const std::vector<Method> methods = {
      {"bf16", {.type = HFL_TYPE_BF16}}, {"f16", {.type = HFL_TYPE_F16}},
      {"f32", {.type = HFL_TYPE_F32}},   {"f64", {.type = HFL_TYPE_F64}},
      {"i8", {.type = HFL_TYPE_I8}},     {"i16", {.type = HFL_TYPE_I16}},
      {"i32", {.type = HFL_TYPE_I32}},   {"shared", {.table = &text_table()}},
      {"no-check", {.checksum = false}}};
  return methods;
}

const reference::Features& version_2_features() {
  static const reference::Features features = {"version 2",
                                               "sparse: depth 1",
                                               "sparse: depth 2",
                                               "sparse: depth 3",
                                               "records",
                                               "records: tail",
                                               "nibbles",
                                               "column: kind 0",
                                               "column: kind 1",
                                               "column: kind 2",
                                               "column: kind 3",
                                               "column: kind 7",
                                               "column: kind 9",
                                               "inner list: kind 0",
                                               "inner list: kind 1",
                                               "inner list: kind 2",
                                               "inner list: kind 7",
                                               "inner list: kind 9",
                                               "planes 2: width 1",
                                               "planes 2: width 2",
                                               "planes 2: width 3",
                                               "planes 2: width 4",
                                               "planes 2: width 8",
                                               "planes 2: deltas 0",
                                               "planes 2: deltas 1",
                                               "planes 2: deltas 2",
                                               "planes 2: deltas 3",
                                               "planes 2: little-endian",
                                               "planes 2: big-endian",
                                               "planes 2: masked",
                                               "planes 2: unmasked",
                                               "planes 2: sign move",
                                               "planes 2: head",
                                               "planes 2: tail",
                                               "planes 2: raw",
                                               "planes 2: listed"};
  return features;
}

const reference::Features& version_3_features() {
  static const reference::Features features = {"version 3",
                                               "repeats",
                                               "repeats: recent offset",
                                               "repeats: offset of no match",
                                               "repeats: near offset",
                                               "repeats: far offset",
                                               "repeats: overlap",
                                               "repeats: into an earlier part",
                                               "repeats: long literal length",
                                               "repeats: long match length",
                                               "repeats: varint of 1",
                                               "repeats: varint of 2",
                                               "repeats: varint of 3",
                                               "repeats: no literals",
                                               "repeats: last literals",
                                               "scaled",
                                               "scaled: form 0, width 2",
                                               "scaled: form 0, width 4",
                                               "scaled: form 0, width 8",
                                               "scaled: form 1, width 4",
                                               "scaled: form 1, width 8",
                                               "scaled: form 2, width 8",
                                               "scaled: integers of 1",
                                               "scaled: integers of 2",
                                               "scaled: integers of 4",
                                               "scaled: integers of 8",
                                               "scaled: big-endian",
                                               "scaled: little-endian",
                                               "scaled: corrected",
                                               "scaled: uncorrected",
                                               "scaled: exceptions",
                                               "scaled: head",
                                               "scaled: tail",
                                               "dictionary",
                                               "dictionary: width 2",
                                               "dictionary: width 3",
                                               "dictionary: width 4",
                                               "dictionary: width 8",
                                               "dictionary: indices of 1",
                                               "dictionary: indices of 2",
                                               "dictionary: head",
                                               "dictionary: tail",
                                               "number list: kind 0",
                                               "number list: kind 1",
                                               "number list: kind 2",
                                               "number list: kind 3",
                                               "number list: kind 7",
                                               "number list: kind 8",
                                               "number list: kind 9",
                                               "entries: kind 0",
                                               "entries: kind 1",
                                               "entries: kind 2",
                                               "entries: kind 3",
                                               "entries: kind 7",
                                               "entries: kind 8",
                                               "entries: kind 9",
                                               "entries: kind 11"};
  return features;
}

Data text_table_file() {
  Lengths lengths(256, 12);
  for (size_t letter = 'a'; letter <= 'z'; ++letter) lengths[letter] = 6;
  lengths['e'] = lengths[' '] = 3;
  lengths['t'] = lengths['a'] = lengths['o'] = lengths['i'] = 4;
  lengths[0xFF] = 16;
  return table_file(lengths);
}

const TablePair& text_table() {
  static const TablePair table(text_table_file());
  return table;
}

}  // namespace hufflane::harness
