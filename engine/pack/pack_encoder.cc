#include "engine/pack/pack_encoder.h"

#include <algorithm>
#include <utility>

#include "simd/ops/bit_string.h"

namespace hufflane::engine {
namespace {

// Codewords in a row. Beyond 64 bits only the length is right.
struct Joined {
  uint64_t bits;
  uint32_t length;
};

Joined join(Joined first, Joined second) {
  return {first.bits << second.length | second.bits, first.length + second.length};
}

}  // namespace

hfl_status PackEncoder::start(const std::array<uint64_t, 256>& counts) {
  // The end mark comes first with the least count, so no symbol gets a longer code.
  std::array<uint32_t, 257> weights{1};
  uint64_t total = 0;
  for (size_t byte = 0; byte < counts.size(); ++byte) {
    if (counts[byte] > kMaxPackContent - total) return HFL_ERROR_LIMIT;
    total += counts[byte];
    weights[byte + 1] = static_cast<uint32_t>(counts[byte]);
  }
  // A tree has two leaves at least.
  if (total == 0) weights[1] = 1;
  std::array<uint8_t, 257> lengths{};
  builder_.limited(weights, kMaxPackWriteDepth, lengths);

  header_ = {.content_size = static_cast<uint32_t>(total), .depth = lengths[0]};
  assign_codewords(std::span(lengths).subspan(1));
  unfinished_byte_ = {};
  remaining_ = total;
  header_written_ = false;
  return HFL_OK;
}

void PackEncoder::assign_codewords(std::span<const uint8_t> lengths) {
  for (const uint8_t length : lengths) header_.leaves[length] += length != 0 ? 1 : 0;
  ++header_.leaves[header_.depth];
  PackHeader::PerDepth next_code = header_.inner_nodes();
  codewords_ = {};
  size_t literals = 0;
  for (uint32_t level = 1; level <= header_.depth; ++level) {
    for (size_t byte = 0; byte < lengths.size(); ++byte) {
      if (lengths[byte] != level) continue;
      codewords_[byte] = {next_code[level]++, level};
      header_.literals[literals++] = static_cast<uint8_t>(byte);
    }
  }
  end_mark_ = {next_code[header_.depth], static_cast<uint32_t>(header_.depth)};
}

hfl_status PackEncoder::encode(Bytes in, MutableBytes out, size_t& written) {
  written = 0;
  if (in.size() > remaining_) return HFL_ERROR_INTERNAL;
  if (out.size() < room_for(in.size())) return HFL_ERROR_OUTPUT_TOO_SMALL;
  const size_t header_size = header_written_ ? 0 : header_.size();
  if (!std::exchange(header_written_, true)) header_.write(out.data());

  const MutableBytes string = out.subspan(header_size);
  simd::BitWriter writer(string);
  writer.put(unfinished_byte_.bits, unfinished_byte_.length);
  uint32_t shortest = kMaxPackWriteDepth;
  const auto codeword_of = [&](uint8_t byte) {
    shortest = std::min(shortest, codewords_[byte].length);
    return Joined{codewords_[byte].bits, codewords_[byte].length};
  };
  static_assert(2 * kMaxPackWriteDepth <= simd::kWindowBits, "two codewords always fit one write");
  size_t at = 0;
  for (; at + 4 <= in.size(); at += 4) {
    const Joined front = join(codeword_of(in[at]), codeword_of(in[at + 1]));
    const Joined back = join(codeword_of(in[at + 2]), codeword_of(in[at + 3]));
    if (const Joined all = join(front, back); all.length <= simd::kWindowBits) [[likely]] {
      writer.put(all.bits, all.length);
    } else {
      writer.put(front.bits, front.length);
      writer.put(back.bits, back.length);
    }
  }
  for (const uint8_t byte : in.subspan(at)) {
    const Joined last = codeword_of(byte);
    writer.put(last.bits, last.length);
  }
  if (shortest == 0) return HFL_ERROR_INTERNAL;

  const size_t whole_bytes = writer.position() / 8;
  const auto left_over = static_cast<uint32_t>(writer.position() % 8);
  unfinished_byte_ = {uint32_t{string[whole_bytes]} >> (8 - left_over), left_over};
  remaining_ -= in.size();
  written = header_size + whole_bytes;
  return HFL_OK;
}

hfl_status PackEncoder::finish(MutableBytes out, size_t& written) {
  written = 0;
  if (remaining_ != 0) return HFL_ERROR_INTERNAL;
  if (const hfl_status status = encode({}, out, written); status != HFL_OK) return status;
  simd::BitWriter writer(out.subspan(written));
  writer.put(unfinished_byte_.bits, unfinished_byte_.length);
  writer.put(end_mark_.bits, end_mark_.length);
  written += divide_up(writer.position(), 8);
  return HFL_OK;
}

}  // namespace hufflane::engine
