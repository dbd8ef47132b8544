#include "engine/api/arguments.h"
#include "engine/api/context.h"
#include "engine/range/inspect.h"

namespace hufflane::engine {
namespace {

// The cursor gives each block its place, so blocks are decoded there in any order.
class RangeDecoding : public BlockStages {
 public:
  struct Block {
    RangeBlock found{};
    uint8_t* out = nullptr;
  };

  RangeDecoding(RangeCursor& cursor, Bytes frames, const SharedTable* table, uint8_t* out)
      : cursor_(cursor), frames_(frames), table_(table), out_(out) {}

  [[nodiscard]] uint64_t blocks_left() const { return divide_up(cursor_.left(), kBlockSize); }

  Stop claim(Block& block, BlockBuffers& /*buffers*/) {
    if (cursor_.left() == 0) return HFL_OK;
    const hfl_status status = cursor_.next(block.found);
    block.out = out_;
    if (status == HFL_OK) out_ += block.found.size;
    return stop_on_failure(status);
  }

  Stop code(Block& block, BlockBuffers& /*buffers*/, Coders& coders) const {
    const auto& [header, payload_offset, skip, size] = block.found;
    const Bytes payload = frames_.subspan(payload_offset, header.payload_size);
    if (size == header.content_size) {
      return stop_on_failure(coders.decoder.decode(header, payload, table_, block.out));
    }
    const MutableBytes whole = coders.scratch.take(header.content_size);
    const hfl_status status = coders.decoder.decode(header, payload, table_, whole.data());
    if (status == HFL_OK) copy_bytes(whole.subspan(skip, size), block.out);
    return stop_on_failure(status);
  }

 private:
  RangeCursor& cursor_;
  Bytes frames_;
  const SharedTable* table_;
  uint8_t* out_;
};

}  // namespace
}  // namespace hufflane::engine

namespace engine = hufflane::engine;

hfl_status hfl_decompress_range(hfl_context* context, const void* src, size_t size, uint64_t start,
                                void* dst, size_t length, size_t* written) {
  if (!engine::clear_result(written) || context == nullptr || !engine::is_buffer(src, size) ||
      !engine::is_buffer(dst, length)) {
    return HFL_ERROR_ARGUMENT;
  }
  return engine::guarded([&] {
    const hufflane::Bytes frames = engine::input_bytes(src, size);
    engine::MemorySource source(frames);
    hfl_status status = context->range.open(source, start, length);
    if (status != HFL_OK) return status;
    const size_t total = context->range.left();
    engine::RangeDecoding stages(context->range, frames, context->settings.shared_table,
                                 static_cast<uint8_t*>(dst));
    status = context->codec.driver().run(stages);
    if (status == HFL_OK) *written = total;
    return status;
  });
}

hfl_status hfl_inspect(const void* src, size_t size, hfl_info* info) {
  if (!engine::clear_result(info) || !engine::is_buffer(src, size)) return HFL_ERROR_ARGUMENT;
  return engine::guarded([&] {
    engine::MemorySource source(engine::input_bytes(src, size));
    hfl_info found;
    const hfl_status status = engine::inspect_frames(source, found);
    if (status == HFL_OK || status == HFL_ERROR_TRUNCATED) *info = found;
    return status;
  });
}
