#pragma once

#include "engine/models/bytes/bytes_encoder.h"
#include "engine/parts/sized_lists.h"

namespace hufflane::engine {

// How hard to work on some parts, and where they stand.
struct Coding {
  int level;
  PartContext context;

  // For the lists of a part that stands here.
  [[nodiscard]] Coding inside(ListPlace place) const { return {level, context.inside(place)}; }
};

// Writes bytes as sparse or nibbles parts where that pays and is allowed, and with the bytes model
// elsewhere. Keeps its working memory.
class ListEncoder {
 public:
  // Only residuals are tried as nibbles: other bytes seldom have noise in just their low bits.
  enum class Kind { kAny, kResiduals };

  // Appends parts for `content` (1 to kBlockSize bytes). False if they do not fit.
  [[nodiscard]] bool encode(Bytes content, Coding coding, PartWriter& parts,
                            Kind kind = Kind::kAny);

  // The same as a whole list of a body, with its size in front unless it is the last.
  [[nodiscard]] bool add_list(Bytes content, bool is_last, Coding coding, BodyWriter& body,
                              Kind kind = Kind::kAny);

  BytesEncoder& bytes_encoder() { return bytes_; }

 private:
  bool add_nibbles(Bytes content, int level, Buffer& room, PartWriter& parts);

  BytesEncoder bytes_;
  std::array<Buffer, kMaxSparseDepth> rooms_;
};

}  // namespace hufflane::engine
