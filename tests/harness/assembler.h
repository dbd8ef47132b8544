// Writes the format by hand. It uses all the freedom that the specification gives, where the
// encoder uses little, and it checks nothing, so it can write invalid data too.
#pragma once

#include <optional>
#include <string_view>

#include "tests/harness/codes.h"

namespace hufflane::harness {

enum Kind : uint8_t {
  kStored,
  kConstant,
  kBytes,
  kPlanes,
  kContext,
  kPairs,
  kShared,
  kSparse,
  kRecords,
  kNibbles,
  kRepeats,
  kScaled,
  kDictionary
};

struct Part {
  uint8_t kind;
  size_t size;  // of its content
  Data body;
};

using Parts = std::vector<Part>;

struct Block {
  size_t size;  // of its content
  Data payload;
};

struct FrameFlags {
  bool checksums = true;
  std::optional<uint32_t> table_id{};
  int version = 1;
};

// assemble_frames.cc

Data frame(const std::vector<Block>& blocks, FrameFlags flags = {});
Block part_list(const Parts& parts);
// Returns the number of bytes that it took.
size_t append_varint(Data& to, uint64_t value);
// Behind its size as a u24.
void append_sized(Data& body, Input list);
// Adds a constant part if the payload would be too large for its content.
Block block_of(Parts parts);
Data table_file(const Lengths& lengths);
Part stored_part(Rng& rng, size_t size);
inline Part stored_part(const Data& content) { return {kStored, content.size(), content}; }
Part shared_part(Rng& rng, const Lengths& table, size_t size, Diet diet);

// assemble_masks.cc

struct Mask {
  size_t size;   // in bits
  size_t count;  // that it claims
  Parts list;
};

// What a valid list decodes to.
Data content_of(const Parts& parts);
// With the true count.
Mask mask_of(size_t size, Parts list);
Data mask_field(const Mask& mask);
// Runs of 64-bit words that are empty, full or mixed. At least one of the `size` bits is 1.
Data random_mask_bytes(Rng& rng, size_t size);

struct Sieved {
  Data mask;
  Data others;
};

// Marks the bytes that differ from `common`, or the first if none does.
Sieved sieve(const Data& content, uint8_t common);
Part sparse_part(uint8_t common, const Mask& mask, const Parts& others);
// One sparse part for each letter of `path`, which says where the next lies: 'm' in its mask, and
// 'o' in its other bytes.
Part nested_part(const Data& content, std::string_view path);

// assemble_arrays.cc. Planes that are one stored part become raw.

struct PlanesLayout {
  size_t width = 2;
  size_t head = 0;
  size_t tail = 0;
  bool sign_move = false;
  uint8_t distance = 0;
};

struct SecondForm {
  size_t width = 2;
  size_t head = 0;
  size_t tail = 0;
  bool big_endian = false;
  bool sign_move = false;
  std::vector<size_t> distances{};
  std::optional<Mask> mask{};
};

Part planes_part(Rng& rng, PlanesLayout layout, const std::vector<Parts>& planes);
Part second_form_part(Rng& rng, const SecondForm& form, const std::vector<Parts>& planes);
Part records_part(Rng& rng, const std::vector<Parts>& columns, size_t tail = 0);
Part nibbles_part(Rng& rng, const Parts& highs, size_t tail = 0);

// assemble_bytes.cc. The content includes the patterns in a code's gap.

struct Segment {
  size_t rows;
  Lengths code;
  Diet diet = Diet::kNatural;
};

Data code_table(Rng& rng, const Lengths& code);
Part string_part(Rng& rng, const Lengths& code, size_t size, Diet diet = Diet::kNatural);
// The last row has `dropped` bytes past the content. One segment is written in either form.
Part lanes_part(Rng& rng, size_t lanes, const std::vector<Segment>& segments, size_t dropped = 0);

// assemble_slices.cc

struct SlicedShape {
  size_t size;
  size_t slices = 1;
  size_t symbols = 16;  // of the alphabet, or of the pairs' code
  size_t longest = 24;
  Diet diet = Diet::kNatural;
};

Part context_part(Rng& rng, SlicedShape shape, size_t code_count);
Part pairs_part(Rng& rng, SlicedShape shape);

// assemble_repeats.cc

struct Match {
  enum Spelling {
    kNew,    // with a middle byte only if it needs one
    kFar,    // with a middle byte
    kRecent  // `offset` is the class
  };

  size_t literals;  // before it
  size_t length;
  size_t offset;
  Spelling spelling = kNew;
};

using Matches = std::vector<Match>;

struct RepeatsFields {
  enum List { kLiteralLengths, kMatchLengths, kClasses, kLows, kMiddles, kLiterals, kListCount };

  size_t size;  // of the content
  size_t match_count;
  size_t literal_count;
  Data long_lengths{};
  std::array<Parts, kListCount> lists{};  // an empty one is absent
};

// The lists but the literals are stored.
RepeatsFields repeats_fields(const Matches& matches, const Parts& literals);
Part repeats_part(const RepeatsFields& fields);
// With stored noise for literals, `last_literals` of which follow the last match.
Part repeats_part(Rng& rng, const Matches& matches, size_t last_literals = 0);
// At least one, and all valid behind `earlier` bytes of a block. With their literals they give at
// most `size` bytes, which must be 4 or more.
Matches random_matches(Rng& rng, size_t size, size_t earlier);
Part random_repeats_part(Rng& rng, size_t size, size_t earlier);

// assemble_numbers.cc

// An integer, and the bytes that it takes.
struct Sized {
  uint64_t value = 0;
  size_t size = 0;
};

struct ScaledFields {
  enum Form { kInteger, kFloat, kWidenedFloat };

  Form form = kInteger;
  size_t width = 8;
  size_t integer_width = 1;
  bool big_endian = false;
  size_t head = 0;
  size_t tail = 0;
  Sized base{};
  Sized step{1, 1};
  Sized divisor{};
  Parts corrections{};  // if empty, the part is not corrected
  size_t exception_count = 0;
  Parts exceptions{};  // absent if empty
  Parts integers{};
};

struct DictionaryFields {
  size_t width = 2;
  size_t head = 0;
  size_t tail = 0;
  size_t entry_count = 1;
  Parts entries{};
  Parts indices{};
};

// Each form with each width that it allows.
inline constexpr std::array<std::pair<ScaledFields::Form, size_t>, 6> kScaledForms = {
    {{ScaledFields::kInteger, 2},
     {ScaledFields::kInteger, 4},
     {ScaledFields::kInteger, 8},
     {ScaledFields::kFloat, 4},
     {ScaledFields::kFloat, 8},
     {ScaledFields::kWidenedFloat, 8}}};
inline constexpr std::array<size_t, 4> kEntryWidths = {2, 3, 4, 8};

Part scaled_part(Rng& rng, const ScaledFields& fields);
Part dictionary_part(Rng& rng, const DictionaryFields& fields);
Data index_bytes(const std::vector<size_t>& indices, size_t entry_count);
// Gives `fields` a random base, step and divisor that suit its form.
void choose_formula(Rng& rng, ScaledFields& fields);
Data random_corrections(Rng& rng, size_t count);
std::vector<size_t> random_indices(Rng& rng, size_t count, size_t entry_count);
// Valid, with exactly `size` bytes of content, which must be 2 or more.
Part random_scaled_part(Rng& rng, size_t size);
Part random_dictionary_part(Rng& rng, size_t size);

// assemble_random.cc

// Lengths that are legal in a shared table, with at least one codeword.
Lengths random_table_code(Rng& rng);
// A valid block. It uses `table` unless that is empty.
Block random_block(Rng& rng, size_t most_part_size, const Lengths& table, int version);
Parts random_inner_list(Rng& rng, size_t size, size_t sparse_parts_around = 0);
Parts random_number_list(Rng& rng, size_t size);
// One of the many inner lists that give exactly `content`.
Parts random_spelling(Rng& rng, const Data& content, size_t sparse_parts_around = 0);
// Valid parts that version 2 adds, with exactly `size` bytes of content.
Part random_sparse_part(Rng& rng, size_t size, size_t sparse_parts_around = 0);
Part random_second_form_part(Rng& rng, size_t size);
Part random_records_part(Rng& rng, size_t size, size_t record_size);

}  // namespace hufflane::harness
