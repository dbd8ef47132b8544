#include <algorithm>

#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

Diet random_diet(Dice& dice) { return static_cast<Diet>(dice.below(4)); }

Part random_bytes_part(Dice& dice, size_t size) {
  size_t lanes = size_t{32} << dice.below(4);
  while (lanes >= 32 && size <= 31 * lanes) lanes /= 2;
  if (lanes < 32 || (size <= 4096 && dice.one_in(4))) {
    const Lengths code = random_byte_code(dice);
    return string_part(dice, code, size, random_diet(dice));
  }
  const size_t rows = (size + lanes - 1) / lanes;
  std::vector<Segment> segments;
  for (size_t left = rows; left > 0; left -= segments.back().rows) {
    const size_t count = dice.one_in(2) || segments.size() == 8 ? left : dice.size_up_to(left);
    segments.push_back({count, random_byte_code(dice), random_diet(dice)});
  }
  return lanes_part(dice, lanes, segments, rows * lanes - size);
}

// Of a kind that may stand in a plane.
Part random_plain_part(Dice& dice, size_t size) {
  if (!dice.one_in(3)) return random_bytes_part(dice, size);
  return dice.one_in(2) ? stored_part(dice, size) : Part{kConstant, size, {dice.byte()}};
}

Part random_planes_part(Dice& dice, size_t size) {
  PlanesLayout layout{.width = size_t{1} << dice.below(4)};
  layout.head = dice.below(layout.width);
  layout.tail = dice.below(layout.width);
  layout.sign_move = layout.width > 1 && dice.one_in(3);
  if (!layout.sign_move && !dice.one_in(3))
    layout.distance = static_cast<uint8_t>(dice.size_up_to(255));
  std::vector<std::vector<Part>> planes(layout.width);
  for (std::vector<Part>& plane : planes) {
    for (size_t left = 1 + size / layout.width; left > 0; left -= plane.back().size) {
      const size_t count = dice.one_in(4) ? dice.from(1, left) : left;
      plane.push_back(dice.one_in(3) ? stored_part(dice, count) : random_plain_part(dice, count));
    }
  }
  return planes_part(dice, layout, planes);
}

SlicedShape random_shape(Dice& dice, size_t size, size_t symbols, size_t most_different) {
  return {.size = size,
          .slices = dice.from(1, std::min<size_t>(symbols, 32)),
          .symbols = dice.size_up_to(most_different),
          .longest = dice.one_in(2) ? 24 : dice.from(1, 24),
          .diet = random_diet(dice)};
}

Part random_part(Dice& dice, size_t size, const Lengths& table) {
  const size_t pairs = std::max<size_t>(size / 2, 1);
  switch (dice.below(table.empty() ? 5 : 6)) {
    case 0:
      return random_planes_part(dice, size);
    case 1: {
      const SlicedShape shape = random_shape(dice, size, size, 256);
      return context_part(dice, shape, dice.size_up_to(std::min<size_t>(size, 64)));
    }
    case 2:
      return pairs_part(dice, random_shape(dice, size, pairs, std::min<size_t>(pairs, 65536)));
    case 5:
      return shared_part(dice, table, size, random_diet(dice));
    default:
      return random_plain_part(dice, size);
  }
}

}  // namespace

Lengths random_table_code(Dice& dice) {
  const size_t count = dice.one_in(2) ? 256 : 1 + dice.size_up_to(255);
  Lengths lengths = random_tree(dice, count, dice.from(1, 16));
  if (dice.one_in(3)) lengths.resize(dice.from(1, lengths.size()));
  const std::vector<size_t> symbols = random_symbols(dice, lengths.size(), 256);
  Lengths code(256);
  for (size_t i = 0; i < symbols.size(); ++i) code[symbols[i]] = lengths[i];
  return code;
}

Block random_block(Dice& dice, size_t most_part_size, const Lengths& table) {
  std::vector<Part> parts;
  do {
    const size_t size =
        dice.one_in(2) ? dice.from(1, most_part_size) : dice.size_up_to(most_part_size);
    parts.push_back(random_part(dice, size, table));
  } while (parts.size() < 3 && dice.one_in(4));
  return block_of(parts);
}

}  // namespace hufflane::harness
