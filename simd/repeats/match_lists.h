// The byte lists of a repeats part (docs/format/repeats.md), and the kernels that fill and read
// them.
#pragma once

#include "simd/sparse/sparse.h"

namespace hufflane::simd {

inline constexpr size_t kMinMatch = 3;
// A length byte of this value is followed up by a varint among the long lengths.
inline constexpr size_t kLongLength = 255;
inline constexpr size_t kMaxLongLengthSize = 3;

// Offset classes. Class k below kRecentClasses repeats the offset of k + 1 matches before. The
// others hold the upper bits of the offset less 1: a near one has a low byte too, a far one a
// middle byte as well.
inline constexpr size_t kRecentClasses = 16;
inline constexpr size_t kFirstFarClass = 248;
inline constexpr size_t kNearOffsets = (kFirstFarClass - kRecentClasses) << 8;

constexpr uint32_t class_of_new_offset(uint32_t offset) {
  const uint32_t value = offset - 1;
  return value < kNearOffsets ? uint32_t{kRecentClasses} + (value >> 8)
                              : uint32_t{kFirstFarClass} + (value >> 16);
}

// Marks the classes that are `least` or more, and returns how many those are.
size_t mark_classes(Bytes classes, uint8_t least, uint8_t* mask);

// Matches as a search finds them, in order. Places count from the start of the block.
struct MatchBatch {
  static constexpr size_t kSize = 512;

  size_t count = 0;
  std::array<uint32_t, kSize> starts;
  std::array<uint32_t, kSize> lengths;
  // From kRecentClasses on. Before them are those of the matches before, which only a sink touches.
  std::array<uint32_t, kRecentClasses + kSize> offsets;

  void put(size_t index, size_t start, size_t length, size_t offset) {
    starts[index] = static_cast<uint32_t>(start);
    lengths[index] = static_cast<uint32_t>(length);
    offsets[kRecentClasses + index] = static_cast<uint32_t>(offset);
  }
};

// Takes a search's matches, a batch at a time.
class MatchSink {
 public:
  virtual ~MatchSink() = default;

  void add(size_t start, size_t length, size_t offset) {
    batch.put(batch.count, start, length, offset);
    if (++batch.count == MatchBatch::kSize) flush();
  }
  void flush() {
    take();
    batch.count = 0;
  }

  MatchBatch batch;

 private:
  virtual void take() = 0;
};

// The lists while they grow. Each match has a place in `lows` and `middles`, whatever its class.
struct GrowingLists {
  // Copying literals may overrun them by this much.
  static constexpr size_t kLiteralSlack = 32;

  size_t matches;  // so far
  size_t covered;  // the place in the block where the last of them ends
  uint8_t* literal_lengths;
  uint8_t* match_lengths;
  uint8_t* classes;
  uint8_t* lows;
  uint8_t* middles;
  uint8_t* literals_end;
  uint8_t* long_lengths_end;
};

// Appends the batch's matches and the literals before each, and keeps its last offsets as the
// recent ones for the next.
void deal_matches(Bytes block, MatchBatch& batch, GrowingLists& lists);

// The lists as the decoder has read them, but for the literals. The first three are of one size.
struct MatchLists {
  Bytes literal_lengths;
  Bytes match_lengths;
  Bytes classes;
  SparseBytes lows;     // under the mask of the classes that have one
  SparseBytes middles;  // likewise
  Bytes long_lengths;
};

// Fills `window` from `start` on; the bytes before that are earlier content, which matches may
// repeat. The `literal_count` literals lie at its end. False if a length or an offset does not fit.
// Whatever the lists hold, it touches nothing outside them and `window`.
[[nodiscard]] bool copy_matches(const MatchLists& lists, MutableBytes window, size_t start,
                                size_t literal_count);

}  // namespace hufflane::simd
