#include "engine/recovery/end_record.h"

#include <algorithm>

#include "simd/checksum/checksum.h"

namespace hufflane::engine {
namespace {

// Far beyond any file, and leaves room for sums.
constexpr uint64_t kLargestOffset = uint64_t{1} << 56;

// Only the shortest form, below kLargestOffset.
std::optional<uint64_t> read_total(Bytes in) {
  uint64_t value = 0;
  for (size_t i = 0; i < std::min(in.size(), varint_size(kLargestOffset - 1)); ++i) {
    value |= uint64_t{in[i] & 0x7FU} << (7 * i);
    if (in[i] < 0x80) return varint_size(value) == i + 1 ? std::optional(value) : std::nullopt;
  }
  return std::nullopt;
}

// The size of the record in `in` if the right trailer stands at `at`, or else 0.
size_t size_with_trailer(Bytes in, size_t at, uint64_t frame_offset, bool indexed) {
  std::array<uint8_t, kMaxVarintSize> trailer{};
  uint8_t* const end = write_varint(trailer.data(), 2 * (frame_offset + at) + (indexed ? 1 : 0));
  const size_t size = at + static_cast<size_t>(end - trailer.data());
  if (size > in.size()) return 0;
  return std::equal(trailer.data(), end, in.first(size).rbegin()) ? size : 0;
}

std::optional<EndRecord> read_without_index(Bytes in, uint64_t total, uint64_t frame_offset) {
  if (total > kBlockSize || frame_offset > kMaxHeaderSize + block_bound(total)) return std::nullopt;
  const size_t size = size_with_trailer(in, 1 + varint_size(total), frame_offset, false);
  if (size == 0) return std::nullopt;
  const Bytes next = in.subspan(size, std::min(in.size() - size, kMagic.size()));
  const bool padding = std::count(next.begin(), next.end(), 0) == std::ssize(next);
  if (!padding && !std::equal(next.begin(), next.end(), kMagic.begin())) return std::nullopt;
  return EndRecord{{{total, frame_offset}}, size};
}

std::optional<EndRecord> read_with_index(Bytes in, uint64_t total) {
  const size_t first = 1 + varint_size(total);
  size_t at = first;
  size_t count = 0;
  for (IndexEntry before{}; before.content_offset < total; ++count, at += sizeof(IndexEntry)) {
    if (count == kMaxIndexEntries || in.size() < at + sizeof(IndexEntry) + kIndexFooterSize) {
      return std::nullopt;
    }
    const auto entry = load_le<IndexEntry>(&in[at]);
    if (entry.content_offset <= before.content_offset || entry.content_offset > total ||
        entry.frame_offset <= before.frame_offset || entry.frame_offset >= kLargestOffset) {
      return std::nullopt;
    }
    before = entry;
  }
  // The footer: the digest, the count and the check.
  const size_t check_at = at + kIndexFooterSize - sizeof(uint32_t);
  if (count == 0 || load_le<uint32_t>(&in[check_at - sizeof(uint32_t)]) != count ||
      load_le<uint32_t>(&in[check_at]) !=
          static_cast<uint32_t>(simd::hash_bytes(in.subspan(first, check_at - first), 0))) {
    return std::nullopt;
  }
  EndRecord record{std::vector<IndexEntry>(count)};
  std::memcpy(record.entries.data(), &in[first], at - first);
  record.size = size_with_trailer(in, at + kIndexFooterSize, record.frame_offset(), true);
  return record.size != 0 ? std::optional(std::move(record)) : std::nullopt;
}

}  // namespace

std::optional<EndRecord> read_end_record(Bytes in, uint64_t frame_offset) {
  if (in.empty() || in[0] != kEndMarker) return std::nullopt;
  const std::optional<uint64_t> total = read_total(in.subspan(1));
  if (!total) return std::nullopt;
  std::optional<EndRecord> record = read_with_index(in, *total);
  return record ? record : read_without_index(in, *total, frame_offset);
}

}  // namespace hufflane::engine
