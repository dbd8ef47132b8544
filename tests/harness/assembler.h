// Writes the format by hand. It uses all the freedom that the specification gives, where the
// encoder uses little, and it checks nothing, so it can write invalid data too.
#pragma once

#include <optional>

#include "tests/harness/codes.h"

namespace hufflane::harness {

enum Kind : uint8_t { kStored, kConstant, kBytes, kPlanes, kContext, kPairs, kShared };

struct Part {
  uint8_t kind;
  size_t size;  // of its content
  Data body;
};

struct Block {
  size_t size;  // of its content
  Data payload;
};

struct FrameFlags {
  bool checksums = true;
  std::optional<uint32_t> table_id{};
};

// assemble_frames.cc

Data frame(const std::vector<Block>& blocks, FrameFlags flags = {});
Block part_list(const std::vector<Part>& parts);
// Adds a constant part if the payload would be too large for its content.
Block block_of(std::vector<Part> parts);
Data table_file(const Lengths& lengths);

struct PlanesLayout {
  size_t width = 2;
  size_t head = 0;
  size_t tail = 0;
  bool sign_move = false;
  uint8_t distance = 0;
};

// Planes that are one stored part become raw.
Part planes_part(Rng& rng, PlanesLayout layout, const std::vector<std::vector<Part>>& planes);
Part stored_part(Rng& rng, size_t size);
Part shared_part(Rng& rng, const Lengths& table, size_t size, Diet diet);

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

// assemble_random.cc

// Lengths that are legal in a shared table, with at least one codeword.
Lengths random_table_code(Rng& rng);
// A valid block. It uses `table` unless that is empty.
Block random_block(Rng& rng, size_t most_part_size, const Lengths& table);

}  // namespace hufflane::harness
