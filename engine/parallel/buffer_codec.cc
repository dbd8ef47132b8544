#include "engine/parallel/buffer_codec.h"

#include <mutex>

#include "engine/parallel/turns.h"
#include "simd/ops/prefetch.h"

namespace hufflane::engine {
namespace {

// A larger buffer is taken to be in neither cache nor TLB.
constexpr size_t kCachedSize = size_t{8} << 20;

Bytes block_at(Bytes content, size_t index) {
  const size_t offset = index * kBlockSize;
  return content.subspan(offset, std::min(kBlockSize, content.size() - offset));
}

// Threads claim blocks in order. A block is encoded in place if all before it are done and there
// is room for the worst case; otherwise aside, and copied once its place is known.
class BlockPacker {
 public:
  BlockPacker(Bytes content, const Settings& settings, FrameIndexBuilder& index_builder,
              MutableBytes frame)
      : content_(content), settings_(settings), index_builder_(index_builder), frame_(frame) {}

  void work(Coders& coders) {
    try {
      const size_t blocks = divide_up(content_.size(), kBlockSize);
      size_t index = 0;
      while ((index = next_block_++) < blocks && pack(index, coders)) {
      }
    } catch (...) {
      turns_.abandon();
      throw;
    }
  }

  [[nodiscard]] bool overflowed() const { return overflowed_; }

 private:
  [[nodiscard]] MutableBytes room() const {
    return frame_.subspan(index_builder_.next().frame_offset);
  }

  bool pack(size_t index, Coders& coders) {
    const Bytes block = block_at(content_, index);
    if (content_.size() > kCachedSize) simd::touch_pages(block);
    const size_t bound = block_bound(block.size());
    const bool in_place = turns_.is_up(index) && room().size() >= bound;
    uint8_t* const record = in_place ? room().data() : coders.scratch.take(bound).data();
    const BlockHeader header = coders.encoder.encode(block, index * kBlockSize, settings_, record);
    if (!turns_.wait_for(index)) return false;
    const MutableBytes place = room();
    if (place.size() < header.record_size()) {
      overflowed_ = true;
      turns_.abandon();
      return false;
    }
    index_builder_.add(header);
    turns_.pass();
    if (!in_place) copy_bytes({record, header.record_size()}, place.data());
    return true;
  }

  Bytes content_;
  const Settings& settings_;
  FrameIndexBuilder& index_builder_;  // belongs to the thread whose turn it is
  MutableBytes frame_;
  std::atomic<size_t> next_block_{0};
  Turns turns_;
  bool overflowed_ = false;
};

// Threads take turns at the parser and decode the blocks they find. Of several errors the one
// nearest the start counts, so the status does not depend on the threads.
class BlockUnpacker {
 public:
  BlockUnpacker(Bytes frames, const SharedTable* table, FrameParser& parser, MutableBytes out,
                size_t threads)
      : input_(frames),
        table_(table),
        parser_(parser),
        out_(out),
        // Near the end, a block claimed early would leave another thread idle.
        claim_early_until_(out.size() > kCachedSize + 2 * threads * kBlockSize
                               ? out.size() - 2 * threads * kBlockSize
                               : 0) {}

  // In a large buffer a thread claims its next block early, to fetch it while it works.
  void work(Coders& coders) {
    std::optional<Job> job = next_job();
    while (job) {
      const std::optional<Job> next =
          job->position < claim_early_until_ ? next_job() : std::nullopt;
      const hfl_status status = coders.decoder.decode(
          job->header, job->payload, table_, &out_[job->position], next ? next->payload : Bytes());
      if (status != HFL_OK) {
        const std::lock_guard lock(mutex_);
        stop(status, job->position);
      }
      job = next ? next : next_job();
    }
  }

  [[nodiscard]] hfl_status status() const { return status_; }
  [[nodiscard]] size_t size() const { return position_; }

 private:
  struct Job {
    BlockHeader header;
    Bytes payload;
    size_t position;
  };

  std::optional<Job> next_job() {
    const std::lock_guard lock(mutex_);
    if (stopped_at_) return std::nullopt;
    std::optional<BlockHeader> header;
    const hfl_status status = parser_.parse(input_, header);
    if (!header) return stop(status != HFL_OK ? status : parser_.finish(), position_);
    if (header->payload_size > input_.size()) return stop(HFL_ERROR_TRUNCATED, position_);
    const Job job{*header, input_.first(header->payload_size), position_};
    if (header->content_size > out_.size() - position_) {
      // A damaged size is not the caller's fault.
      const hfl_status damage = check_payload(*header, job.payload);
      return stop(damage != HFL_OK ? damage : HFL_ERROR_OUTPUT_TOO_SMALL, position_);
    }
    input_ = input_.subspan(header->payload_size);
    position_ += header->content_size;
    return job;
  }

  std::nullopt_t stop(hfl_status status, size_t position) {
    if (!stopped_at_ || position < *stopped_at_) {
      stopped_at_ = position;
      status_ = status;
    }
    return std::nullopt;
  }

  std::mutex mutex_;
  Bytes input_;
  const SharedTable* table_;
  FrameParser& parser_;
  MutableBytes out_;
  size_t claim_early_until_;
  size_t position_ = 0;
  std::optional<size_t> stopped_at_;
  hfl_status status_ = HFL_OK;
};

}  // namespace

ByteLengths BufferCodec::count_global_code(Bytes content, int level) {
  const size_t blocks = divide_up(content.size(), kBlockSize);
  std::atomic<size_t> next_block{0};
  std::mutex mutex;
  GlobalCounts totals;
  workers_.run(std::min(blocks, workers_.size()), [&](size_t /*worker*/) {
    GlobalCounts counts;
    for (size_t index = 0; (index = next_block++) < blocks;) counts.add(block_at(content, index));
    const std::lock_guard lock(mutex);
    totals.merge(counts);
  });
  return global_code_.build(totals, level);
}

hfl_status BufferCodec::compress(Bytes content, const Settings& settings, MutableBytes out,
                                 size_t& written) {
  if (const hfl_status status = settings.check(); status != HFL_OK) return status;
  const FrameHeader header = frame_header_for(settings);
  if (out.size() < header.size()) return HFL_ERROR_OUTPUT_TOO_SMALL;
  write_frame_header(header, out.data());
  index_builder_.start(header);

  Settings resolved = settings;
  ByteLengths global_code;
  if (settings.table_mode == HFL_TABLE_GLOBAL) {
    global_code = count_global_code(content, settings.level);
    resolved.global_code = &global_code;
  }
  BlockPacker packer(content, resolved, index_builder_, out);
  run(divide_up(content.size(), kBlockSize), [&](Coders& coders) { packer.work(coders); });

  const Bytes end_record = index_builder_.end_record();
  const MutableBytes room = out.subspan(index_builder_.next().frame_offset);
  if (packer.overflowed() || room.size() < end_record.size()) return HFL_ERROR_OUTPUT_TOO_SMALL;
  copy_bytes(end_record, room.data());
  written = index_builder_.next().frame_offset + end_record.size();
  return HFL_OK;
}

hfl_status BufferCodec::decompress(Bytes frames, const SharedTable* table, MutableBytes out,
                                   size_t& written) {
  parser_.reset();
  BlockUnpacker unpacker(frames, table, parser_, out, workers_.size());
  run(std::max<size_t>(divide_up(out.size(), kBlockSize), 1),
      [&](Coders& coders) { unpacker.work(coders); });
  if (unpacker.status() == HFL_OK) written = unpacker.size();
  return unpacker.status();
}

}  // namespace hufflane::engine
