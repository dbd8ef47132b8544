// Reads Unix pack (.z) data in pieces of any size.
#pragma once

#include "engine/pack/pack_header.h"

namespace hufflane::engine {

struct PackProgress {
  hfl_status status = HFL_OK;
  size_t consumed = 0;
  size_t written = 0;
};

class PackDecoder {
 public:
  // Makes ready for another file.
  void reset();

  // Decodes until `in` is used up, `out` is full or the file ends, and consumes nothing after that
  // end. The next call's `in` must begin with what was not consumed. Fails, until reset(), with
  // HFL_ERROR_FORMAT or HFL_ERROR_CORRUPT. If the input ends before done(), it is truncated.
  [[nodiscard]] PackProgress decode(Bytes in, MutableBytes out);

  [[nodiscard]] bool done() const { return stage_ == Stage::kDone; }

 private:
  enum class Stage { kHeader, kCodes, kDone };
  // The table takes 16 KiB, and so leaves half of a small first-level cache to the data.
  static constexpr size_t kTableBits = 12;
  static constexpr size_t kBytesPerEntry = 3;

  struct Cursor {
    Bytes in;
    size_t bit;
    uint8_t* out;
    uint8_t* out_end;
  };
  // A node of the tree, named by the bits that lead to it.
  struct Node {
    uint32_t code = 0;
    size_t depth = 0;
  };

  size_t read_header(Bytes in);
  void build_table();
  void decode_with_table(Cursor& cursor) const;
  void walk_to_leaf(Cursor& cursor);
  [[nodiscard]] Node leaf_at(uint64_t window, size_t least_depth) const;
  [[nodiscard]] size_t literal_index(Node leaf) const {
    return first_literal_[leaf.depth] + leaf.code - inner_nodes_[leaf.depth];
  }

  Stage stage_ = Stage::kHeader;
  hfl_status status_ = HFL_OK;
  size_t header_fill_ = 0;
  std::array<uint8_t, kMaxPackHeaderSize> header_bytes_{};
  PackHeader header_;
  PackHeader::PerDepth inner_nodes_{};
  PackHeader::PerDepth first_literal_{};
  size_t end_mark_index_ = 0;
  size_t remaining_ = 0;
  size_t bits_used_ = 0;  // of the first byte not consumed
  Node node_;             // where the last piece of input ended
  bool has_table_ = false;
  // From the low end: 6 bits of length, 2 of byte count, and the bytes. 0 if the first code is
  // longer than kTableBits or is the end mark.
  std::array<uint32_t, size_t{1} << kTableBits> table_{};
};

}  // namespace hufflane::engine
