// The format is one bit stream, so each look-up waits for the last. The speed comes from taking
// several bytes with each. A bit-by-bit walk handles the edges of the buffers and the end mark.
#include "engine/pack/pack_decoder.h"

#include <algorithm>

#include "simd/ops/bit_string.h"

namespace hufflane::engine {
namespace {

// Below this size, walking the tree costs less than building the table.
constexpr size_t kLeastContentForTable = 512;
// An entry's low byte holds the length, which a shift can take as it is, and above that the count.
constexpr unsigned kEntryCountShift = 6;
constexpr uint32_t kEntryLengthMask = (1U << kEntryCountShift) - 1;

}  // namespace

void PackDecoder::reset() {
  stage_ = Stage::kHeader;
  status_ = HFL_OK;
  header_fill_ = 0;
  bits_used_ = 0;
  node_ = {};
}

PackProgress PackDecoder::decode(Bytes in, MutableBytes out) {
  const size_t header_part = stage_ == Stage::kHeader && status_ == HFL_OK ? read_header(in) : 0;
  if (stage_ != Stage::kCodes || status_ != HFL_OK) return {status_, header_part, 0};

  const size_t room = std::min(out.size(), remaining_);
  Cursor cursor{in.subspan(header_part), bits_used_, out.data(), out.data() + room};
  // With all content out, the end mark needs no room.
  const bool last_piece = room == remaining_;
  while (stage_ == Stage::kCodes && status_ == HFL_OK && cursor.bit < 8 * cursor.in.size() &&
         (cursor.out != cursor.out_end || last_piece)) {
    if (has_table_ && node_.depth == 0) decode_with_table(cursor);
    walk_to_leaf(cursor);
  }

  const auto written = static_cast<size_t>(cursor.out - out.data());
  remaining_ -= written;
  bits_used_ = cursor.bit % 8;
  if (done() && remaining_ != 0) {
    stage_ = Stage::kCodes;
    status_ = HFL_ERROR_CORRUPT;
  }
  return {status_, header_part + (done() ? divide_up(cursor.bit, 8) : cursor.bit / 8), written};
}

// Returns how much of `in` belongs to the header.
size_t PackDecoder::read_header(Bytes in) {
  const size_t before = header_fill_;
  const Bytes piece = in.first(std::min(in.size(), header_bytes_.size() - before));
  copy_bytes(piece, header_bytes_.data() + before);
  header_fill_ += piece.size();
  const hfl_status status = header_.read({header_bytes_.data(), header_fill_});
  if (status == HFL_ERROR_TRUNCATED) return piece.size();
  status_ = status;
  if (status != HFL_OK) return 0;

  inner_nodes_ = header_.inner_nodes();
  for (size_t depth = 1; depth <= header_.depth; ++depth) {
    first_literal_[depth] = first_literal_[depth - 1] + header_.leaves[depth - 1];
  }
  end_mark_index_ = header_.literal_count();
  remaining_ = header_.content_size;
  has_table_ = remaining_ >= kLeastContentForTable;
  if (has_table_) build_table();
  stage_ = Stage::kCodes;
  return header_.size() - before;
}

// The deepest level has no inner nodes, so the search ends there at the latest.
inline PackDecoder::Node PackDecoder::leaf_at(uint64_t window, size_t least_depth) const {
  for (size_t depth = least_depth;; ++depth) {
    const auto code = static_cast<uint32_t>(window >> (64 - depth));
    if (code >= inner_nodes_[depth]) return {code, depth};
  }
}

void PackDecoder::build_table() {
  // The first code of each index, as its length and its byte. Length 0xff fits nowhere.
  struct First {
    uint8_t length = 0xff;
    uint8_t byte = 0;
  };
  std::array<First, size_t{1} << kTableBits> firsts;
  for (size_t depth = 1; depth <= std::min(header_.depth, kTableBits); ++depth) {
    const size_t repeats = size_t{1} << (kTableBits - depth);
    for (size_t leaf = 0; leaf < header_.leaves[depth]; ++leaf) {
      const size_t index = first_literal_[depth] + leaf;
      if (index == end_mark_index_) break;
      std::fill_n(&firsts[(inner_nodes_[depth] + leaf) * repeats], repeats,
                  First{static_cast<uint8_t>(depth), header_.literals[index]});
    }
  }
  for (size_t index = 0; index < table_.size(); ++index) {
    uint32_t entry = 0;
    uint32_t length = 0;
    uint32_t count = 0;
    while (count < kBytesPerEntry) {
      const First first = firsts[(index << length) % firsts.size()];
      if (length + first.length > kTableBits) break;
      length += first.length;
      entry |= uint32_t{first.byte} << (8 * ++count);
    }
    table_[index] = entry | count << kEntryCountShift | length;
  }
}

// Stops before the end mark, and always leaves some input and some room.
void PackDecoder::decode_with_table(Cursor& cursor) const {
  constexpr size_t kLookupsPerWindow = simd::kWindowBits / kTableBits;
  // A round reads two windows at most, and stores a fourth byte or a long code's after its own.
  constexpr size_t kInputMargin = 2 * sizeof(uint64_t);
  constexpr ptrdiff_t kOutputMargin = kLookupsPerWindow * kBytesPerEntry + 1;
  const Bytes in = cursor.in;
  const uint8_t* const out_end = cursor.out_end;
  simd::BitReader bits(in, cursor.bit);
  uint8_t* out = cursor.out;
  while (bits.position() / 8 + kInputMargin <= in.size() && out_end - out >= kOutputMargin) {
    uint64_t window = bits.window();
    uint32_t entry = 0;
    // An entry of 0 takes no bits, so it repeats to the end of the round.
    for (size_t lookup = 0; lookup < kLookupsPerWindow; ++lookup) {
      entry = table_[window >> (64 - kTableBits)];
      window <<= entry & kEntryLengthMask;
      bits.skip(entry & kEntryLengthMask);
      store_le(out, entry >> 8);
      out += (entry & 0xFF) >> kEntryCountShift;
    }
    if (entry != 0) continue;
    const Node leaf = leaf_at(bits.window(), std::min(header_.depth, kTableBits + 1));
    if (literal_index(leaf) == end_mark_index_) break;
    *out++ = header_.literals[literal_index(leaf)];
    bits.skip(leaf.depth);
  }
  cursor.bit = bits.position();
  cursor.out = out;
}

// Decodes one code, or as much of it as the input holds.
void PackDecoder::walk_to_leaf(Cursor& cursor) {
  static_assert(kMaxPackDepth <= simd::kWindowBits);
  uint64_t window = simd::BitReader(cursor.in, cursor.bit).window();
  for (; node_.code < inner_nodes_[node_.depth]; window <<= 1) {
    if (cursor.bit == 8 * cursor.in.size()) return;
    const auto branch = static_cast<uint32_t>(window >> 63);
    ++cursor.bit;
    node_ = {2 * node_.code + branch, node_.depth + 1};
  }
  const size_t index = literal_index(node_);
  node_ = {};
  if (index == end_mark_index_) {
    stage_ = Stage::kDone;
  } else if (cursor.out == cursor.out_end) {
    status_ = HFL_ERROR_CORRUPT;
  } else {
    *cursor.out++ = header_.literals[index];
  }
}

}  // namespace hufflane::engine
