// From an array's item type and shape to the codec's layout hints. Python and HDF5 share the rule.
#pragma once

#include <hufflane/hufflane.h>

#include <cstdint>
#include <span>

namespace hufflane::bindings {

enum class NumberKind { kSigned, kUnsigned, kFloat, kBrainFloat, kOpaque };

// One item of an array: `count` numbers of the same type, such as the two parts of a complex one.
// Anything else is opaque.
struct ItemType {
  NumberKind kind = NumberKind::kOpaque;
  uint64_t width = 1;  // bytes in a number
  uint64_t count = 1;
  bool big_endian = false;
};

// The values of HFL_TYPE, HFL_CHANNELS, HFL_ROW and HFL_RECORD. 0 leaves one to detection.
struct Layout {
  uint32_t type = HFL_TYPE_AUTO;
  uint32_t channels = 0;
  uint32_t row = 0;
  uint32_t record = 0;
};

// `shape` has the fastest axis last. The hints are always in range, and never conflict.
Layout layout_of(const ItemType& item, std::span<const uint64_t> shape);

// Without the hints that `format_version` has no way to follow, and would refuse.
Layout layout_for_version(const Layout& layout, int64_t format_version);

}  // namespace hufflane::bindings
