#pragma once

#include "engine/models/bytes/bytes_encoder.h"
#include "engine/models/sparse/sparse_format.h"
#include "engine/parts/sized_lists.h"

namespace hufflane::engine {

// Writes bytes as sparse or nibbles parts where that pays, and with the bytes model elsewhere.
// Keeps its working memory. `depth` is the number of sparse parts around; kMaxSparseDepth allows
// neither.
class ListEncoder {
 public:
  // Only residuals are tried as nibbles: other bytes seldom have noise in just their low bits.
  enum class Kind { kAny, kResiduals };

  // Appends parts for `content` (1 to kBlockSize bytes). False if they do not fit.
  [[nodiscard]] bool encode(Bytes content, int level, PartWriter& parts, size_t depth,
                            Kind kind = Kind::kAny);

  // Appends the count of a mask's set bits, and the mask, which is for `size` bytes.
  [[nodiscard]] bool add_mask(const uint8_t* mask, size_t size, size_t count, int level,
                              BodyWriter& body, size_t depth);

  BytesEncoder& bytes_encoder() { return bytes_; }

 private:
  bool add_sparse(Bytes run, uint8_t common, int level, PartWriter& parts, size_t depth, Kind kind);
  bool add_nibbles(Bytes run, int level, PartWriter& parts, size_t depth);

  BytesEncoder bytes_;
  std::array<Buffer, kMaxSparseDepth> rooms_;
};

// The depth to start from: version 1 has no sparse parts.
constexpr size_t outermost_depth(int format_version) {
  return format_version == 1 ? kMaxSparseDepth : 0;
}

}  // namespace hufflane::engine
