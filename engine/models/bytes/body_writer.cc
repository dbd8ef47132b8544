#include "engine/models/bytes/bytes_body.h"
#include "engine/models/bytes/bytes_format.h"
#include "simd/lanes/lane_heads.h"

namespace hufflane::engine {
namespace {

std::optional<size_t> write_string(Bytes content, const CodedSegment& segment, MutableBytes body) {
  size_t size = 1 + segment.table_size;
  if (size > body.size()) return std::nullopt;
  body[0] = 0;
  copy_bytes({segment.table.data(), segment.table_size}, &body[1]);
  const simd::EncodeTable table(segment.code);
  simd::BitWriter bits(body.subspan(size));
  for (size_t at = 0; at < content.size();) {
    uint64_t codewords = 0;
    unsigned width = 0;
    for (const size_t end = std::min(at + kCodewordsAtOnce, content.size()); at < end; ++at) {
      const uint8_t length = table.length[content[at]];
      HFL_ASSERT(length != 0);
      codewords = codewords << length | table.value[content[at]];
      width += length;
    }
    bits.put(codewords, width);
  }
  size += divide_up(bits.position(), 8);
  return size <= body.size() ? std::optional(size) : std::nullopt;
}

class LaneWriter {
 public:
  LaneWriter(size_t lanes, Bytes content) : content_(content), stretches_(content.size(), lanes) {
    states_.lanes = lanes;
    for (simd::LaneStates::Words* words : {&states_.head, &states_.head_bits, &states_.first,
                                           &states_.second, &states_.zero_rows, &states_.dropped}) {
      std::fill_n(words->begin(), lanes, 0);
    }
  }

  std::optional<size_t> write(std::span<const CodedSegment> segments, MutableBytes body) {
    const size_t lanes = states_.lanes;
    const size_t words_size = 2 * lanes;
    const bool segmented = segments.size() > 1;
    size_t least_size = 1 + 2 * words_size;
    for (const CodedSegment& segment : segments) {
      least_size += segment.table_size + (segmented ? kSegmentRowsSize : 0);
    }
    if (least_size > body.size()) return std::nullopt;

    body[0] = static_cast<uint8_t>(lanes / simd::kMinLanes | (segmented ? kSegmentedFlag : 0));
    top_ = &body[1 + words_size];
    for (const CodedSegment& segment : segments) {
      if (segmented) {
        store_le(top_, divide_up(segment.size, lanes), kSegmentRowsSize);
        top_ += kSegmentRowsSize;
      }
      top_ = std::copy_n(segment.table.begin(), segment.table_size, top_);
    }

    // The first words follow the stack, which is the margin that the kernels need.
    last_top_ = &body[body.size() - words_size];
    size_t end = stretches_.rows();
    for (size_t i = segments.size(); i-- > 0;) {
      HFL_ASSERT(i + 1 == segments.size() || segments[i].size % lanes == 0);
      const size_t begin = end - divide_up(segments[i].size, lanes);
      if (!encode_segment(segments[i].code, begin, end)) return std::nullopt;
      end = begin;
    }
    HFL_ASSERT(end == 0);
    if (top_ > last_top_) return std::nullopt;
    std::memcpy(&body[1], states_.second.data(), words_size);
    std::memcpy(top_, states_.first.data(), words_size);
    const size_t size = static_cast<size_t>(top_ - body.data()) + words_size;
    const auto heads_size = simd::write_lane_heads(states_, body.subspan(size));
    return heads_size ? std::optional(size + *heads_size) : std::nullopt;
  }

 private:
  bool encode_segment(const simd::CodeSets& code, size_t begin, size_t end) {
    const simd::EncodeTable table(code);
    for (size_t stretch = RowStretches::kCount; stretch-- > 0;) {
      const simd::RowSpan span = stretches_.clip(stretch, begin, end);
      if (span.rows == 0) continue;
      Bytes in = content_.subspan(stretches_.first_row(span) * states_.lanes);
      std::array<uint8_t, simd::kMaxLanes> row;
      if (stretch == RowStretches::kPartialRow) {
        // The decoder drops the padding, so it is made of a symbol with the shortest codeword.
        simd::for_each_symbol(code.symbols[code.shortest],
                              [&](uint8_t cheapest) { row[0] = cheapest; });
        row.fill(uint8_t{row[0]});
        copy_bytes(in, row.data());
        in = row;
      }
      top_ = simd::encode_rows(table, in.data(), span, states_, top_, last_top_);
      if (top_ == nullptr) return false;
    }
    return true;
  }

  simd::LaneStates states_;
  Bytes content_;
  RowStretches stretches_;
  uint8_t* top_ = nullptr;
  const uint8_t* last_top_ = nullptr;
};

}  // namespace

std::optional<size_t> write_bytes_body(Bytes content, std::span<const CodedSegment> segments,
                                       size_t lanes, MutableBytes body) {
  HFL_ASSERT(!segments.empty() && (lanes != 0 || segments.size() == 1));
  if (lanes == 0) return write_string(content, segments[0], body);
  return LaneWriter(lanes, content).write(segments, body);
}

}  // namespace hufflane::engine
