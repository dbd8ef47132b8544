#include "engine/frame/frame_index_builder.h"
#include "io/files/file_writer.h"
#include "io/pipeline/file_stages.h"
#include "io/system/failure.h"
#include "simd/histogram/histogram.h"

namespace hufflane::io {
namespace {

using engine::kBlockSize;

// The first block that is not full ends the frame. So if the file shrinks, what later blocks may
// have read is dropped, and the frame has no gap.
class CompressStages : public FileStages {
 public:
  struct Block {
    uint64_t offset = 0;
    bool read = false;
    Bytes content;
    engine::BlockHeader header;
    uint8_t* begin = nullptr;  // of what is to be written; there is room before and after
    uint8_t* end = nullptr;
    uint64_t place = 0;
  };

  CompressStages(const Transfer& transfer, const engine::Settings& settings)
      : FileStages(transfer), settings_(settings) {
    const engine::FrameHeader frame = engine::frame_header_for(settings);
    index_builder_.start(frame);
    carried_.reserve(kWriteUnit);
    carried_.resize(frame.size());
    engine::write_frame_header(frame, carried_.data());
  }

  static bool ordered() { return true; }
  [[nodiscard]] uint64_t blocks_left() const {
    const std::optional<uint64_t> size = input().size();
    if (!size) return next_offset_ == 0 ? 1 : UINT64_MAX;
    return divide_up(*size - std::min(next_offset_, *size), kBlockSize);
  }

  // A block that is known to be there is read in parallel. Any other may be the last.
  engine::Stop claim(Block& block, engine::BlockBuffers& buffers) {
    if (last_claimed_) return HFL_OK;
    block.offset = next_offset_;
    next_offset_ += kBlockSize;
    if (next_offset_ > input().size().value_or(0)) {
      read(block, buffers.source);
      last_claimed_ = block.content.size() < kBlockSize;
    }
    return engine::kGoOn;
  }

  engine::Stop code(Block& block, engine::BlockBuffers& buffers, engine::Coders& coders) const {
    if (!block.read) read(block, coders.scratch);
    const size_t room = engine::block_bound(kBlockSize) + engine::footer_bound(UINT64_MAX);
    block.begin = block.end = &buffers.result.take(kWriteUnit + room)[kWriteUnit];
    if (block.content.empty()) return engine::kGoOn;
    block.header = coders.encoder.encode(block.content, block.offset, settings_, block.begin);
    block.end += block.header.stored_size();
    return engine::kGoOn;
  }

  engine::Stop commit(Block& block) {
    if (last_committed_) return HFL_OK;
    last_committed_ = block.content.size() < kBlockSize;
    if (!block.content.empty()) index_builder_.add(block.header);
    if (last_committed_) {
      const Bytes footer = index_builder_.footer();
      block.end = std::copy(footer.begin(), footer.end(), block.end);
    }
    block.begin = std::copy_backward(carried_.begin(), carried_.end(), block.begin);
    // What a file gets is cut at a multiple of kWriteUnit, and the rest goes with the next block.
    const auto size = static_cast<size_t>(block.end - block.begin);
    const size_t rest = output().positional() && !last_committed_ ? size % kWriteUnit : 0;
    carried_.assign(block.end - rest, block.end);
    block.end -= rest;
    block.place = std::exchange(placed_, placed_ + size - rest);
    if (!output().positional()) output().write({block.begin, block.end});
    return engine::kGoOn;
  }

  void write(const Block& block) {
    if (output().positional()) output().write_at(block.place, {block.begin, block.end});
    add_progress(block.content.size());
  }

 private:
  void read(Block& block, engine::Buffer& buffer) const {
    const MutableBytes room = buffer.take(kBlockSize);
    block.content = room.first(input().read(block.offset, room));
    block.read = true;
  }

  const engine::Settings& settings_;
  uint64_t next_offset_ = 0;
  bool last_claimed_ = false;
  // These belong to `commit`.
  engine::FrameIndexBuilder index_builder_;
  std::vector<uint8_t> carried_;
  uint64_t placed_ = 0;
  bool last_committed_ = false;
};

}  // namespace

engine::GlobalCounts count_file(InputFile& input, engine::BlockDriver& driver) {
  const auto add_block = [&](uint64_t offset, engine::GlobalCounts& counts) {
    const engine::Pool<engine::Coders>::Lease coders(driver.coders());
    const MutableBytes room = coders->scratch.take(kBlockSize + simd::kCountRoom);
    const size_t size = input.read(offset, room.first(kBlockSize));
    counts.add(room.first(size), room.subspan(kBlockSize));
    return size;
  };
  // Whoever counts will read again, and must then meet the same bytes.
  input.fix_size();
  if (input.size()) {
    return driver.workers().count(divide_up(*input.size(), kBlockSize),
                                  [&](uint64_t index, engine::GlobalCounts& counts) {
                                    add_block(index * kBlockSize, counts);
                                  });
  }
  engine::GlobalCounts counts;
  for (uint64_t offset = 0; add_block(offset, counts) == kBlockSize;) offset += kBlockSize;
  return counts;
}

uint64_t compress_frame(const Transfer& transfer, engine::Settings settings) {
  ByteLengths code{};
  if (settings.table_mode == HFL_TABLE_GLOBAL) {
    require_ok(transfer.input.size() ? HFL_OK : HFL_ERROR_NOT_SEEKABLE, transfer.input.name());
    code = engine::build_global_code(count_file(transfer.input, transfer.driver), settings.level);
    settings.global_code = &code;
  }
  CompressStages stages(transfer, settings);
  require_ok(transfer.driver.run(stages), transfer.input.name());
  return stages.done();
}

}  // namespace hufflane::io
