#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "engine/base/buffer.h"
#include "engine/block/block_decoder.h"
#include "engine/block/block_encoder.h"
#include "engine/code/global_code.h"
#include "engine/frame/frame_parser.h"
#include "engine/parallel/workers.h"

namespace hufflane::engine {

// What one thread works with.
struct Coders {
  BlockEncoder encoder;
  BlockDecoder decoder;
  Buffer scratch;
};

// Compresses and decompresses whole buffers, their blocks in parallel.
class BufferCodec {
 public:
  [[nodiscard]] hfl_status compress(Bytes content, const Settings& settings, MutableBytes out,
                                    size_t& written);
  [[nodiscard]] hfl_status decompress(Bytes frames, const SharedTable* table, MutableBytes out,
                                      size_t& written);

  Workers& workers() { return workers_; }

  // Calls job(coders) min(most, threads) times in parallel, each with Coders of its own.
  template <class Job>
  void run(size_t most, const Job& job) {
    const size_t jobs = std::min(most, workers_.size());
    while (coders_.size() < jobs) coders_.push_back(std::make_unique<Coders>());
    workers_.run(jobs, [&](size_t i) { job(*coders_[i]); });
  }

 private:
  ByteLengths count_global_code(Bytes content, int level);

  Workers workers_;
  std::vector<std::unique_ptr<Coders>> coders_;
  GlobalCodeBuilder global_code_;
  FrameIndexBuilder index_builder_;
  FrameParser parser_;
};

}  // namespace hufflane::engine
