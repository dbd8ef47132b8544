#include "bindings/python/native/content_index.h"

#include <algorithm>

#include "bindings/python/native/contexts.h"
#include "bindings/python/native/view.h"
#include "engine/api/context.h"

namespace hufflane::python {
namespace {

// A status on its way out of work that is done without the interpreter lock.
struct Fault {
  hfl_status status;
};

// Holds the last piece that Python has fetched. It is made and destroyed with the interpreter
// lock, and read without.
class FetchedSource final : public engine::Source {
 public:
  FetchedSource(nb::handle fetch, uint64_t size) : Source(size), fetch_(fetch) {}

  template <class Work>
  void while_unlocked(const Work& work) {
    hfl_status status = HFL_OK;
    try {
      Unlocked unlocked;
      unlocked_ = &unlocked;
      work();
    } catch (const Fault& fault) {
      status = fault.status;
    }
    unlocked_ = nullptr;
    check(status);
  }

  // Valid until the next call.
  Bytes bytes_between(uint64_t begin, uint64_t end) {
    if (!holds(begin, end)) {
      unlocked_->with_lock([&] {
        const nb::object fetched = fetch_(begin, end - begin);
        piece_offset_ = nb::cast<uint64_t>(fetched[0]);
        const nb::object bytes = fetched[1];
        view_.emplace(bytes, Access::kRead);
        piece_ = view_->bytes();
      });
      if (!holds(begin, end)) throw Fault{HFL_ERROR_TRUNCATED};
    }
    return piece_.subspan(begin - piece_offset_, end - begin);
  }

  hfl_status read(uint64_t offset, MutableBytes out) override {
    copy_bytes(bytes_between(offset, offset + out.size()), out.data());
    return HFL_OK;
  }

 private:
  [[nodiscard]] bool holds(uint64_t begin, uint64_t end) const {
    return begin >= piece_offset_ && end - piece_offset_ <= piece_.size();
  }

  nb::handle fetch_;
  Unlocked* unlocked_ = nullptr;
  std::optional<View> view_;
  Bytes piece_;
  uint64_t piece_offset_ = 0;
};

// Adds a frame's stretches, last first. Callers allocate by the sizes, so none may claim more than
// its bytes could hold.
bool add_stretches(const engine::FrameMap& frame, std::vector<Stretch>& stretches) {
  constexpr size_t kSmallestFullBlock = 8;
  for (size_t i = frame.seek_points.size() - 1; i > 0; --i) {
    Stretch stretch{frame.header, frame.begin, frame.seek_points[i - 1], frame.seek_points[i]};
    if (i > 1 && i + 1 == frame.seek_points.size()) stretch.frame_end = frame.end;
    const uint64_t least_bytes = stretch.content_size() / engine::kBlockSize * kSmallestFullBlock;
    if (least_bytes > stretch.source_end() - stretch.source_offset()) return false;
    if (stretch.content_size() > 0) stretches.push_back(stretch);
  }
  return true;
}

// Landing on the stretch's end exactly vouches for the sizes in it, even without checksums.
void add_blocks(engine::FrameFinder& finder, const Stretch& stretch,
                std::vector<PlacedBlock>& blocks) {
  engine::FrameMap frame;
  frame.begin = stretch.frame_begin;
  frame.header = stretch.frame;
  engine::IndexEntry at = stretch.from;
  for (uint64_t content_offset = stretch.content_offset; content_offset < stretch.content_end();) {
    engine::BlockHeader header;
    if (!finder.hop(frame, stretch.to, at, header)) throw Fault{HFL_ERROR_CORRUPT};
    blocks.push_back({header, content_offset, frame.begin + at.frame_offset - header.payload_size});
    content_offset += header.content_size;
  }
  if (at.frame_offset != stretch.to.frame_offset) throw Fault{HFL_ERROR_CORRUPT};
}

// From the one that holds `start`, the stretches or blocks that end by `end`; at least one.
template <class Item>
std::span<const Item> run_between(const std::vector<Item>& items, uint64_t start, uint64_t end) {
  const auto ending_by = [&](uint64_t limit) {
    return std::partition_point(items.begin(), items.end(),
                                [limit](const Item& item) { return item.content_end() <= limit; });
  };
  const auto first = ending_by(start);
  return {first, first->content_offset < start ? first + 1 : std::max(first + 1, ending_by(end))};
}

template <class Item>
bool lies_between(std::span<const Item> run, uint64_t start, uint64_t end) {
  return run.front().content_offset == start && run.back().content_end() <= end;
}

// Whether a run from `start` that includes the stretch holds all of its frame.
bool completes_frame(const Stretch& stretch, uint64_t start) {
  return stretch.frame_end != 0 && stretch.content_offset - stretch.from.content_offset >= start;
}

// A frame that is read whole is also checked whole: only the digest in its index notices a block
// from another version of the file.
std::vector<PlacedBlock> find_blocks(FetchedSource& source, std::span<const Stretch> run,
                                     bool wanted_whole) {
  const Stretch& first = run.front();
  const Stretch& last = run.back();
  // One request in place of one for each header, where it brings no block in vain.
  if (wanted_whole || first.content_size() <= engine::kBlockSize) {
    source.bytes_between(
        first.from.content_offset == 0 ? first.frame_begin : first.source_offset(),
        completes_frame(last, first.content_offset) ? last.frame_end : last.source_end());
  }
  engine::FrameFinder finder;
  finder.open(source);
  std::vector<PlacedBlock> blocks;
  for (const Stretch& stretch : run) {
    add_blocks(finder, stretch, blocks);
    engine::FrameMap frame;
    if (completes_frame(stretch, first.content_offset) &&
        !finder.find_forward(stretch.frame_begin, stretch.frame_end, frame)) {
      throw Fault{HFL_ERROR_CORRUPT};
    }
  }
  return blocks;
}

// Decodes neighbouring blocks, whose payloads all lie in `payloads`.
class RunDecoding : public engine::BlockStages {
 public:
  struct Block {
    const PlacedBlock* placed = nullptr;
  };

  RunDecoding(std::span<const PlacedBlock> run, Bytes payloads, uint8_t* out)
      : left_(run), first_(run.front()), payloads_(payloads), out_(out) {}

  // Tiny blocks are not worth a thread each.
  [[nodiscard]] uint64_t blocks_left() const {
    if (left_.empty()) return 0;
    return divide_up(left_.back().content_end() - left_.front().content_offset, engine::kBlockSize);
  }

  engine::Stop claim(Block& block, engine::BlockBuffers& /*buffers*/) {
    if (left_.empty()) return HFL_OK;
    block.placed = left_.data();
    left_ = left_.subspan(1);
    return engine::kGoOn;
  }

  engine::Stop code(Block& block, engine::BlockBuffers& /*buffers*/, engine::Coders& coders) const {
    const auto& [header, content_offset, payload_offset] = *block.placed;
    const Bytes payload =
        payloads_.subspan(payload_offset - first_.payload_offset, header.payload_size);
    uint8_t* const place = out_ + (content_offset - first_.content_offset);
    return engine::stop_on_failure(coders.decoder.decode(header, payload, nullptr, place));
  }

 private:
  std::span<const PlacedBlock> left_;
  PlacedBlock first_;
  Bytes payloads_;
  uint8_t* out_;
};

void decode_run(FetchedSource& source, std::span<const PlacedBlock> run, void* out,
                int64_t threads) {
  const ContextLease context(threads);
  source.while_unlocked([&] {
    const uint64_t end = run.back().payload_offset + run.back().header.payload_size;
    RunDecoding stages(run, source.bytes_between(run.front().payload_offset, end),
                       static_cast<uint8_t*>(out));
    const hfl_status status =
        engine::guarded([&] { return context.get()->codec.driver().run(stages); });
    if (status != HFL_OK) throw Fault{status};
  });
}

}  // namespace

// The walk must arrive at offset 0: a cut file may well end in a frame that is only stored content.
ContentIndex::ContentIndex(nb::handle fetch, uint64_t source_size) : source_size_(source_size) {
  FetchedSource source(fetch, source_size);
  source.while_unlocked([&] {
    engine::FrameFinder finder;
    finder.open(source);
    uint64_t end = 0;
    if (!finder.skip_padding(end)) throw Fault{finder.failure()};
    for (engine::FrameMap frame; end > 0; end = frame.begin) {
      if (!finder.find_backward(end, frame) || !add_stretches(frame, stretches_)) {
        throw Fault{finder.failure()};
      }
    }
    std::reverse(stretches_.begin(), stretches_.end());
    for (Stretch& stretch : stretches_) {
      if (stretch.content_size() > INT64_MAX - size_) throw Fault{HFL_ERROR_LIMIT};
      stretch.content_offset = size_;
      size_ += stretch.content_size();
    }
  });
}

std::tuple<size_t, uint64_t, nb::object> ContentIndex::decode(nb::handle fetch, uint64_t start,
                                                              nb::handle out, int64_t threads) {
  if (start >= size_) check(HFL_ERROR_RANGE);
  const View target(out, Access::kWrite);
  const uint64_t end = start + target.bytes().size();
  const std::span<const Stretch> stretches = run_between(stretches_, start, end);
  const bool whole_stretches = lies_between(stretches, start, end);

  FetchedSource source(fetch, source_size_);
  std::shared_ptr<const Blocks> blocks = kept_blocks_;
  if (whole_stretches || !blocks ||
      blocks->front().content_offset != stretches.front().content_offset) {
    source.while_unlocked([&] {
      blocks = std::make_shared<const Blocks>(find_blocks(source, stretches, whole_stretches));
    });
    if (!whole_stretches) kept_blocks_ = blocks;
  }

  const std::span<const PlacedBlock> run = run_between(*blocks, start, end);
  if (lies_between(run, start, end)) {
    decode_run(source, run, target.bytes().data(), threads);
    return {run.back().content_end() - start, start, nb::none()};
  }
  NewBytes block(run.front().header.content_size);
  decode_run(source, run, block.data(), 1);
  return {0, run.front().content_offset, block.finish(run.front().header.content_size)};
}

}  // namespace hufflane::python
