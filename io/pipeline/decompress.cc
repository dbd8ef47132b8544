#include "engine/range/range_cursor.h"
#include "io/pipeline/block_relay.h"
#include "io/pipeline/range_window.h"
#include "io/pipeline/record_reader.h"
#include "io/system/failure.h"

namespace hufflane::io {
namespace {

struct CodedBlock {
  BlockBuffers buffers;
  engine::BlockHeader header;
  size_t payload_read = 0;  // the rest is read outside the lock
  uint64_t payload_offset = 0;
  RangeWindow::Overlap wanted;
};

// Finds blocks by reading from the front.
class SequentialBlocks {
 public:
  SequentialBlocks(InputFile& input, const std::optional<FileRange>& range)
      : input_(input), reader_(input), window_(range) {}

  bool next(CodedBlock& block) {
    while (!window_.complete()) {
      const auto header = reader_.next_block();
      if (!header) break;
      block.wanted = window_.pass(header->content_size);
      if (block.wanted.size == 0) {
        reader_.skip(header->payload_size);
        continue;
      }
      block.header = *header;
      block.payload_offset = reader_.position();
      block.payload_read = header->payload_size;
      if (input_.size()) block.payload_read = std::min(block.payload_read, reader_.buffered());
      reader_.read(block.buffers.coded.first(block.payload_read));
      reader_.skip(header->payload_size - block.payload_read);
      return true;
    }
    require_ok(window_.finish(), input_.name());
    return false;
  }

  [[nodiscard]] uint64_t position() const { return reader_.position(); }

 private:
  InputFile& input_;
  RecordReader reader_;
  RangeWindow window_;
};

// Finds the blocks of a range through the frames' indexes.
class IndexedBlocks final : engine::Source {
 public:
  IndexedBlocks(InputFile& input, const FileRange& range) : Source(*input.size()), input_(input) {
    require_ok(cursor_.open(*this, range.start, range.length), input_.name());
  }

  bool next(CodedBlock& block) {
    if (cursor_.left() == 0) return false;
    engine::RangeBlock found{};
    require_ok(cursor_.next(found), input_.name());
    block.header = found.header;
    block.payload_offset = found.payload_offset;
    block.wanted = {found.skip, found.size};
    return true;
  }

 private:
  hfl_status read(uint64_t offset, MutableBytes out) override {
    read_exactly(input_, offset, out);
    return HFL_OK;
  }

  InputFile& input_;
  engine::RangeCursor cursor_;
};

template <class Blocks>
struct DecompressStages {
  using Block = CodedBlock;

  bool claim(Block& block, engine::Coders& coders) {
    block.buffers = BlockBuffers(coders);
    return blocks.next(block);
  }

  void code(Block& block, engine::Coders& coders) const {
    InputFile& input = transfer.input;
    require_ok(engine::check_table(block.header.frame, table), input.name());
    const MutableBytes payload = block.buffers.coded.first(block.header.payload_size);
    read_exactly(input, block.payload_offset + block.payload_read,
                 payload.subspan(block.payload_read));
    require_ok(coders.decoder.decode(block.header, payload, table, block.buffers.content.data()),
               input.name());
  }

  bool emit(Block& block) {
    transfer.output.write(block.buffers.content.subspan(block.wanted.skip, block.wanted.size));
    coded_size += block.header.record_size();
    transfer.progress(coded_size);
    return true;
  }

  const Transfer& transfer;
  const engine::SharedTable* table;
  Blocks& blocks;
  uint64_t coded_size = 0;
};

// Returns the size of the blocks that were decoded.
template <class Blocks>
uint64_t decode_blocks(const Transfer& transfer, const engine::SharedTable* table, Blocks& blocks) {
  DecompressStages<Blocks> stages{transfer, table, blocks};
  BlockRelay(stages, transfer).run();
  return stages.coded_size;
}

}  // namespace

uint64_t decompress_frames(const Transfer& transfer, const engine::SharedTable* table,
                           const std::optional<FileRange>& range) {
  if (range && transfer.input.size()) {
    IndexedBlocks blocks(transfer.input, *range);
    return decode_blocks(transfer, table, blocks);
  }
  SequentialBlocks blocks(transfer.input, range);
  decode_blocks(transfer, table, blocks);
  return blocks.position();
}

}  // namespace hufflane::io
