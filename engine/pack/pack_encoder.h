// Writes Unix pack (.z) data in two passes: the counts first, then the same content in pieces.
#pragma once

#include "engine/code/huffman_lengths.h"
#include "engine/pack/pack_header.h"

namespace hufflane::engine {

class PackEncoder {
 public:
  // The room that encode() needs for `size` bytes. finish() needs room_for(0). The two
  // words hold the bits left over, the end mark, and what a store covers beyond them.
  static constexpr size_t room_for(size_t size) {
    return kMaxPackHeaderSize + size * (kMaxPackWriteDepth / 8) + 2 * sizeof(uint64_t);
  }

  // Begins a file with these counts of each byte value. Fails with HFL_ERROR_LIMIT if they total
  // more than kMaxPackContent. The code is the cheapest that fits the format's depth.
  [[nodiscard]] hfl_status start(const std::array<uint64_t, 256>& counts);

  // Codes all of the next piece. Fails with HFL_ERROR_OUTPUT_TOO_SMALL if `out` is under
  // room_for(in.size()), and with HFL_ERROR_INTERNAL if the content is not what was counted.
  [[nodiscard]] hfl_status encode(Bytes in, MutableBytes out, size_t& written);

  // Writes the end of the file. Fails as encode() does.
  [[nodiscard]] hfl_status finish(MutableBytes out, size_t& written);

 private:
  struct PackCodeword {
    uint32_t bits;
    uint32_t length;  // 0 for a byte that was not counted
  };

  void assign_codewords(std::span<const uint8_t> lengths);

  LengthBuilder builder_;
  PackHeader header_;
  std::array<PackCodeword, 256> codewords_{};
  PackCodeword end_mark_{};
  PackCodeword unfinished_byte_{};  // the bits that the last piece left over
  uint64_t remaining_ = 0;
  bool header_written_ = false;
};

}  // namespace hufflane::engine
