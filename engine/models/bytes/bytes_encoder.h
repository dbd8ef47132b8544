#pragma once

#include <vector>

#include "engine/base/buffer.h"
#include "engine/code/huffman_lengths.h"
#include "engine/models/bytes/bytes_body.h"
#include "engine/models/bytes/segmenter.h"
#include "engine/parts/parts.h"

namespace hufflane::engine {

// The bytes model. Keeps its working memory.
class BytesEncoder {
 public:
  // Appends stored, constant and bytes parts for `content` (1 to kBlockSize bytes). False if they
  // do not fit.
  [[nodiscard]] bool encode(Bytes content, int level, PartWriter& parts);

  // The same, with a given code. Content that it cannot shorten or has no code for is stored.
  [[nodiscard]] bool encode_with(const ByteLengths& lengths, Bytes content, int level,
                                 PartWriter& parts);

 private:
  // Neighbouring segments that go into one part.
  struct PendingPart {
    PartKind kind;
    Bytes content;
    size_t segments = 0;    // at the front of codes_
    size_t coded_size = 0;  // expected, of tables and codes
  };

  // Returns the expected size of table and codes; nothing if the segment is better stored.
  std::optional<size_t> choose_code(const Segment& segment, const Effort& effort,
                                    CodedSegment& coded);
  ByteLengths choose_aligned_lengths(const Segment& segment, const Effort& effort);
  size_t merge_by_exact_size(std::span<Segment> segments, const Effort& effort);
  bool write_part(const PendingPart& part, const Effort& effort, PartWriter& parts);

  Segmenter segmenter_;
  std::vector<CodedSegment> codes_;
  LengthBuilder length_builder_;
  Buffer search_scratch_;
};

}  // namespace hufflane::engine
