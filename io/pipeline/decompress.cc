#include "engine/range/range_cursor.h"
#include "io/pipeline/block_reader.h"
#include "io/pipeline/file_source.h"
#include "io/pipeline/file_stages.h"
#include "io/pipeline/range_window.h"

namespace hufflane::io {
namespace {

constexpr size_t kPayloadRoom = engine::payload_bound(engine::kBlockSize);

struct CodedBlock {
  engine::BlockHeader header;
  FaultPlace place;
  Bytes payload;  // empty if it is still to be read, in parallel
  RangeWindow::Overlap wanted;
  uint64_t output_offset = 0;
  Bytes content;
};

// Finds blocks by reading from the front.
class SequentialBlocks {
 public:
  SequentialBlocks(InputFile& input, const std::optional<FileRange>& range)
      : input_(input), reader_(input), window_(range) {}

  bool next(CodedBlock& block, engine::Buffer& buffer) {
    while (!window_.complete()) {
      const auto header = reader_.next_block();
      if (!header) break;
      block.header = *header;
      block.place = reader_.place();
      block.wanted = window_.pass(header->content_size);
      const size_t size = header->payload_size;
      if (block.wanted.size != 0 && (!input_.size() || size <= reader_.buffered())) {
        const MutableBytes payload = buffer.take(kPayloadRoom).first(size);
        reader_.read(payload);
        block.payload = payload;
      } else {
        reader_.skip(size);
      }
      if (block.wanted.size != 0) return true;
    }
    require_ok(window_.finish(), input_.name());
    return false;
  }

  [[nodiscard]] uint64_t position() const { return reader_.position(); }
  [[nodiscard]] uint64_t content_left() const { return window_.length_left(); }

 private:
  InputFile& input_;
  BlockReader reader_;
  RangeWindow window_;
};

// Finds the blocks of a range through the frames' indexes.
class IndexedBlocks {
 public:
  IndexedBlocks(InputFile& input, const FileRange& range)
      : input_(input), source_(input), range_(range) {}

  [[nodiscard]] hfl_status open() { return cursor_.open(source_, range_.start, range_.length); }

  bool next(CodedBlock& block, engine::Buffer& /*buffer*/) {
    if (cursor_.left() == 0) return false;
    engine::RangeBlock found{};
    require_ok(cursor_.next(found), input_.name(), {position_, range_.start, std::nullopt});
    block.header = found.header;
    block.place = {found.payload_offset - found.header.size(), range_.start - found.skip,
                   found.header.content_size};
    block.wanted = {found.skip, found.size};
    range_.start += found.size;
    position_ = found.payload_offset + found.header.payload_size;
    return true;
  }

  [[nodiscard]] uint64_t content_left() const { return cursor_.left(); }

 private:
  InputFile& input_;
  FileSource source_;
  FileRange range_;
  engine::RangeCursor cursor_;
  uint64_t position_ = 0;
};

// A file takes each block as soon as it is decoded. It gets its name only if all are good.
template <class Blocks>
class DecompressStages : public FileStages {
 public:
  using Block = CodedBlock;

  DecompressStages(const Transfer& transfer, const engine::SharedTable* table, Blocks& blocks)
      : FileStages(transfer), table_(table), blocks_(blocks) {}

  [[nodiscard]] bool ordered() const { return !output().positional(); }
  [[nodiscard]] uint64_t blocks_left() const {
    return std::min<uint64_t>(coded_blocks_after(claimed_size_, claimed_),
                              divide_up(blocks_.content_left(), engine::kBlockSize));
  }

  engine::Stop claim(Block& block, engine::BlockBuffers& buffers) {
    if (!blocks_.next(block, buffers.source)) return HFL_OK;
    block.output_offset = std::exchange(output_size_, output_size_ + block.wanted.size);
    claimed_size_ += block.header.stored_size();
    ++claimed_;
    return engine::kGoOn;
  }

  engine::Stop code(Block& block, engine::BlockBuffers& buffers, engine::Coders& coders) const {
    const engine::BlockHeader& header = block.header;
    const std::string& name = input().name();
    require_ok(engine::check_table(header.frame, table_), name);
    if (block.payload.empty()) {
      const MutableBytes payload = coders.scratch.take(kPayloadRoom).first(header.payload_size);
      const size_t size = input().read(block.place.file_offset + header.size(), payload);
      require_ok(size == payload.size() ? HFL_OK : HFL_ERROR_TRUNCATED, name, block.place);
      block.payload = payload;
    }
    const MutableBytes content = buffers.result.take(engine::kBlockSize);
    require_ok(coders.decoder.decode(header, block.payload, table_, content.data()), name,
               block.place);
    block.content = content.subspan(block.wanted.skip, block.wanted.size);
    return engine::kGoOn;
  }

  [[nodiscard]] engine::Stop commit(const Block& block) const {
    output().write(block.content);
    return engine::kGoOn;
  }

  void write(const Block& block) {
    if (!ordered()) output().write_at(block.output_offset, block.content);
    add_progress(block.header.stored_size());
  }

 private:
  const engine::SharedTable* table_;
  Blocks& blocks_;
  uint64_t claimed_ = 0;
  uint64_t claimed_size_ = 0;
  uint64_t output_size_ = 0;
};

// Returns the size of the blocks that were decoded.
template <class Blocks>
uint64_t decode_blocks(const Transfer& transfer, const engine::SharedTable* table, Blocks& blocks) {
  DecompressStages<Blocks> stages(transfer, table, blocks);
  require_ok(transfer.driver.run(stages), transfer.input.name());
  return stages.done();
}

}  // namespace

uint64_t decompress_frames(const Transfer& transfer, const engine::SharedTable* table,
                           const std::optional<FileRange>& range) {
  if (range && transfer.input.size()) {
    IndexedBlocks blocks(transfer.input, *range);
    // A file whose end is missing or damaged is read from the front, as a pipe is.
    if (const hfl_status status = blocks.open(); !means_damage(status)) {
      require_ok(status, transfer.input.name());
      return decode_blocks(transfer, table, blocks);
    }
  }
  SequentialBlocks blocks(transfer.input, range);
  decode_blocks(transfer, table, blocks);
  return blocks.position();
}

}  // namespace hufflane::io
