#include "io/pipeline/block_relay.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

// The first block that is not full ends the frame. So if the file shrinks, what later blocks may
// have read is dropped, and the frame has no gap.
class CompressStages {
 public:
  struct Block {
    BlockBuffers buffers;
    uint64_t offset = 0;
    size_t content_size = 0;
    size_t coded_size = 0;
    engine::BlockHeader header;
  };

  CompressStages(const Transfer& transfer, const engine::Settings& settings)
      : transfer_(transfer), settings_(settings), frame_(engine::frame_header_for(settings)) {
    index_builder_.start(frame_);
  }

  bool claim(Block& block, engine::Coders& coders) {
    block.buffers = BlockBuffers(coders);
    block.offset = next_offset_;
    next_offset_ += engine::kBlockSize;
    if (!transfer_.input.size()) read(block);
    return true;
  }

  void code(Block& block, engine::Coders& coders) const {
    if (transfer_.input.size()) read(block);
    if (block.offset == 0) {
      engine::write_frame_header(frame_, block.buffers.coded.data());
      block.coded_size = frame_.size();
    }
    if (block.content_size == 0) return;
    block.header =
        coders.encoder.encode(block.buffers.content.first(block.content_size), block.offset,
                              settings_, &block.buffers.coded[block.coded_size]);
    block.coded_size += block.header.record_size();
  }

  bool emit(Block& block) {
    if (block.content_size != 0) index_builder_.add(block.header);
    const bool full = block.content_size == engine::kBlockSize;
    if (!full) {
      const Bytes end = index_builder_.end_record();
      copy_bytes(end, &block.buffers.coded[block.coded_size]);
      block.coded_size += end.size();
    }
    transfer_.output.write(block.buffers.coded.first(block.coded_size));
    transfer_.progress(consumed());
    return full;
  }

  [[nodiscard]] uint64_t consumed() const { return index_builder_.next().content_offset; }

 private:
  void read(Block& block) const {
    block.content_size = transfer_.input.read(block.offset, block.buffers.content);
  }

  const Transfer& transfer_;
  const engine::Settings& settings_;
  engine::FrameHeader frame_;
  uint64_t next_offset_ = 0;
  engine::FrameIndexBuilder index_builder_;
};

}  // namespace

engine::GlobalCounts count_file(InputFile& input, CoderPool& pool) {
  std::atomic<uint64_t> next_offset = 0;
  std::mutex merging;
  engine::GlobalCounts totals;
  pool.run(input.size() ? divide_up(*input.size(), engine::kBlockSize) : 1, [&] {
    const CoderPool::Lease coders(pool);
    const MutableBytes buffer = BlockBuffers(*coders).content;
    engine::GlobalCounts counts;
    while (const size_t size = input.read(next_offset.fetch_add(buffer.size()), buffer)) {
      counts.add(buffer.first(size));
    }
    const std::lock_guard lock(merging);
    totals.merge(counts);
  });
  return totals;
}

uint64_t compress_frame(const Transfer& transfer, engine::Settings settings) {
  ByteLengths code{};
  if (settings.table_mode == HFL_TABLE_GLOBAL) {
    require_ok(transfer.input.size() ? HFL_OK : HFL_ERROR_NOT_SEEKABLE, transfer.input.name());
    code = engine::build_global_code(count_file(transfer.input, transfer.pool), settings.level);
    settings.global_code = &code;
  }
  CompressStages stages(transfer, settings);
  BlockRelay(stages, transfer).run();
  return stages.consumed();
}

}  // namespace hufflane::io
