#pragma once

#include "engine/stream/stream_decoder.h"
#include "engine/stream/stream_encoder.h"

namespace hufflane::engine {

enum class Direction { kCompress, kDecompress };

// A context's stream: the rules of hufflane.h, "Streams", for when one begins, ends and fails.
class Stream {
 public:
  // `settings` count only if this call begins the stream.
  [[nodiscard]] hfl_status advance(Direction direction, const Settings& settings,
                                   BlockDriver& driver, StreamCall& call) noexcept;

  void reset();

 private:
  [[nodiscard]] bool allows(Direction direction, const StreamCall& call) const;

  std::optional<Direction> direction_;  // empty between streams
  hfl_status failure_ = HFL_OK;
  bool finishing_ = false;
  bool input_ended_ = false;
  SlotQueue queue_;
  StreamEncoder encoder_;
  StreamDecoder decoder_;
};

}  // namespace hufflane::engine
