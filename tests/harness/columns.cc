#include "tests/harness/columns.h"

#include <algorithm>

#include "tests/harness/arrays.h"
#include "tests/harness/bit_writer.h"

namespace hufflane::harness {
namespace {

uint64_t usual_element(const ColumnLayout& layout, int64_t level, uint64_t seed) {
  const size_t width = width_of(layout.type);
  const double decimal = static_cast<double>(level) / static_cast<double>(layout.scale);
  const auto narrow = static_cast<float>(decimal);
  const uint64_t rank = static_cast<uint64_t>(level + 1000) % layout.scale;
  switch (layout.values) {
    case ColumnLayout::kDecimals:
      return width == 4 ? std::bit_cast<uint32_t>(narrow) : std::bit_cast<uint64_t>(decimal);
    case ColumnLayout::kWidened:
      return std::bit_cast<uint64_t>(static_cast<double>(narrow));
    case ColumnLayout::kStepped:
      return (uint64_t{3} << (8 * width - 5)) + static_cast<uint64_t>(level) * layout.scale;
    case ColumnLayout::kUneven: {
      // The top bits are those of a float near 1, and the steps fill the lower three quarters.
      const uint64_t gap = (uint64_t{1} << (6 * width)) / layout.scale + 1;
      return (uint64_t{0x3F} << (8 * width - 8)) + rank * gap + Rng(seed + rank)() % gap;
    }
    default:
      return Rng(seed + rank)();
  }
}

uint64_t odd_element(uint64_t usual, size_t width, Rng& rng) {
  const uint64_t sign = uint64_t{1} << (8 * width - 1);
  const uint64_t least_normal = sign >> (width == 8 ? 11 : width == 4 ? 8 : 5);
  const uint64_t infinity = sign - least_normal;
  const uint64_t fraction = rng() % least_normal;
  // As floats: zero, subnormals, the largest, infinity, and NaNs that signal, are quiet or carry
  // anything. With either sign, they include NaT and the extreme integers.
  const std::array<uint64_t, 9> specials = {0,
                                            1,
                                            fraction,
                                            infinity - 1,
                                            infinity,
                                            infinity + 1,
                                            infinity + least_normal / 2,
                                            infinity + fraction,
                                            sign - 1};
  if (rng.one_in(3)) {
    // To either side of the largest correction.
    const uint64_t distance = rng.size_up_to(140);
    return rng.one_in(2) ? usual + distance : usual - distance;
  }
  const uint64_t special = specials[rng.below(specials.size())];
  return rng.one_in(2) ? special : sign | special;
}

}  // namespace

Data column_of(const ColumnLayout& layout, size_t size, uint64_t seed) {
  const size_t width = width_of(layout.type);
  Rng rng(seed);
  std::vector<int64_t> levels(layout.channels);
  for (int64_t& level : levels) level = static_cast<int64_t>(rng.below(400)) - 100;
  Data data;
  for (size_t i = 0; data.size() < size; ++i) {
    int64_t& level = levels[i % levels.size()];
    level += static_cast<int64_t>(rng.below(13)) - 6 - level / 256;
    uint64_t element = usual_element(layout, level, seed);
    if (layout.odd_one_in != 0 && rng.one_in(layout.odd_one_in))
      element = odd_element(element, width, rng);
    append_integer(data, element, width);
    if (layout.type > HFL_TYPE_BIG_ENDIAN) std::reverse(data.rbegin(), data.rbegin() + width);
  }
  data.resize(size);
  return data;
}

const std::vector<NamedColumn>& typical_columns() {
  using enum ColumnLayout::Values;
  static const std::vector<NamedColumn> columns = {
      {"tenths-f64", {kDecimals, HFL_TYPE_F64, 10}},
      {"prices-f32", {kDecimals, HFL_TYPE_F32, 100, 1, 200}},
      {"places-f64be", {kDecimals, big_endian(HFL_TYPE_F64), 100000, 2, 50}},
      {"widened-f64", {kWidened, HFL_TYPE_F64, 100}},
      {"seconds-i64", {kStepped, HFL_TYPE_I64, 1000000000, 1, 300}},
      {"minutes-i32be", {kStepped, big_endian(HFL_TYPE_I32), 60}},
      {"counts-i16", {kStepped, HFL_TYPE_I16, 37, 3}},
      {"sensor-u16", {kUneven, HFL_TYPE_U16, 40}},
      {"sensor-i24", {kUneven, HFL_TYPE_I24, 100}},
      {"levels-f32be", {kUneven, big_endian(HFL_TYPE_F32), 200, 1, 500}},
      {"field-f64", {kUneven, HFL_TYPE_F64, 2000}},
      {"keys-u64", {kLabels, HFL_TYPE_U64, 400}}};
  return columns;
}

ColumnLayout random_column(Rng& rng) {
  ColumnLayout layout = typical_columns()[rng.below(typical_columns().size())].layout;
  if (rng.one_in(4)) layout.type = static_cast<hfl_type>(layout.type % HFL_TYPE_BIG_ENDIAN);
  if (layout.type < HFL_TYPE_BIG_ENDIAN && rng.one_in(4)) layout.type = big_endian(layout.type);
  if (layout.values == ColumnLayout::kUneven && rng.one_in(3))
    layout.values = ColumnLayout::kLabels;
  if (rng.one_in(2)) layout.scale = rng.size_up_to(100000);
  if (layout.values <= ColumnLayout::kStepped && rng.one_in(2)) {
    layout.scale = 1;
    for (size_t digits = rng.size_up_to(20) - 1; digits > 0; --digits) layout.scale *= 10;
  }
  layout.channels = rng.one_in(2) ? 1 : rng.size_up_to(9);
  layout.odd_one_in = rng.one_in(3) ? 0 : rng.size_up_to(2000);
  return layout;
}

}  // namespace hufflane::harness
