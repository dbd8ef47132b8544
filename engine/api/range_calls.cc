#include <mutex>

#include "engine/api/arguments.h"
#include "engine/api/context.h"
#include "engine/range/survey.h"

namespace hufflane::engine {
namespace {

// Threads take blocks from the cursor in turn, and decode them side by side.
class RangeRead {
 public:
  RangeRead(RangeCursor& cursor, Bytes frames, const SharedTable* table, uint8_t* out)
      : cursor_(cursor), frames_(frames), table_(table), out_(out) {}

  void work(Coders& coders) {
    std::unique_lock lock(mutex_);
    while (status_ == HFL_OK && cursor_.left() > 0) {
      const size_t at = taken_;
      RangeBlock block{};
      hfl_status status = cursor_.next(block);
      if (status == HFL_OK) {
        taken_ += block.size;
        lock.unlock();
        status = decode(block, coders, out_ + at);
        lock.lock();
      }
      // The earliest failure counts, so that the status does not depend on timing.
      if (status != HFL_OK && at < failed_at_) {
        status_ = status;
        failed_at_ = at;
      }
    }
  }

  [[nodiscard]] hfl_status status() const { return status_; }

 private:
  hfl_status decode(const RangeBlock& block, Coders& coders, uint8_t* out) const {
    const BlockHeader& header = block.header;
    const Bytes payload = frames_.subspan(block.payload_offset, header.payload_size);
    if (block.size == header.content_size) {
      return coders.decoder.decode(header, payload, table_, out);
    }
    const MutableBytes whole = coders.scratch.take(header.content_size);
    const hfl_status status = coders.decoder.decode(header, payload, table_, whole.data());
    if (status == HFL_OK) copy_bytes(whole.subspan(block.skip, block.size), out);
    return status;
  }

  RangeCursor& cursor_;
  Bytes frames_;
  const SharedTable* table_;
  uint8_t* out_;
  std::mutex mutex_;
  size_t taken_ = 0;
  size_t failed_at_ = SIZE_MAX;
  hfl_status status_ = HFL_OK;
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
    const hfl_status status = context->range.open(source, start, length);
    if (status != HFL_OK) return status;
    const size_t total = context->range.left();
    engine::RangeRead read(context->range, frames, context->settings.shared_table,
                           static_cast<uint8_t*>(dst));
    context->codec.run(hufflane::divide_up(total, engine::kBlockSize),
                       [&read](engine::Coders& coders) { read.work(coders); });
    if (read.status() == HFL_OK) *written = total;
    return read.status();
  });
}

hfl_status hfl_inspect(const void* src, size_t size, hfl_info* info) {
  if (!engine::clear_result(info) || !engine::is_buffer(src, size)) return HFL_ERROR_ARGUMENT;
  return engine::guarded([&] {
    engine::MemorySource source(engine::input_bytes(src, size));
    hfl_info found;
    const hfl_status status = engine::survey(source, found);
    if (status == HFL_OK || status == HFL_ERROR_TRUNCATED) *info = found;
    return status;
  });
}
