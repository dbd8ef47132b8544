#include "engine/recovery/footer.h"

#include <algorithm>

#include "simd/checksum/checksum.h"

namespace hufflane::engine {
namespace {

// Far beyond any file, and leaves room for sums.
constexpr uint64_t kLargestOffset = uint64_t{1} << 56;

// Only the shortest form, below kLargestOffset.
std::optional<uint64_t> read_total(Bytes footer) {
  const Bytes in = footer.subspan(std::min(footer.size(), sizeof kEndMarker));
  uint64_t value = 0;
  for (size_t i = 0; i < std::min(in.size(), varint_size(kLargestOffset - 1)); ++i) {
    value |= uint64_t{in[i] & 0x7FU} << (7 * i);
    if (in[i] < 0x80) return varint_size(value) == i + 1 ? std::optional(value) : std::nullopt;
  }
  return std::nullopt;
}

bool has_marker(Bytes in) { return !in.empty() && in[0] == kEndMarker; }

// Another frame, zeros or nothing.
bool may_follow_frame(Bytes in) {
  const Bytes next = in.first(std::min(in.size(), kMagic.size()));
  return std::count(next.begin(), next.end(), 0) == std::ssize(next) ||
         std::equal(next.begin(), next.end(), kMagic.begin());
}

// Where the fields lie in the footer at `place` if its index has `count` entries.
struct EndLayout {
  EndLayout(IndexEntry place, size_t count)
      : entries_at(sizeof kEndMarker + varint_size(place.content_offset)),
        footer_at(entries_at + count * sizeof(IndexEntry)),
        trailer_at(count == 0 ? footer_at : footer_at + kIndexFooterSize),
        trailer(2 * (place.frame_offset + trailer_at) + (count == 0 ? 0 : 1)),
        size(trailer_at + varint_size(trailer)) {}

  [[nodiscard]] bool trailer_is_in(Bytes in) const {
    std::array<uint8_t, kMaxVarintSize> bytes{};
    uint8_t* const end = write_varint(bytes.data(), trailer);
    return size <= in.size() && std::equal(bytes.data(), end, in.first(size).rbegin());
  }

  size_t entries_at;
  size_t footer_at;
  size_t trailer_at;
  uint64_t trailer;
  size_t size;
};

bool same_place(IndexEntry a, IndexEntry b) {
  return a.content_offset == b.content_offset && a.frame_offset == b.frame_offset;
}

}  // namespace

const IndexEntry& Footer::entry_from(uint64_t frame_offset) const {
  return *std::partition_point(entries.begin(), entries.end() - 1, [&](const IndexEntry& entry) {
    return entry.frame_offset < frame_offset;
  });
}

bool Footer::names(IndexEntry place) const {
  if (place.content_offset != 0) return same_place(entry_from(place.frame_offset), place);
  return std::count(kFrameHeaderSizes.begin(), kFrameHeaderSizes.end(), place.frame_offset) != 0;
}

std::optional<Footer> read_indexed_end(Bytes in) {
  const uint64_t total = has_marker(in) ? read_total(in).value_or(0) : 0;
  if (total == 0) return std::nullopt;
  const size_t first = sizeof kEndMarker + varint_size(total);
  size_t count = 0;
  IndexEntry last{};
  for (size_t at = first; last.content_offset < total; ++count, at += sizeof(IndexEntry)) {
    if (count == kMaxIndexEntries || in.size() < at + sizeof(IndexEntry) + kIndexFooterSize) {
      return std::nullopt;
    }
    const auto entry = load_le<IndexEntry>(&in[at]);
    if (entry.content_offset <= last.content_offset || entry.content_offset > total ||
        entry.frame_offset <= last.frame_offset || entry.frame_offset >= kLargestOffset) {
      return std::nullopt;
    }
    last = entry;
  }
  const EndLayout layout(last, count);
  const auto [digest, stated_count, check] =
      load_le<std::array<uint32_t, 3>>(&in[layout.footer_at]);
  const Bytes checked = in.subspan(first, layout.trailer_at - sizeof check - first);
  if (stated_count != count || check != static_cast<uint32_t>(simd::hash_bytes(checked, 0))) {
    return std::nullopt;
  }
  Footer found{std::vector<IndexEntry>(count), digest, layout.size, layout.trailer_is_in(in)};
  std::memcpy(found.entries.data(), &in[first], layout.footer_at - first);
  return found;
}

std::optional<Footer> read_plain_end(Bytes in, uint64_t frame_offset) {
  const uint64_t total = has_marker(in) ? read_total(in).value_or(0) : 0;
  if (total == 0 || total > kBlockSize) return std::nullopt;
  if (frame_offset <= kMaxHeaderSize || frame_offset > kMaxHeaderSize + block_bound(total)) {
    return std::nullopt;
  }
  const IndexEntry place{total, frame_offset};
  const EndLayout layout(place, 0);
  if (!layout.trailer_is_in(in) || !may_follow_frame(in.subspan(layout.size))) return std::nullopt;
  return Footer{{place}, std::nullopt, layout.size, true};
}

std::optional<Footer> recognise_end(Bytes in, IndexEntry place) {
  if (std::optional<Footer> unit = read_indexed_end(in)) {
    return same_place(unit->entries.back(), place) ? std::move(unit) : std::nullopt;
  }
  const bool total_agrees = read_total(in) == place.content_offset;
  const bool opening_agrees = opens_footer(in, place.content_offset);
  // So few bytes need the support of what follows, unless all agree and are not just zeros.
  if (const EndLayout plain(place, 0); plain.trailer_is_in(in)) {
    const bool empty = place.content_offset == 0 && place.frame_offset == FrameHeader().size();
    const bool mostly = total_agrees || (empty && has_marker(in));
    if (opening_agrees || (mostly && may_follow_frame(in.subspan(plain.size)))) {
      return Footer{{place}, std::nullopt, plain.size, total_agrees && has_marker(in)};
    }
  }
  // Entries that stop rising have ended, though an equal frame may follow with the same last one.
  bool rising = true;
  for (size_t count = 2; count <= kMaxIndexEntries && place.content_offset != 0; ++count) {
    const EndLayout layout(place, count);
    if (layout.footer_at > in.size()) break;
    const auto [before, last] =
        load_le<std::array<IndexEntry, 2>>(&in[layout.footer_at - 2 * sizeof(IndexEntry)]);
    rising = rising && before.content_offset < last.content_offset;
    const bool entry_agrees = same_place(last, place);
    const bool tail_agrees = layout.trailer_is_in(in) &&
                             load_le<uint32_t>(&in[layout.footer_at + sizeof(uint32_t)]) == count;
    if ((opening_agrees && entry_agrees && rising) ||
        ((opening_agrees || entry_agrees) && tail_agrees)) {
      return Footer{{place}, std::nullopt, layout.size, false};
    }
  }
  return std::nullopt;
}

bool opens_footer(Bytes in, uint64_t total) {
  return total != 0 && has_marker(in) && read_total(in) == total;
}

size_t footer_size(uint64_t blocks, IndexEntry place) {
  if (blocks < 2) return EndLayout(place, 0).size;
  uint64_t stride = 1;
  while ((blocks - 1) / stride >= kMaxIndexEntries) stride *= 2;
  return EndLayout(place, (blocks - 1) / stride + 1).size;
}

}  // namespace hufflane::engine
