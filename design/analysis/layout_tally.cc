#include "design/analysis/layout_tally.h"

namespace hufflane::design {
namespace {

// A delta treats floats as integers, so only their exponents tell. Those of measured quantities
// lie within about 10^-9 to 10^12, where integers have their top byte only by chance.
bool has_float_exponents(Bytes content, const engine::PlaneLayout& layout) {
  const size_t width = layout.format.width;
  const auto [least, most] = width == 4 ? std::pair(0x30, 0x53) : std::pair(0x3E, 0x42);
  const Bytes elements = layout.elements(content);
  size_t nonzero = 0;
  size_t plausible = 0;
  for (size_t at = layout.format.big_endian ? 0 : width - 1; at < elements.size(); at += width) {
    const int exponent = elements[at] & 0x7F;
    nonzero += exponent != 0 ? 1 : 0;
    plausible += exponent >= least && exponent <= most ? 1 : 0;
  }
  return 2 * plausible > nonzero && 16 * width * plausible > elements.size();
}

hfl_type type_of(Bytes content, const engine::PlaneLayout& layout) {
  const simd::ElementFormat& format = layout.format;
  const bool is_float = format.recoding == simd::Recoding::kMoveSign ||
                        (format.width >= 4 && has_float_exponents(content, layout));
  const std::map<size_t, std::pair<hfl_type, hfl_type>> integer_and_float = {
      {1, {HFL_TYPE_U8, HFL_TYPE_U8}},
      {2, {HFL_TYPE_I16, HFL_TYPE_BF16}},
      {3, {HFL_TYPE_I24, HFL_TYPE_I24}},
      {4, {HFL_TYPE_I32, HFL_TYPE_F32}},
      {8, {HFL_TYPE_I64, HFL_TYPE_F64}}};
  const auto [integer, floating] = integer_and_float.at(format.width);
  return static_cast<hfl_type>((is_float ? floating : integer) |
                               (format.big_endian ? HFL_TYPE_BIG_ENDIAN : 0));
}

}  // namespace

void LayoutTally::add(Bytes block) {
  for (const engine::Region& region : finder_.find(block, {.level = engine::kFirstCarefulLevel})) {
    const Bytes content = block.first(region.size);
    block = block.subspan(region.size);
    if (!region.layout) continue;
    const engine::ArrayLayout& found = *region.layout;
    const Elements elements =
        found.records.size != 0
            ? Elements{HFL_TYPE_AUTO, 0, found.records.size}
            : Elements{type_of(content, found.planes), std::max(found.channels, 1U), 0};
    sizes_[elements][found.row] += region.size;
  }
}

void LayoutTally::merge(const LayoutTally& other) {
  for (const auto& [elements, by_row] : other.sizes_) {
    for (const auto& [row, size] : by_row) sizes_[elements][row] += size;
  }
}

Layout LayoutTally::commonest() const {
  Layout best;
  for (const auto& [elements, by_row] : sizes_) {
    Layout layout;
    std::tie(layout.type, layout.channels, layout.record) = elements;
    for (const auto& [row, size] : by_row) layout.size += size;
    // A row that few blocks have is a rhythm of the signal, or chance.
    uint64_t row_size = layout.size / 3;
    for (const auto& [row, size] : by_row) {
      if (row == 0 || size <= row_size) continue;
      layout.row = row;
      row_size = size;
    }
    if (layout.size > best.size) best = layout;
  }
  return best;
}

}  // namespace hufflane::design
