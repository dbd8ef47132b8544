#include "engine/stream/stream.h"

#include "engine/base/guarded.h"

namespace hufflane::engine {

hfl_status Stream::advance(Direction direction, const Settings& settings, BlockDriver& driver,
                           StreamCall& call) noexcept {
  if (failure_ != HFL_OK) return failure_;
  if (!allows(direction, call)) return HFL_ERROR_SEQUENCE;
  const bool compress = direction == Direction::kCompress;
  if (!direction_ && compress) {
    if (const hfl_status status = settings.check(); status != HFL_OK) return status;
    if (settings.table_mode == HFL_TABLE_GLOBAL) return HFL_ERROR_NOT_SEEKABLE;
  }

  failure_ = guarded([&] {
    if (!direction_) {
      direction_ = direction;
      queue_.reset(driver.workers().size());
      compress ? encoder_.begin(settings) : decoder_.begin(settings.shared_table);
    }
    const hfl_status status =
        compress ? encoder_.advance(driver, queue_, call) : decoder_.advance(driver, queue_, call);
    if (status == HFL_OK) queue_.keep_sources();
    return status;
  });
  if (failure_ != HFL_OK) return failure_;

  finishing_ = call.step == HFL_FINISH;
  input_ended_ = finishing_ && call.input.empty();
  if (finishing_ && call.done) reset();
  return HFL_OK;
}

void Stream::reset() {
  direction_.reset();
  failure_ = HFL_OK;
  finishing_ = false;
  input_ended_ = false;
}

bool Stream::allows(Direction direction, const StreamCall& call) const {
  return direction_.value_or(direction) == direction && (!finishing_ || call.step == HFL_FINISH) &&
         (!input_ended_ || call.input.empty());
}

}  // namespace hufflane::engine
