#include "engine/range/range_reader.h"

#include <utility>

namespace hufflane::engine {
namespace {

// The cursor gives each block its place, so blocks are decoded there in any order. The kept block
// is read only by claims, and replaced only after the last of them, so it needs no lock.
class RangeDecoding : public BlockStages {
 public:
  struct Block {
    RangeBlock found{};
    Bytes payload;
    uint8_t* out = nullptr;
    bool is_last = false;
  };

  RangeDecoding(RangeCursor& cursor, KeptBlock& kept, Bytes frames, const SharedTable* table,
                uint8_t* out)
      : cursor_(cursor), kept_(kept), frames_(frames), table_(table), out_(out) {}

  [[nodiscard]] uint64_t blocks_left() const { return divide_up(cursor_.left(), kBlockSize); }

  Stop claim(Block& block, BlockBuffers& /*buffers*/) {
    while (cursor_.left() != 0) {
      if (const hfl_status status = cursor_.next(block.found); status != HFL_OK) return status;
      const auto& [header, payload_offset, skip, size] = block.found;
      block.payload = frames_.subspan(payload_offset, header.payload_size);
      block.out = std::exchange(out_, out_ + size);
      block.is_last = cursor_.left() == 0;
      if (!kept_.matches(header, block.payload, table_)) return kGoOn;
      copy_bytes(kept_.content().subspan(skip, size), block.out);
    }
    return HFL_OK;
  }

  Stop code(Block& block, BlockBuffers& /*buffers*/, Coders& coders) const {
    const auto& [header, payload_offset, skip, size] = block.found;
    if (size == header.content_size) {
      return stop_on_failure(coders.decoder.decode(header, block.payload, table_, block.out));
    }
    if (block.is_last) {
      const hfl_status status = kept_.replace(header, block.payload, table_, coders.decoder);
      if (status == HFL_OK) copy_bytes(kept_.content().subspan(skip, size), block.out);
      return stop_on_failure(status);
    }
    const MutableBytes whole = coders.scratch.take(header.content_size);
    const hfl_status status = coders.decoder.decode(header, block.payload, table_, whole.data());
    if (status == HFL_OK) copy_bytes(whole.subspan(skip, size), block.out);
    return stop_on_failure(status);
  }

 private:
  RangeCursor& cursor_;
  KeptBlock& kept_;
  Bytes frames_;
  const SharedTable* table_;
  uint8_t* out_;
};

}  // namespace

bool KeptBlock::matches(const BlockHeader& header, Bytes payload, const SharedTable* table) const {
  return header_ == header && check_table(header.frame, table) == HFL_OK &&
         std::memcmp(payload.data(), payload_.data(), payload.size()) == 0;
}

hfl_status KeptBlock::replace(const BlockHeader& header, Bytes payload, const SharedTable* table,
                              BlockDecoder& decoder) {
  header_.reset();
  const MutableBytes room = memory_.take(header.content_size + payload_bound(header.content_size));
  content_ = room.first(header.content_size);
  payload_ = room.subspan(header.content_size, payload.size());
  copy_bytes(payload, payload_.data());
  const hfl_status status = decoder.decode(header, payload_, table, content_.data());
  if (status == HFL_OK) header_ = header;
  return status;
}

hfl_status RangeReader::read(Bytes frames, const SharedTable* table, uint64_t start,
                             MutableBytes out, BlockDriver& driver, size_t& written) {
  const auto list_frames = [this](Source& logged) { return cursor_.list_frames(logged); };
  hfl_status status = HFL_OK;
  if (!listed_from_.matches(frames)) status = listed_from_.capture(frames, list_frames);
  MemorySource source(frames);
  if (status == HFL_OK) status = cursor_.seek(source, start, out.size());
  if (status != HFL_OK) return status;

  const size_t total = cursor_.left();
  RangeDecoding stages(cursor_, last_block_, frames, table, out.data());
  status = driver.run(stages);
  if (status == HFL_OK) written = total;
  return status;
}

}  // namespace hufflane::engine
