#include <algorithm>

#include "tests/harness/assembler.h"

namespace hufflane::harness {
namespace {

Diet random_diet(Rng& rng) { return static_cast<Diet>(rng.below(4)); }

Part random_bytes_part(Rng& rng, size_t size) {
  size_t lanes = size_t{32} << rng.below(4);
  while (lanes >= 32 && size <= 31 * lanes) lanes /= 2;
  if (lanes < 32 || (size <= 4096 && rng.one_in(4))) {
    const Lengths code = random_byte_code(rng);
    return string_part(rng, code, size, random_diet(rng));
  }
  const size_t rows = (size + lanes - 1) / lanes;
  std::vector<Segment> segments;
  for (size_t left = rows; left > 0; left -= segments.back().rows) {
    const size_t count = rng.one_in(2) || segments.size() == 8 ? left : rng.size_up_to(left);
    segments.push_back({count, random_byte_code(rng), random_diet(rng)});
  }
  return lanes_part(rng, lanes, segments, rows * lanes - size);
}

// Of a kind that may stand in a plane.
Part random_plain_part(Rng& rng, size_t size) {
  if (!rng.one_in(3)) return random_bytes_part(rng, size);
  return rng.one_in(2) ? stored_part(rng, size) : Part{kConstant, size, {rng.byte()}};
}

Part random_planes_part(Rng& rng, size_t size) {
  PlanesLayout layout{.width = size_t{1} << rng.below(4)};
  layout.head = rng.below(layout.width);
  layout.tail = rng.below(layout.width);
  layout.sign_move = layout.width > 1 && rng.one_in(3);
  if (!layout.sign_move && !rng.one_in(3))
    layout.distance = static_cast<uint8_t>(rng.size_up_to(255));
  std::vector<std::vector<Part>> planes(layout.width);
  for (std::vector<Part>& plane : planes) {
    for (size_t left = 1 + size / layout.width; left > 0; left -= plane.back().size) {
      const size_t count = rng.one_in(4) ? rng.from(1, left) : left;
      plane.push_back(rng.one_in(3) ? stored_part(rng, count) : random_plain_part(rng, count));
    }
  }
  return planes_part(rng, layout, planes);
}

SlicedShape random_shape(Rng& rng, size_t size, size_t symbols, size_t most_different) {
  return {.size = size,
          .slices = rng.from(1, std::min<size_t>(symbols, 32)),
          .symbols = rng.size_up_to(most_different),
          .longest = rng.one_in(2) ? 24 : rng.from(1, 24),
          .diet = random_diet(rng)};
}

Part random_part(Rng& rng, size_t size, const Lengths& table) {
  const size_t pairs = std::max<size_t>(size / 2, 1);
  switch (rng.below(table.empty() ? 5 : 6)) {
    case 0:
      return random_planes_part(rng, size);
    case 1: {
      const SlicedShape shape = random_shape(rng, size, size, 256);
      return context_part(rng, shape, rng.size_up_to(std::min<size_t>(size, 64)));
    }
    case 2:
      return pairs_part(rng, random_shape(rng, size, pairs, std::min<size_t>(pairs, 65536)));
    case 5:
      return shared_part(rng, table, size, random_diet(rng));
    default:
      return random_plain_part(rng, size);
  }
}

}  // namespace

Lengths random_table_code(Rng& rng) {
  const size_t count = rng.one_in(2) ? 256 : 1 + rng.size_up_to(255);
  Lengths lengths = random_tree(rng, count, rng.from(1, 16));
  if (rng.one_in(3)) lengths.resize(rng.from(1, lengths.size()));
  const std::vector<size_t> symbols = random_symbols(rng, lengths.size(), 256);
  Lengths code(256);
  for (size_t i = 0; i < symbols.size(); ++i) code[symbols[i]] = lengths[i];
  return code;
}

Block random_block(Rng& rng, size_t most_part_size, const Lengths& table) {
  std::vector<Part> parts;
  do {
    const size_t size =
        rng.one_in(2) ? rng.from(1, most_part_size) : rng.size_up_to(most_part_size);
    parts.push_back(random_part(rng, size, table));
  } while (parts.size() < 3 && rng.one_in(4));
  return block_of(parts);
}

}  // namespace hufflane::harness
