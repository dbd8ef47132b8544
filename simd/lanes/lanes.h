// The multi-stream coder (docs/format/bytes.md, "Lanes"; docs/kernels.md). Content is cut into
// rows, each byte of a row goes to a lane with its own bit string, and the lanes share one stack of
// 16-bit words.
//
// The encoder runs from the last row to the first and pushes words; the decoder runs forward and
// pops them. So the encoder writes straight to its destination without knowing the size.
// A lane reads two words ahead: with one, the decoder would wait on each refill.
#pragma once

#include "simd/codes/lookup_tables.h"

namespace hufflane::simd {

inline constexpr size_t kMinLanes = 32;
inline constexpr size_t kMaxLanes = 256;
// From 64 lanes up, each 64 bytes of a row are a group: 32 lanes for its even bytes, 32 for the
// odd.
inline constexpr size_t kGroupLanes = 2 * kMinLanes;
inline constexpr uint16_t kWordBits = 16;
inline constexpr uint16_t kMaxHeadBits = kWordBits - 1;
inline constexpr uint16_t kWordsAhead = 2;
// Reading ahead, a lane runs off its string within this many rows of the end, since each row takes
// at least one bit. So only these rows pay for telling when. No run of lanes has fewer.
inline constexpr size_t kClosingRows = kWordsAhead * kWordBits;

// Each lane's string, from where the coder stands: `head_bits` bits of `head`, then the two words.
struct alignas(64) LaneStates {
  using Words = std::array<uint16_t, kMaxLanes>;

  Words head;       // its other bits are zero while encoding, and anything while decoding
  Words head_bits;  // 0 to kMaxHeadBits
  Words first;
  Words second;
  // A lane takes zeros instead of words in this many of its last rows: 1 to kClosingRows.
  Words zero_rows;
  // Encoder only. The first kWordsAhead words that leave a lane are the zeros that it began with.
  // They are counted here instead of pushed, and the row of the last one gives zero_rows.
  Words dropped;
  size_t lanes;  // 32, 64, 128 or 256
  // For decoding data too large for the caches: from this stack to the input that the thread will
  // need next. Otherwise 0.
  ptrdiff_t read_ahead = 0;
};

// Where in its row a lane's byte is. Even and odd bytes are apart, so a shift separates them.
constexpr size_t lane_position(size_t lane, size_t lanes) {
  return lanes == kMinLanes
             ? lane
             : lane / kGroupLanes * kGroupLanes + lane % kMinLanes * 2 + lane / kMinLanes % 2;
}

// Whole rows that lie either all inside the closing rows or all before them.
struct RowSpan {
  size_t rows;
  size_t rows_after;

  [[nodiscard]] bool closing() const { return rows_after < kClosingRows; }
};

// Pushes words at `top` and returns the new top; null, before a row, if `top` is past `last_top`.
// Touches up to one word a lane beyond `last_top`. Every byte of the rows must have a codeword.
uint8_t* encode_rows(const EncodeTable& table, const uint8_t* content, RowSpan span,
                     LaneStates& states, uint8_t* top, const uint8_t* last_top);

// Pops words below `top` and returns the new top; null, after a row, if that is below `bottom`.
// Reads up to one word a lane beyond either end.
const uint8_t* decode_rows(const DecodeTable& table, uint8_t* content, RowSpan span,
                           LaneStates& states, const uint8_t* top, const uint8_t* bottom);

}  // namespace hufflane::simd
