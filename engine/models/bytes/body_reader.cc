#include "engine/models/bytes/bytes_body.h"
#include "engine/models/bytes/bytes_format.h"
#include "simd/lanes/lane_heads.h"

namespace hufflane::engine {
namespace {

template <bool kAligned>
void decode_string(const simd::DecodeTable& table, size_t longest, simd::BitReader& string,
                   MutableBytes content) {
  simd::BitReader bits = string;  // a copy, which stores of bytes cannot alias
  const size_t at_once = simd::kWindowBits / longest;
  for (size_t at = 0; at < content.size();) {
    uint64_t next_bits = bits.window();
    for (const size_t end = std::min(at + at_once, content.size()); at < end; ++at) {
      const auto window = static_cast<uint16_t>(next_bits >> (64 - simd::kWordBits));
      const uint32_t length = kAligned ? table.bucket_length[next_bits >> (64 - simd::kBucketBits)]
                                       : table.length_of(window);
      content[at] = table.symbol_of(window, length);
      next_bits <<= length;
      bits.skip(length);
    }
  }
  string = bits;
}

bool read_string(Bytes in, MutableBytes content) {
  simd::CodeSets code;
  const std::optional<size_t> table_size = simd::read_code_sets(in, code);
  if (!table_size || content.size() > kMaxStringContent) return false;
  const simd::DecodeTable table(code);
  const Bytes string = in.subspan(*table_size);
  simd::BitReader bits(string);
  const auto decode = table.limit_count == 0 ? decode_string<true> : decode_string<false>;
  decode(table, code.longest, bits, content);
  return divide_up(bits.position(), 8) == string.size() && bits.window() == 0;
}

class LaneReader {
 public:
  LaneReader(size_t lanes, MutableBytes content, ptrdiff_t read_ahead)
      : content_(content), stretches_(content.size(), lanes) {
    states_.lanes = lanes;
    states_.read_ahead = read_ahead;
  }

  bool read(Bytes in, bool segmented) {
    const size_t words_size = 2 * states_.lanes;
    const std::optional<size_t> heads_size = simd::read_lane_heads(in, states_);
    if (!heads_size || in.size() - *heads_size < 2 * words_size) return false;
    // The lanes' two words lie on either side, which is the margin that the kernels need.
    Bytes middle = in.subspan(words_size, in.size() - *heads_size - 2 * words_size);
    top_ = middle.data() + middle.size();
    bottom_ = middle.data() + middle.size() % 2;
    std::memcpy(states_.second.data(), in.data(), words_size);
    std::memcpy(states_.first.data(), top_, words_size);

    for (size_t row = 0; row < stretches_.rows();) {
      size_t rows = stretches_.rows();
      if (segmented) {
        if (middle.size() < kSegmentRowsSize) return false;
        rows = load_le(middle.data(), kSegmentRowsSize);
        middle = middle.subspan(kSegmentRowsSize);
        if (rows == 0 || rows > stretches_.rows() - row) return false;
      }
      simd::CodeSets code;
      const std::optional<size_t> table_size = simd::read_code_sets(middle, code);
      if (!table_size || !decode_segment(simd::DecodeTable(code), row, row + rows)) return false;
      middle = middle.subspan(*table_size);
      row += rows;
    }
    return top_ == middle.data() && strings_are_spent();
  }

 private:
  bool decode_segment(const simd::DecodeTable& table, size_t begin, size_t end) {
    for (size_t stretch = 0; stretch < RowStretches::kCount; ++stretch) {
      const simd::RowSpan span = stretches_.clip(stretch, begin, end);
      if (span.rows == 0) continue;
      const MutableBytes out = content_.subspan(stretches_.first_row(span) * states_.lanes);
      const bool partial = stretch == RowStretches::kPartialRow;
      std::array<uint8_t, simd::kMaxLanes> row;
      top_ =
          simd::decode_rows(table, partial ? row.data() : out.data(), span, states_, top_, bottom_);
      if (top_ == nullptr) return false;
      if (partial) copy_bytes({row.data(), out.size()}, out.data());
    }
    return true;
  }

  [[nodiscard]] bool strings_are_spent() const {
    uint32_t left = 0;
    for (size_t lane = 0; lane < states_.lanes; ++lane) {
      left |= states_.head_bits[lane] | states_.first[lane] | states_.second[lane];
    }
    return left == 0;
  }

  simd::LaneStates states_;
  MutableBytes content_;
  RowStretches stretches_;
  const uint8_t* top_ = nullptr;
  const uint8_t* bottom_ = nullptr;
};

}  // namespace

bool read_bytes_body(Bytes body, MutableBytes content, ptrdiff_t read_ahead) {
  HFL_ASSERT(!body.empty());
  if (body[0] == 0) return read_string(body.subspan(1), content);
  const size_t lanes = (body[0] & ~kSegmentedFlag) * simd::kMinLanes;
  return std::has_single_bit(lanes) && lanes <= simd::kMaxLanes &&
         has_enough_rows(content.size(), lanes) &&
         LaneReader(lanes, content, read_ahead)
             .read(body.subspan(1), (body[0] & kSegmentedFlag) != 0);
}

}  // namespace hufflane::engine
