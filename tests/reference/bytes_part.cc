// docs/format/bytes.md.
#include <bit>

#include "tests/reference/parts.h"

namespace hufflane::reference {
namespace {

class ByteCode {
 public:
  // Reads a code table off the front of `reader`.
  ByteCode(ByteReader& reader, Features& features) {
    BitReader fields(reader.rest(), BitReader::kLeastFirst);
    Content symbols;
    for (int first = 0; first < 256; first += 64) read_quarter(fields, first, symbols, features);
    shortest_ = fields.field(4);
    longest_ = fields.field(4);
    require(shortest_ >= 1 && shortest_ <= longest_);
    assign(fields, symbols, shortest_, longest_);
    reader.take(fields.finish_byte());
    list_.resize(256);

    require(count_[shortest_] != 0 && count_[longest_] != 0);
    for (size_t n = shortest_; n <= longest_; ++n) {
      free_[n] = n == shortest_ ? size_t{1} << n : 2 * (free_[n - 1] - count_[n - 1]);
      require(count_[n] <= free_[n] && free_[n] <= 256);
    }
    const size_t gap = free_[longest_] - count_[longest_];
    require(64 * gap < size_t{1} << longest_);
    features.insert(gap == 0 ? "code: complete" : "code: with a gap");
    if (longest_ == 15) features.insert("code: 15 bits");
  }

  template <class Bits>
  uint8_t decode(Bits& bits) const {
    size_t n = shortest_;
    size_t value = 0;
    size_t before = 0;
    for (size_t i = 0; i < n; ++i) value = 2 * value + bits.bit();
    while (n < longest_ && value < free_[n] - count_[n]) {
      before += count_[n];
      ++n;
      value = 2 * value + bits.bit();
    }
    return list_[(before + free_[n] - 1 - value) % 256];
  }

 private:
  static void read_quarter(BitReader& fields, int first, Content& symbols, Features& features) {
    const uint32_t form = fields.field(2);
    require(form <= 2);
    features.insert("code: quarter form " + std::to_string(form));
    std::array<bool, 8> used{};
    std::array<bool, 8> partial{};
    for (bool& octet : used) octet = form == 2 ? fields.bit() == 1 : form == 1;
    for (int octet = 0; octet < 8; ++octet) {
      partial[octet] = form == 2 && used[octet] && fields.bit() == 1;
    }
    for (int value = 0; value < 64; ++value) {
      if (partial[value / 8] ? fields.bit() == 1 : used[value / 8]) {
        symbols.push_back(static_cast<uint8_t>(first + value));
      }
    }
  }

  // The recursion reaches the lengths in rising order, which is the order of the list.
  void assign(BitReader& fields, const Content& symbols, size_t low, size_t high) {
    if (low == high) {
      count_[low] = symbols.size();
      append(list_, symbols);
      return;
    }
    const size_t split = low + fields.field(std::bit_width(high - low - 1));
    require(split < high);
    std::array<Content, 2> sides;
    for (const uint8_t symbol : symbols) sides[fields.bit()].push_back(symbol);
    assign(fields, sides[0], low, split);
    assign(fields, sides[1], split + 1, high);
  }

  size_t shortest_ = 0;
  size_t longest_ = 0;
  std::array<size_t, 16> count_{};
  std::array<size_t, 16> free_{};
  Content list_;
};

Content decode_single_string(ByteReader& reader, size_t size, Features& features) {
  features.insert("single string");
  require(size <= 4096);
  const ByteCode code(reader, features);
  BitReader bits(reader.rest(), BitReader::kMostFirst);
  Content content(size);
  for (uint8_t& byte : content) byte = code.decode(bits);
  require(bits.finish_byte() == reader.left());
  return content;
}

struct Lane {
  // The low `size` bits of `string`, front first.
  uint64_t string = 0;
  size_t size = 0;
  size_t quiet = 0;

  void append(uint64_t bits, size_t count) {
    string = string << count | bits;
    size += count;
  }

  uint64_t bit() { return string >> --size & 1; }
};

// Takes what starts the lanes off both ends of `reader`.
std::vector<Lane> start_lanes(ByteReader& reader, size_t count) {
  ByteReader second_words(reader.take(2 * count));
  const size_t last_byte = reader.take_from_back(1)[0];
  const size_t least = last_byte % 32 + 1;
  const size_t width = last_byte / 32;
  require(width <= 5);

  std::vector<Lane> lanes(count);
  BitReader fields(reader.take_from_back(count * (4 + width) / 8), BitReader::kLeastFirst);
  size_t all_head_bits = 0;
  for (Lane& lane : lanes) {
    lane.size = fields.field(4);
    lane.quiet = least + fields.field(width);
    require(lane.quiet <= 32);
    all_head_bits += lane.size;
  }

  BitReader heads(reader.take_from_back((all_head_bits + 7) / 8), BitReader::kLeastFirst);
  ByteReader first_words(reader.take_from_back(2 * count));
  for (Lane& lane : lanes) {
    lane.string = heads.field(lane.size);
    lane.append(first_words.integer(2), 16);
    lane.append(second_words.integer(2), 16);
  }
  heads.finish_byte();
  return lanes;
}

struct Segment {
  size_t rows;
  ByteCode code;
};

std::vector<Segment> read_segments(ByteReader& reader, size_t rows, bool counted,
                                   Features& features) {
  std::vector<Segment> segments;
  while (rows > 0) {
    const size_t count = counted ? reader.integer(2) : rows;
    require(count >= 1 && count <= rows);
    segments.push_back({count, ByteCode(reader, features)});
    rows -= count;
  }
  if (segments.size() > 1) features.insert("segments");
  return segments;
}

size_t position_in_row(size_t lane, size_t lanes) {
  return lanes == 32 ? lane : 64 * (lane / 64) + 2 * (lane % 32) + lane / 32 % 2;
}

Content decode_lanes(ByteReader& reader, size_t size, size_t lane_count, bool has_segments,
                     Features& features) {
  features.insert(std::to_string(lane_count) + " lanes");
  const size_t rows = (size + lane_count - 1) / lane_count;
  require(rows >= 32);
  std::vector<Lane> lanes = start_lanes(reader, lane_count);
  const std::vector<Segment> segments = read_segments(reader, rows, has_segments, features);
  ByteReader& stack = reader;

  Content content(rows * lane_count);
  size_t row = 0;
  for (const Segment& segment : segments) {
    for (const size_t end = row + segment.rows; row < end; ++row) {
      for (size_t l = lane_count; l-- > 0;) {
        Lane& lane = lanes[l];
        content[row * lane_count + position_in_row(l, lane_count)] = segment.code.decode(lane);
        if (lane.size >= 32) continue;
        const bool quiet = rows - row <= lane.quiet;
        lane.append(quiet ? 0 : ByteReader(stack.take_from_back(2)).integer(2), 16);
      }
    }
  }
  require(stack.left() == 0);
  for (const Lane& lane : lanes) require(lane.size == 32 && (lane.string & 0xFFFFFFFF) == 0);
  content.resize(size);
  return content;
}

}  // namespace

Content decode_bytes(Input body, size_t size, Features& features) {
  ByteReader reader(body);
  const size_t first = reader.byte();
  if (first == 0) return decode_single_string(reader, size, features);
  const size_t groups = first % 128;
  require(groups == 1 || groups == 2 || groups == 4 || groups == 8);
  return decode_lanes(reader, size, 32 * groups, first > 128, features);
}

}  // namespace hufflane::reference
