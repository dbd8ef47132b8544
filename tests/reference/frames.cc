// docs/format.md, "Frames", "End record" and "Faults".
#include <algorithm>
#include <bit>

#include "tests/reference/parts.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace hufflane::reference {
namespace {

constexpr std::array<uint8_t, 4> kFrameMagic = {0x89, 0x48, 0x46, 0x4C};
constexpr size_t kMostBlockContent = 524288;

Content varint(uint64_t value) {
  Content bytes;
  for (; value >= 128; value /= 128) bytes.push_back(static_cast<uint8_t>(128 + value % 128));
  bytes.push_back(static_cast<uint8_t>(value));
  return bytes;
}

class FrameReader {
 public:
  FrameReader(Input data, ByteReader& reader, Result& result)
      : data_(data), reader_(reader), result_(result), start_(position()) {}

  void read(size_t capacity, const Table* table) {
    read_header();
    while (reader_.left() == 0 || reader_.rest()[0] != 0) read_block(capacity, table);
    reader_.expect(end_record(), HFL_ERROR_CORRUPT);
  }

 private:
  struct Entry {
    uint64_t content_offset;
    uint64_t start;
  };

  [[nodiscard]] size_t position() const { return data_.size() - reader_.left(); }

  void read_header() {
    reader_.expect(kFrameMagic, start_ == 0 ? HFL_ERROR_FORMAT : HFL_ERROR_TRAILING_DATA);
    version_ = reader_.byte();
    require(version_ >= 1 && version_ <= 3, HFL_ERROR_VERSION);
    int flags = reader_.byte();
    if (version_ >= 2) {
      require(flags / 16 == version_ - 1, HFL_ERROR_VERSION);
      flags %= 16;
    }
    require(flags == 1 || flags == 2 || flags == 5 || flags == 6);
    has_checksums_ = flags % 4 == 1;
    if (flags > 4) table_id_ = reader_.integer(4);
    result_.features.insert("version " + std::to_string(version_));
    result_.features.insert(has_checksums_ ? "checksums" : "no checksums");
    if (start_ != 0) result_.features.insert("several frames");
  }

  size_t read_content_size() {
    size_t size = 0;
    for (size_t i = 0; i < 3; ++i) {
      const size_t byte = reader_.byte();
      size += byte % 128 << (7 * i);
      if (byte < 128) {
        require(byte != 0 && size <= kMostBlockContent);
        return size;
      }
    }
    throw Fault{HFL_ERROR_CORRUPT};
  }

  void read_block(size_t capacity, const Table* table) {
    Block block{.start = position(), .has_checksum = has_checksums_};
    block.content_size = read_content_size();
    const size_t payload_size = reader_.integer(position() - block.start);
    const uint64_t checksum = has_checksums_ ? reader_.integer(4) : 0;
    require(payload_size >= 2 && payload_size <= block.content_size + 1);
    block.payload_start = position();
    const Input payload = reader_.take(payload_size);
    block.end = position();
    block.seed = std::rotl(total_, 20) ^ block.content_size;
    result_.room_needed += block.content_size;

    if (has_checksums_) require(hash(payload, block.seed) == checksum, HFL_ERROR_CHECKSUM);
    require(block.content_size <= capacity - result_.content.size(), HFL_ERROR_OUTPUT_TOO_SMALL);
    if (table_id_) {
      require(table != nullptr, HFL_ERROR_TABLE_MISSING);
      require(table->id == *table_id_, HFL_ERROR_TABLE_WRONG);
    }
    const Place place{.version = version_, .table = table_id_ ? table : nullptr};
    append(result_.content, decode_parts(payload, block.content_size, place, result_.features));

    result_.blocks.push_back(block);
    blocks_.push_back({total_, block.start - start_});
    total_ += block.content_size;
    digest_ += checksum;
  }

  Content index() {
    size_t stride = 1;
    while ((blocks_.size() - 1) / stride >= 2048) stride *= 2;
    result_.features.insert(stride == 1 ? "index" : "sparse index");
    std::vector<Entry> entries;
    for (size_t i = stride; i < blocks_.size(); i += stride) entries.push_back(blocks_[i]);
    entries.push_back({total_, position() - start_});

    Content bytes;
    for (const Entry& entry : entries) {
      append_integer(bytes, entry.content_offset, 8);
      append_integer(bytes, entry.start, 8);
    }
    append_integer(bytes, digest_, 4);
    append_integer(bytes, entries.size(), 4);
    append_integer(bytes, hash(bytes, 0), 4);
    return bytes;
  }

  // The only one that may follow the blocks read so far.
  Content end_record() {
    const bool has_index = blocks_.size() >= 2;
    Content record = {0};
    append(record, varint(total_));
    if (has_index) append(record, index());
    const Content trailer = varint(2 * (position() - start_ + record.size()) + (has_index ? 1 : 0));
    record.insert(record.end(), trailer.rbegin(), trailer.rend());
    return record;
  }

  Input data_;
  ByteReader& reader_;
  Result& result_;
  size_t start_;
  int version_ = 0;
  bool has_checksums_ = false;
  std::optional<uint64_t> table_id_;
  std::vector<Entry> blocks_;
  uint64_t total_ = 0;
  uint64_t digest_ = 0;
};

}  // namespace

uint32_t hash(Input bytes, uint64_t seed) {
  return static_cast<uint32_t>(XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed));
}

Result decode(Input data, size_t capacity, const Table* table) {
  Result result;
  result.status = status_of([&] {
    ByteReader reader(data, HFL_ERROR_TRUNCATED);
    Input rest;
    do {
      FrameReader(data, reader, result).read(capacity, table);
      rest = reader.rest();
    } while (std::any_of(rest.begin(), rest.end(), [](uint8_t byte) { return byte != 0; }));
    if (!rest.empty()) result.features.insert("padding");
  });
  return result;
}

}  // namespace hufflane::reference
