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

// Of a kind that may stand in any list. Stored ones keep parts of many lists small and quick.
Part random_plain_part(Rng& rng, size_t size, bool often_stored = true) {
  if (often_stored && rng.one_in(3)) return stored_part(rng, size);
  if (!rng.one_in(3)) return random_bytes_part(rng, size);
  return rng.one_in(2) ? stored_part(rng, size) : Part{kConstant, size, {rng.byte()}};
}

// make(content size) gives each part.
template <class MakePart>
Parts random_list(Rng& rng, size_t size, const MakePart& make) {
  Parts list;
  for (size_t left = size; left > 0; left -= list.back().size)
    list.push_back(make(rng.one_in(4) ? rng.from(1, left) : left));
  return list;
}

bool may_nest(Rng& rng, size_t sparse_parts_around) {
  return sparse_parts_around < 3 && rng.one_in(3);
}

// A sparse part, or less often a nibbles part: they may stand in the same places.
Part random_nesting_part(Rng& rng, size_t size, size_t sparse_parts_around = 0) {
  if (size < 2 || !rng.one_in(4)) return random_sparse_part(rng, size, sparse_parts_around);
  const Parts highs =
      random_list(rng, size / 2, [&](size_t run) { return random_plain_part(rng, run); });
  return nibbles_part(rng, highs, size % 2);
}

Mask random_mask(Rng& rng, size_t size, size_t sparse_parts_around) {
  if (size >= 8 && rng.one_in(3)) {
    // Any list will do for the whole bytes, and only so does a mask get a bytes part.
    Parts list = random_inner_list(rng, size / 8, sparse_parts_around);
    if (size % 8 != 0) list.push_back(stored_part(random_mask_bytes(rng, size % 8)));
    Mask mask = mask_of(size, list);
    if (mask.count > 0) return mask;
  }
  return mask_of(size, random_spelling(rng, random_mask_bytes(rng, size), sparse_parts_around));
}

// Sets the width, head and tail that either form has, and returns the number of elements.
template <class Layout>
size_t fit_elements(Rng& rng, Layout& layout, size_t width, size_t size) {
  layout.width = width <= size ? width : 1;
  layout.head = rng.below(std::min(layout.width, size - layout.width + 1));
  layout.tail = (size - layout.head) % layout.width;
  layout.sign_move = layout.width % 2 == 0 && rng.one_in(4);
  return (size - layout.head) / layout.width;
}

Part random_planes_part(Rng& rng, size_t size) {
  PlanesLayout layout;
  const size_t count = fit_elements(rng, layout, size_t{1} << rng.below(4), size);
  if (!layout.sign_move && !rng.one_in(3))
    layout.distance = static_cast<uint8_t>(rng.size_up_to(255));
  std::vector<Parts> planes(layout.width);
  for (Parts& plane : planes)
    plane = random_list(rng, count, [&](size_t run) { return random_plain_part(rng, run); });
  return planes_part(rng, layout, planes);
}

// Often near a size in bytes at which a vector or a tile may end, or near the number of elements.
size_t random_distance(Rng& rng, size_t width, size_t count) {
  constexpr std::array<size_t, 6> kEdges = {16, 32, 64, 128, 256, 8192};
  const size_t way = rng.below(8);
  if (way < 2) return rng.from(1, 4);
  if (way < 4) return rng.size_up_to(count);
  if (way == 7 && rng.one_in(2)) return 0x1000000 - rng.size_up_to(0xFFFFFF);
  const size_t edge = way == 7 ? count : kEdges[rng.below(kEdges.size())] / width;
  return rng.from(std::max<size_t>(edge, 2) - 1, edge + 1);
}

Part random_column_part(Rng& rng, size_t size) {
  switch (rng.below(8)) {
    case 0:
      return random_nesting_part(rng, size);
    case 1:
      return random_planes_part(rng, size);
    case 2:
    case 3:
      return random_second_form_part(rng, size);
    default:
      return random_plain_part(rng, size);
  }
}

// Of 2 or more bytes.
Part any_records_part(Rng& rng, size_t size) {
  return random_records_part(rng, size, 1 + rng.size_up_to(std::min<size_t>(size, 255) - 1));
}

Part random_version_2_part(Rng& rng, size_t size) {
  const size_t way = rng.below(4);
  if (way == 0) return random_nesting_part(rng, size);
  if (way != 1 || size < 2) return random_second_form_part(rng, size);
  return any_records_part(rng, size);
}

// Of 4 or more bytes.
Part random_version_3_part(Rng& rng, size_t size, size_t earlier) {
  const size_t way = rng.below(4);
  if (way < 2) return random_repeats_part(rng, size, earlier);
  return way == 2 ? random_scaled_part(rng, size) : random_dictionary_part(rng, size);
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
      return random_plain_part(rng, size, false);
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

Parts random_inner_list(Rng& rng, size_t size, size_t sparse_parts_around) {
  return random_list(rng, size, [&](size_t run) {
    return may_nest(rng, sparse_parts_around) ? random_nesting_part(rng, run, sparse_parts_around)
                                              : random_plain_part(rng, run);
  });
}

Parts random_number_list(Rng& rng, size_t size) {
  return random_list(rng, size, [&](size_t run) {
    return run >= 2 && rng.one_in(8) ? any_records_part(rng, run) : random_column_part(rng, run);
  });
}

Parts random_spelling(Rng& rng, const Data& content, size_t sparse_parts_around) {
  auto next = content.begin();
  return random_list(rng, content.size(), [&](size_t size) {
    const Data run(next, next + size);
    next += size;
    if (may_nest(rng, sparse_parts_around)) {
      const uint8_t common = run[rng.below(size)];
      const auto [bits, others] = sieve(run, common);
      const Mask mask{size, others.size(), random_spelling(rng, bits, sparse_parts_around + 1)};
      return sparse_part(common, mask, random_spelling(rng, others, sparse_parts_around + 1));
    }
    return run == Data(size, run[0]) ? Part{kConstant, size, {run[0]}} : stored_part(run);
  });
}

Part random_sparse_part(Rng& rng, size_t size, size_t sparse_parts_around) {
  const uint8_t common = rng.one_in(2) ? 0 : rng.byte();
  const Mask mask = random_mask(rng, size, sparse_parts_around + 1);
  return sparse_part(common, mask, random_inner_list(rng, mask.count, sparse_parts_around + 1));
}

Part random_second_form_part(Rng& rng, size_t size) {
  constexpr std::array<size_t, 5> kWidths = {1, 2, 3, 4, 8};
  SecondForm form;
  const size_t count = fit_elements(rng, form, kWidths[rng.below(kWidths.size())], size);
  form.big_endian = form.width > 1 && rng.one_in(2);
  for (size_t left = form.sign_move ? 0 : rng.below(4); left > 0; --left) {
    const bool repeats = !form.distances.empty() && rng.one_in(4);
    form.distances.push_back(repeats ? form.distances[0] : random_distance(rng, form.width, count));
  }
  if (rng.one_in(2)) form.mask = random_mask(rng, count, 0);
  std::vector<Parts> planes(form.width);
  for (Parts& plane : planes)
    plane = random_inner_list(rng, form.mask ? form.mask->count : count, 0);
  return second_form_part(rng, form, planes);
}

Part random_records_part(Rng& rng, size_t size, size_t record_size) {
  std::vector<Parts> columns(record_size);
  for (Parts& column : columns) {
    // Of many columns, only a few are worth the time of an intricate list.
    const size_t count = size / record_size;
    column =
        rng.below(record_size) >= 8
            ? Parts{stored_part(rng, count)}
            : random_list(rng, count, [&](size_t run) { return random_column_part(rng, run); });
  }
  return records_part(rng, columns, size % record_size);
}

Block random_block(Rng& rng, size_t most_part_size, const Lengths& table, int version) {
  Parts parts;
  size_t earlier = 0;
  do {
    const size_t size =
        rng.one_in(2) ? rng.from(1, most_part_size) : rng.size_up_to(most_part_size);
    if (version >= 3 && size >= 4 && !rng.one_in(4)) {
      parts.push_back(random_version_3_part(rng, size, earlier));
    } else if (version >= 2 && !rng.one_in(4)) {
      parts.push_back(random_version_2_part(rng, size));
    } else {
      parts.push_back(random_part(rng, size, table));
    }
    earlier += size;
  } while (parts.size() < 3 && rng.one_in(4));
  return block_of(parts);
}

}  // namespace hufflane::harness
