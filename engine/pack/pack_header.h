// The header of a Unix pack (.z) file: the content's size and the code tree (docs/pack.md).
#pragma once

#include <hufflane/hufflane.h>

#include "simd/ops/bytes.h"

namespace hufflane::engine {

inline constexpr std::array<uint8_t, 2> kPackMagic{0x1f, 0x1e};
inline constexpr uint64_t kMaxPackContent = 0xffffffff;
// pack writes trees of up to 24 levels; gzip reads one more.
inline constexpr size_t kMaxPackWriteDepth = 24;
inline constexpr size_t kMaxPackDepth = 25;
// The magic, the size and the depth.
inline constexpr size_t kPackFixedSize = 7;
inline constexpr size_t kMaxPackHeaderSize = kPackFixedSize + kMaxPackDepth + 256;

// At each depth the inner nodes have the lowest codes and the leaves follow. The last leaf of the
// deepest level is the end mark.
struct PackHeader {
  using PerDepth = std::array<uint32_t, kMaxPackDepth + 1>;

  uint32_t content_size = 0;
  size_t depth = 0;
  PerDepth leaves{};                    // the end mark included
  std::array<uint8_t, 256> literals{};  // the other leaves, by depth and then by code

  [[nodiscard]] PerDepth inner_nodes() const;
  [[nodiscard]] size_t literal_count() const;
  [[nodiscard]] size_t size() const { return kPackFixedSize + depth + literal_count(); }

  // Writes size() bytes.
  void write(uint8_t* out) const;

  // Reads the header at the front of `in`. Fails with HFL_ERROR_FORMAT, HFL_ERROR_TRUNCATED or, if
  // the tree is not complete, HFL_ERROR_CORRUPT.
  [[nodiscard]] hfl_status read(Bytes in);
};

}  // namespace hufflane::engine
