// A slow, plain decoder that follows docs/format.md line by line. It takes nothing from the library
// but the status numbers, so where the two agree, the specification is complete.
#pragma once

#include <hufflane/hufflane.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

namespace hufflane::reference {

using Input = std::span<const uint8_t>;
using Content = std::vector<uint8_t>;

// Names of the format's features that a decoder met, such as "64 lanes" or "planes: delta".
using Features = std::set<std::string>;

struct Table {
  std::array<uint8_t, 256> lengths{};
  uint32_t id = 0;
};

// Where a block lies in the data. Its checksum, if any, is the four bytes before its payload.
struct Block {
  size_t start = 0;
  size_t payload_start = 0;
  size_t end = 0;
  size_t content_size = 0;
  uint64_t seed = 0;
  bool has_checksum = false;
};

struct Result {
  hfl_status status = HFL_OK;
  // After a fault, these two cover the blocks before it.
  Content content;
  std::vector<Block> blocks;
  // The content's size, up to and including a block that failed for any reason but its header.
  size_t room_needed = 0;
  Features features;
};

Result decode(Input data, size_t capacity = SIZE_MAX, const Table* table = nullptr);

hfl_status load_table(Input file, Table& table);

hfl_status decode_string(const Table& table, Input string, size_t capacity, Content& content);

uint32_t hash(Input bytes, uint64_t seed);

}  // namespace hufflane::reference
