#include "bindings/common/layout.h"

#include <algorithm>
#include <array>

namespace hufflane::bindings {
namespace {

// A last axis up to this long is taken for channels (colours, coordinates, leads), whose
// neighbours say little about each other. A longer one is taken for a row.
constexpr uint64_t kLongestChannelAxis = 16;

struct NumberType {
  NumberKind kind;
  uint64_t width;
  hfl_type type;
};

constexpr std::array<NumberType, 15> kNumberTypes = {{
    {NumberKind::kSigned, 1, HFL_TYPE_I8},
    {NumberKind::kSigned, 2, HFL_TYPE_I16},
    {NumberKind::kSigned, 3, HFL_TYPE_I24},
    {NumberKind::kSigned, 4, HFL_TYPE_I32},
    {NumberKind::kSigned, 8, HFL_TYPE_I64},
    {NumberKind::kUnsigned, 1, HFL_TYPE_U8},
    {NumberKind::kUnsigned, 2, HFL_TYPE_U16},
    {NumberKind::kUnsigned, 3, HFL_TYPE_I24},
    {NumberKind::kUnsigned, 4, HFL_TYPE_U32},
    {NumberKind::kUnsigned, 8, HFL_TYPE_U64},
    {NumberKind::kFloat, 1, HFL_TYPE_U8},
    {NumberKind::kFloat, 2, HFL_TYPE_F16},
    {NumberKind::kFloat, 4, HFL_TYPE_F32},
    {NumberKind::kFloat, 8, HFL_TYPE_F64},
    {NumberKind::kBrainFloat, 2, HFL_TYPE_BF16},
}};

uint32_t type_hint(const ItemType& item) {
  for (const NumberType& known : kNumberTypes) {
    if (known.kind == item.kind && known.width == item.width) {
      return known.type | (item.big_endian && item.width > 1 ? HFL_TYPE_BIG_ENDIAN : 0);
    }
  }
  return HFL_TYPE_AUTO;
}

// The two fastest axes, and how many there are. An axis of length 1 separates nothing.
struct Axes {
  explicit Axes(std::span<const uint64_t> shape) {
    for (const uint64_t length : shape) {
      if (length <= 1) continue;
      before_last = last;
      last = length;
      ++count;
    }
  }

  uint64_t last = 0;
  uint64_t before_last = 0;
  int count = 0;
};

uint32_t hint_within(uint64_t value, uint64_t most) {
  return value <= most ? static_cast<uint32_t>(value) : 0;
}

Layout number_layout(uint32_t type, uint64_t count, const Axes& axes) {
  if (count > HFL_MAX_CHANNELS) return {.type = type};
  if (axes.count < 2) {
    // A flat array may hold interleaved channels, and one of bytes may hold anything.
    if (count == 1) return {.type = type == HFL_TYPE_U8 ? uint32_t{HFL_TYPE_AUTO} : type};
    return {.type = type, .channels = static_cast<uint32_t>(count)};
  }
  const bool last_is_channels = axes.last <= kLongestChannelAxis;
  const uint64_t channels = last_is_channels ? count * axes.last : count;
  if (channels > HFL_MAX_CHANNELS) return {.type = type};
  uint64_t row = axes.last;
  if (last_is_channels) row = axes.count > 2 ? axes.before_last : 0;
  return {.type = type,
          .channels = static_cast<uint32_t>(channels),
          .row = hint_within(row, HFL_MAX_ROW)};
}

}  // namespace

Layout layout_of(const ItemType& item, std::span<const uint64_t> shape) {
  const Axes axes(shape);
  const uint64_t size = item.width * item.count;
  if (size == 0 || std::find(shape.begin(), shape.end(), 0) != shape.end()) return {};
  if (const uint32_t type = type_hint(item)) return number_layout(type, item.count, axes);
  // Too short or too long for a record: each byte is a channel.
  if (size == 1 || size > HFL_MAX_RECORD) return number_layout(HFL_TYPE_U8, size, axes);
  return {.row = axes.count > 1 ? hint_within(axes.last, HFL_MAX_ROW) : 0,
          .record = static_cast<uint32_t>(size)};
}

Layout layout_for_version(const Layout& layout, int64_t format_version) {
  if (format_version != 1) return layout;
  const bool has_type = (layout.type & HFL_TYPE_BIG_ENDIAN) == 0 && layout.type != HFL_TYPE_I24;
  return has_type ? Layout{.type = layout.type} : Layout();
}

}  // namespace hufflane::bindings
