#include "tests/engine/recovery/rescue.h"

#include <algorithm>
#include <stdexcept>

#include "simd/checksum/checksum.h"

namespace hufflane::test {
namespace {

class RescueRecorder {
 public:
  void operator()(const engine::SalvagedBlock& block) {
    require(block.content_offset == rescue_.content_size, "a block follows the piece before it");
    const MutableBytes content = content_.take(block.header.content_size);
    note(engine::check_table(block.header.frame, nullptr));
    engine::BlockHeader header = block.header;
    header.frame.table_id.reset();
    const hfl_status status = decoder_.decode(header, block.payload, nullptr, content.data());
    require(status != HFL_ERROR_CHECKSUM, "a salvaged block has the right checksum");
    note(status);
    const bool vouched = status == HFL_OK && block.header.frame.checksum;
    rescue_.blocks.push_back({block.file_offset, block.content_offset, content.size(),
                              status == HFL_OK ? simd::hash_bytes(content, 0) : 0, vouched});
    rescue_.content_size += content.size();
  }

  void operator()(const engine::Loss& loss) {
    require(loss.status != HFL_OK && loss.content_offset == rescue_.content_size,
            "a loss has a cause and a place");
    note(loss.status);
    rescue_.losses.push_back(loss);
    rescue_.content_size += loss.content_size.value_or(0);
  }

  void operator()(const engine::Verdict& verdict) {
    for (const engine::Doubt& doubt : verdict.doubts) {
      require(doubt.status != HFL_OK && doubt.content_offset >= settled_,
              "a doubt has a cause, and does not reopen a verdict");
      note(doubt.status);
      rescue_.doubts.push_back(doubt);
    }
    settled_ = rescue_.content_size;
  }

  Rescue finish() {
    require(settled_ == rescue_.content_size, "a verdict comes last");
    for (const engine::Doubt& doubt : rescue_.doubts) {
      const uint64_t end = doubt.content_size ? doubt.content_offset + *doubt.content_size : ~0ULL;
      for (Rescue::Block& block : rescue_.blocks) {
        if (block.content_offset >= doubt.content_offset && block.content_offset < end) {
          block.vouched = false;
        }
      }
    }
    return std::move(rescue_);
  }

 private:
  void note(hfl_status status) {
    if (rescue_.first_fault == HFL_OK) rescue_.first_fault = status;
  }

  engine::BlockDecoder decoder_;
  engine::Buffer content_;
  Rescue rescue_;
  uint64_t settled_ = 0;
};

}  // namespace

void require(bool condition, const std::string& promise) {
  if (!condition) throw std::logic_error("broken promise: " + promise);
}

Rescue rescue_from(Bytes data, bool seekable, engine::SalvageLimits limits, size_t most_read) {
  uint64_t read_to = 0;
  const auto read = [&](uint64_t offset, MutableBytes into) {
    require(seekable || offset == read_to, "a pipe is read in order");
    const Bytes rest = data.subspan(std::min<uint64_t>(offset, data.size()));
    const Bytes piece = rest.first(std::min({rest.size(), into.size(), most_read}));
    copy_bytes(piece, into.data());
    read_to = offset + piece.size();
    return piece.size();
  };
  engine::Salvager salvager(read, seekable, limits);
  RescueRecorder recorder;
  size_t pieces = 0;
  while (const auto piece = salvager.next()) {
    require(++pieces <= 2 * data.size() + 2, "salvaging makes progress");
    std::visit(recorder, *piece);
  }
  return recorder.finish();
}

}  // namespace hufflane::test
