#include "engine/range/frame_finder.h"

#include <algorithm>

#include "engine/range/inspect.h"
#include "simd/checksum/checksum.h"
#include "simd/ops/varint.h"

namespace hufflane::engine {
namespace {

// The varint that `tail` ends with, stored back to front. Nothing unless it has its shortest form.
std::optional<uint64_t> read_trailer(Bytes tail) {
  uint64_t value = 0;
  for (size_t i = 0; i < tail.size(); ++i) {
    value |= uint64_t{tail[tail.size() - 1 - i] & 0x7FU} << (7 * i);
    if (tail[tail.size() - 1 - i] < 0x80) {
      return varint_size(value) == i + 1 ? std::optional(value) : std::nullopt;
    }
  }
  return std::nullopt;
}

// Nine bytes of seven bits: enough for any frame under 4 EiB, and no bit is shifted out.
constexpr size_t kMaxTrailerSize = 9;

}  // namespace

void FrameFinder::open(Source& source) {
  source_ = &source;
  read_status_ = HFL_OK;
}

bool FrameFinder::skip_padding(uint64_t& end) {
  // Most files have none, so the first read is short.
  size_t step = 1;
  for (end = source_->size(); end > 0; step = size_t{32} << 10) {
    const MutableBytes tail = bytes_.take(std::min<uint64_t>(step, end));
    if (!read(end - tail.size(), tail)) return false;
    for (size_t i = tail.size(); i > 0; --i, --end) {
      if (tail[i - 1] != 0) return true;
    }
  }
  return false;
}

bool FrameFinder::find_backward(uint64_t end, FrameMap& frame) {
  const auto value = read_trailer(peek(end - std::min<uint64_t>(end, kMaxTrailerSize), end));
  if (!value) return false;
  const uint64_t trailer = end - varint_size(*value);
  if (*value / 2 > trailer) return false;
  const uint64_t begin = trailer - *value / 2;
  if (*value % 2 == 0) return find_forward(begin, end, frame) && frame.end == end;
  frame.end = end;
  return start_frame(begin, trailer, frame) && read_index(trailer, frame);
}

bool FrameFinder::find_forward(uint64_t begin, uint64_t limit, FrameMap& frame) {
  if (!start_frame(begin, limit, frame)) return false;
  index_builder_.start(frame.header);
  IndexEntry at = frame.seek_points.front();
  // The end marker is no block header, so hopping stops there at the latest.
  for (BlockHeader block; hop(frame, {UINT64_MAX, limit - begin}, at, block);)
    index_builder_.add(block);
  frame.seek_points.push_back(at);
  const Bytes footer = index_builder_.footer();
  frame.end = begin + at.frame_offset + footer.size();
  return frame.end <= limit && holds(begin + at.frame_offset, footer);
}

bool FrameFinder::hop(const FrameMap& frame, const IndexEntry& limit, IndexEntry& at,
                      BlockHeader& block) {
  block = {frame.header, at.content_offset};
  const Bytes front = peek(frame.begin + at.frame_offset, frame.begin + limit.frame_offset);
  if (read_block_header(front, block) != HFL_OK ||
      block.stored_size() > limit.frame_offset - at.frame_offset ||
      block.content_size > limit.content_offset - at.content_offset) {
    return false;
  }
  at.content_offset += block.content_size;
  at.frame_offset += block.stored_size();
  return true;
}

hfl_status FrameFinder::failure() const {
  if (read_status_ != HFL_OK) return read_status_;
  hfl_info info;
  const hfl_status status = inspect_frames(*source_, info);
  return status == HFL_OK ? HFL_ERROR_CORRUPT : status;
}

bool FrameFinder::read(uint64_t offset, MutableBytes out) {
  if (read_status_ == HFL_OK && !out.empty()) read_status_ = source_->read(offset, out);
  return read_status_ == HFL_OK;
}

Bytes FrameFinder::peek(uint64_t offset, uint64_t limit) {
  const MutableBytes front(peeked_.data(), std::min<uint64_t>(peeked_.size(), limit - offset));
  return read(offset, front) ? front : Bytes();
}

bool FrameFinder::start_frame(uint64_t begin, uint64_t limit, FrameMap& frame) {
  if (read_frame_header(peek(begin, limit), frame.header) != HFL_OK) return false;
  frame.begin = begin;
  frame.seek_points.assign(1, {0, frame.header.size()});
  return true;
}

bool FrameFinder::read_index(uint64_t trailer, FrameMap& frame) {
  std::array<uint8_t, 2 * sizeof(uint32_t)> footer_end{};  // entry count and checksum
  const uint64_t frame_size = trailer - frame.begin;
  if (frame_size < kIndexFooterSize || !read(trailer - footer_end.size(), footer_end)) return false;
  const size_t entries = load_le<uint32_t>(footer_end.data());
  const size_t size = entries * sizeof(IndexEntry) + kIndexFooterSize;
  if (entries == 0 || entries > kMaxIndexEntries || size > frame_size) return false;

  const MutableBytes index = bytes_.take(size - sizeof(uint32_t));
  if (!read(trailer - size, index)) return false;
  const auto checksum = load_le<uint32_t>(&footer_end[sizeof(uint32_t)]);
  if (static_cast<uint32_t>(simd::hash_bytes(index, 0)) != checksum) return false;
  for (size_t i = 0; i < entries; ++i) {
    const auto entry = load_le<IndexEntry>(&index[i * sizeof(IndexEntry)]);
    const IndexEntry& before = frame.seek_points.back();
    if (entry.content_offset <= before.content_offset ||
        entry.frame_offset <= before.frame_offset) {
      return false;
    }
    frame.seek_points.push_back(entry);
  }

  // The last entry names the footer, which opens with the marker and the same content size.
  std::array<uint8_t, 1 + kMaxVarintSize> opening = {kEndMarker};
  const Bytes expected(opening.data(), write_varint(&opening[1], frame.content_size()));
  const uint64_t footer_at = frame.seek_points.back().frame_offset;
  return footer_at < frame_size && frame_size - footer_at == expected.size() + size &&
         holds(frame.begin + footer_at, expected);
}

bool FrameFinder::holds(uint64_t offset, Bytes expected) {
  const MutableBytes found = bytes_.take(expected.size());
  return read(offset, found) && std::equal(found.begin(), found.end(), expected.begin());
}

}  // namespace hufflane::engine
