#include "engine/parallel/buffer_codec.h"

#include "simd/histogram/histogram.h"
#include "simd/ops/prefetch.h"

namespace hufflane::engine {
namespace {

// A larger buffer is taken to be in neither cache nor TLB.
constexpr size_t kCachedSize = size_t{8} << 20;

Bytes block_at(Bytes content, size_t offset) {
  return content.subspan(offset, std::min(kBlockSize, content.size() - offset));
}

// A block is encoded in place if all before it are committed and there is room for the worst case;
// otherwise aside, and copied once its place is known.
class BufferEncoding : public BlockStages {
 public:
  struct Block {
    size_t offset = 0;
    BlockHeader header;
    const uint8_t* unit = nullptr;
    uint8_t* place = nullptr;
  };

  BufferEncoding(Bytes content, const Settings& settings, FrameIndexBuilder& index_builder,
                 MutableBytes frame)
      : content_(content), settings_(settings), index_builder_(index_builder), frame_(frame) {}

  static bool ordered() { return true; }
  [[nodiscard]] uint64_t blocks_left() const {
    return divide_up(content_.size() - claimed_, kBlockSize);
  }

  Stop claim(Block& block, BlockBuffers& /*buffers*/) {
    if (claimed_ == content_.size()) return HFL_OK;
    block.offset = claimed_;
    claimed_ += block_at(content_, claimed_).size();
    return kGoOn;
  }

  Stop code(Block& block, BlockBuffers& buffers, Coders& coders) const {
    const Bytes content = block_at(content_, block.offset);
    if (content_.size() > kCachedSize) simd::touch_pages(content);
    const size_t bound = block_bound(content.size());
    const bool in_place =
        committed_.load(std::memory_order_acquire) == block.offset && room().size() >= bound;
    uint8_t* const unit = in_place ? room().data() : buffers.result.take(bound).data();
    block.header = coders.encoder.encode(content, block.offset, settings_, unit);
    block.unit = unit;
    return kGoOn;
  }

  Stop commit(Block& block) {
    if (room().size() < block.header.stored_size()) return HFL_ERROR_OUTPUT_TOO_SMALL;
    block.place = room().data();
    index_builder_.add(block.header);
    committed_.store(index_builder_.next().content_offset, std::memory_order_release);
    return kGoOn;
  }

  static void write(const Block& block) {
    if (block.unit == block.place) return;
    copy_bytes({block.unit, block.header.stored_size()}, block.place);
  }

  [[nodiscard]] MutableBytes room() const {
    return frame_.subspan(index_builder_.next().frame_offset);
  }

 private:
  Bytes content_;
  const Settings& settings_;
  FrameIndexBuilder& index_builder_;  // belongs to the block that starts at committed_
  MutableBytes frame_;
  size_t claimed_ = 0;
  std::atomic<size_t> committed_ = 0;
};

// The headers give each block its place, so blocks are decoded there in any order. In a large
// buffer a thread claims several neighbours at once, to fetch each while it decodes the one before.
class BufferDecoding : public BlockStages {
 public:
  struct Unit {
    BlockHeader header;
    Bytes payload;
    Bytes upcoming;
  };
  struct Block {
    std::array<Unit, 8> units;
    size_t count = 0;
    size_t position = 0;
  };

  BufferDecoding(Bytes frames, const SharedTable* table, FrameParser& parser, MutableBytes out,
                 size_t threads)
      : input_(frames), table_(table), parser_(parser), out_(out), threads_(threads) {}

  // The room may be far more than the content needs, so the first blocks are counted. The
  // driver asks before the first claim only.
  [[nodiscard]] uint64_t blocks_left() const {
    const size_t most = std::min(threads_, divide_up(out_.size(), kBlockSize));
    if (most <= 1) return most;
    std::optional<BlockHeader> header;
    Bytes rest = input_;
    for (size_t blocks = 0; blocks < most; ++blocks) {
      if (parser_.parse(rest, header) != HFL_OK || !header || header->payload_size > rest.size()) {
        parser_.reset();
        return blocks;
      }
      rest = rest.subspan(header->payload_size);
    }
    parser_.reset();
    return most;
  }
  [[nodiscard]] size_t size() const { return size_; }

  Stop claim(Block& block, BlockBuffers& /*buffers*/) {
    const bool large = out_.size() > kCachedSize;
    size_t most = 1;
    block.position = size_;
    while (!stop_ && block.count < most) {
      Unit& unit = block.units[block.count];
      stop_ = parse(unit);
      if (stop_) break;
      if (large && threads_ > 1 && block.count == 0) {
        // Fewer near the end, where a long claim would leave other threads idle.
        const size_t left =
            std::min((out_.size() - size_) / kBlockSize, input_.size() / unit.payload.size());
        most = std::clamp<size_t>(left / (2 * threads_), 1, block.units.size());
      }
      const bool own_successor = ++block.count < most || threads_ == 1;
      if (large && own_successor) unit.upcoming = next_payload(unit.header.frame);
    }
    return block.count == 0 ? stop_ : kGoOn;
  }

  Stop code(Block& block, BlockBuffers& /*buffers*/, Coders& coders) const {
    uint8_t* out = &out_[block.position];
    for (const Unit& unit : std::span(block.units).first(block.count)) {
      const hfl_status status =
          coders.decoder.decode(unit.header, unit.payload, table_, out, unit.upcoming);
      if (status != HFL_OK) return status;
      out += unit.header.content_size;
    }
    return kGoOn;
  }

 private:
  Stop parse(Unit& unit) {
    std::optional<BlockHeader> header;
    const hfl_status status = parser_.parse(input_, header);
    if (!header) return status != HFL_OK ? status : parser_.finish();
    if (header->payload_size > input_.size()) return HFL_ERROR_TRUNCATED;
    unit.header = *header;
    unit.payload = input_.first(header->payload_size);
    if (header->content_size > out_.size() - size_) {
      // A damaged size is not the caller's fault.
      const hfl_status damage = check_payload(*header, unit.payload);
      return damage != HFL_OK ? damage : HFL_ERROR_OUTPUT_TOO_SMALL;
    }
    input_ = input_.subspan(header->payload_size);
    size_ += header->content_size;
    return kGoOn;
  }

  // Empty unless a whole block comes next.
  [[nodiscard]] Bytes next_payload(const FrameHeader& frame) const {
    BlockHeader next{frame};
    if (read_block_header(input_, next) != HFL_OK || next.stored_size() > input_.size()) return {};
    return input_.subspan(next.size(), next.payload_size);
  }

  Bytes input_;
  const SharedTable* table_;
  FrameParser& parser_;
  MutableBytes out_;
  size_t threads_;
  size_t size_ = 0;
  Stop stop_;  // what the parser has met after the blocks claimed so far
};

}  // namespace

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
    const auto add = [this, &content](uint64_t index, GlobalCounts& counts) {
      const Pool<Coders>::Lease coders(driver_.coders());
      counts.add(block_at(content, index * kBlockSize), coders->scratch.take(simd::kCountRoom));
    };
    global_code = global_code_.build(workers().count(divide_up(content.size(), kBlockSize), add),
                                     settings.level);
    resolved.global_code = &global_code;
  }
  BufferEncoding stages(content, resolved, index_builder_, out);
  if (const hfl_status status = driver_.run(stages); status != HFL_OK) return status;

  const Bytes footer = index_builder_.footer();
  if (stages.room().size() < footer.size()) return HFL_ERROR_OUTPUT_TOO_SMALL;
  copy_bytes(footer, stages.room().data());
  written = index_builder_.next().frame_offset + footer.size();
  return HFL_OK;
}

hfl_status BufferCodec::decompress(Bytes frames, const SharedTable* table, MutableBytes out,
                                   size_t& written) {
  parser_.reset();
  BufferDecoding stages(frames, table, parser_, out, workers().size());
  const hfl_status status = driver_.run(stages);
  if (status == HFL_OK) written = stages.size();
  return status;
}

}  // namespace hufflane::engine
