#pragma once

#include "engine/parallel/block_driver.h"
#include "io/pipeline/transfer.h"

namespace hufflane::io {

// What the stages of every file share.
class FileStages : public engine::BlockStages {
 public:
  static constexpr bool kGoverned = true;

  explicit FileStages(const Transfer& transfer) : transfer_(transfer) {}

  // A block from a pipe holds its source as well as its result.
  [[nodiscard]] size_t blocks_per_thread() const {
    return BlockStages::blocks_per_thread() / (input().size() ? 1 : 2);
  }
  void cancel() const { input().abandon(); }

  // The input bytes of the blocks that are through.
  [[nodiscard]] uint64_t done() const { return done_; }

 protected:
  [[nodiscard]] InputFile& input() const { return transfer_.input; }
  [[nodiscard]] Sink& output() const { return transfer_.output; }

  // From any thread.
  void add_progress(uint64_t input_bytes) {
    const std::lock_guard lock(reporting_);
    transfer_.progress(done_ += input_bytes);
  }

  // For coded input, of which `blocks` took the first `position` bytes. Until a first block has
  // been seen, a small file or a pipe may well have no second.
  [[nodiscard]] uint64_t coded_blocks_after(uint64_t position, uint64_t blocks) const {
    const std::optional<uint64_t> size = input().size();
    if (!size) return blocks == 0 ? 1 : UINT64_MAX;
    const uint64_t typical = blocks == 0 ? engine::kBlockSize : position / blocks + 1;
    return divide_up(*size - std::min(position, *size), typical);
  }

 private:
  const Transfer& transfer_;
  std::mutex reporting_;
  uint64_t done_ = 0;
};

}  // namespace hufflane::io
