#include "engine/pack/pack_encoder.h"

#include <algorithm>

namespace hufflane::engine {

inline void PackEncoder::PendingBits::append(PackCodeword word) {
  bits = bits << word.length | word.bits;
  count += word.length;
}

inline uint8_t* PackEncoder::PendingBits::flush(uint8_t* out) {
  store_le(out, __builtin_bswap64(bits << (-count % 64)));
  out += count / 8;
  count %= 8;
  return out;
}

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
  uint64_t bits = end_mark_.length;
  for (size_t byte = 0; byte < counts.size(); ++byte) bits += counts[byte] * lengths[byte + 1];
  packed_size_ = header_.size() + divide_up(bits, 8);
  pending_ = {};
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
  uint8_t* next = out.data();
  if (!header_written_) {
    header_.write(next);
    next += header_.size();
    header_written_ = true;
  }

  static_assert(7 + 2 * kMaxPackWriteDepth < 64, "two codewords fit between flushes");
  PendingBits pending = pending_;
  uint32_t shortest = kMaxPackWriteDepth;
  const auto put = [&](uint8_t byte) {
    pending.append(codewords_[byte]);
    shortest = std::min(shortest, codewords_[byte].length);
  };
  for (size_t i = 0; i + 1 < in.size(); i += 2) {
    put(in[i]);
    put(in[i + 1]);
    next = pending.flush(next);
  }
  if (in.size() % 2 != 0) put(in.back());
  next = pending.flush(next);
  if (shortest == 0) return HFL_ERROR_INTERNAL;

  pending_ = pending;
  remaining_ -= in.size();
  written = static_cast<size_t>(next - out.data());
  return HFL_OK;
}

hfl_status PackEncoder::finish(MutableBytes out, size_t& written) {
  written = 0;
  if (remaining_ != 0) return HFL_ERROR_INTERNAL;
  if (const hfl_status status = encode({}, out, written); status != HFL_OK) return status;
  pending_.append(end_mark_);
  pending_.append({0, -pending_.count % 8});
  written = static_cast<size_t>(pending_.flush(out.data() + written) - out.data());
  return HFL_OK;
}

}  // namespace hufflane::engine
