#include "engine/recovery/salvager.h"
#include "io/pipeline/fault_place.h"
#include "io/pipeline/file_stages.h"

namespace hufflane::io {
namespace {

class SalvageStages : public FileStages {
 public:
  struct Block {
    std::optional<engine::Loss> loss;
    engine::SalvagedBlock found{};
    Bytes content;
    uint64_t input_bytes = 0;
  };

  SalvageStages(const Transfer& transfer, const engine::SharedTable* table, SalvageMode mode,
                const FileDamageCallback& damaged)
      : FileStages(transfer),
        table_(table),
        mode_(mode),
        damaged_(damaged),
        salvager_([this](uint64_t offset, MutableBytes into) { return read(offset, into); },
                  transfer.input.size().has_value()) {}

  static bool ordered() { return true; }
  static size_t blocks_per_thread() { return 2; }
  [[nodiscard]] uint64_t blocks_left() const { return coded_blocks_after(position_, claimed_); }

  engine::Stop claim(Block& block, engine::BlockBuffers& buffers) {
    const std::optional<engine::Salvager::Piece> piece = salvager_.next();
    if (!piece) return HFL_OK;
    ++claimed_;
    const uint64_t before = std::exchange(position_, std::max(position_, salvager_.position()));
    block.input_bytes = position_ - before;
    if (const auto* const loss = std::get_if<engine::Loss>(&*piece)) {
      block.loss = *loss;
      return engine::kGoOn;
    }
    block.found = std::get<engine::SalvagedBlock>(*piece);
    const MutableBytes copy = buffers.source.take(engine::payload_bound(engine::kBlockSize));
    copy_bytes(block.found.payload, copy.data());
    block.found.payload = copy.first(block.found.payload.size());
    return engine::kGoOn;
  }

  engine::Stop code(Block& block, engine::BlockBuffers& buffers, engine::Coders& coders) const {
    if (block.loss) return engine::kGoOn;
    const engine::SalvagedBlock& found = block.found;
    engine::BlockHeader header = found.header;
    header.frame.checksum = false;  // the salvager has verified it
    const MutableBytes content = buffers.result.take(engine::kBlockSize).first(header.content_size);
    const hfl_status status = coders.decoder.decode(header, found.payload, table_, content.data());
    if (means_damage(status)) {
      block.loss = {status, found.file_offset, found.content_offset, content.size()};
      return engine::kGoOn;
    }
    block.content = content;
    return engine::stop_on_failure(status);
  }

  engine::Stop commit(const Block& block) {
    if (block.loss) {
      report_unverified();
      report_loss(*block.loss);
      if (mode_ == SalvageMode::kRecover) write_zeros(block.loss->content_size);
      return engine::kGoOn;
    }
    if (block.found.header.frame.checksum || mode_ == SalvageMode::kTest) {
      report_unverified();
    } else {
      if (!unverified_) unverified_ = {block.found.file_offset, block.found.content_offset, 0};
      unverified_->content_size = unverified_->content_size.value_or(0) + block.content.size();
    }
    output().write(block.content);
    ++good_blocks_;
    return engine::kGoOn;
  }

  void write(const Block& block) { add_progress(block.input_bytes); }

  Salvaged finish() {
    report_unverified();
    return {salvager_.position(), good_blocks_};
  }

 private:
  // A test has its answer with the first loss, so it does not wait long for more of a pipe.
  size_t read(uint64_t offset, MutableBytes into) {
    constexpr std::chrono::seconds kPatienceAfterDamage{2};
    if (mode_ == SalvageMode::kTest && (salvager_.has_met_damage() || reported_)) {
      if (!gave_up_) gave_up_ = !input().wait_for_data(kPatienceAfterDamage);
      if (gave_up_) return 0;
    }
    return input().read_some(offset, into);
  }

  void report_loss(const engine::Loss& loss) {
    using Extent = engine::Loss::Extent;
    FaultPlace place{loss.file_offset, loss.content_offset, loss.content_size};
    if (loss.extent == Extent::kOpen) place.content_size.reset();
    const bool silent = loss.extent == Extent::kOpen && gave_up_;
    const bool only_silent = silent && loss.status == HFL_ERROR_TRUNCATED;
    std::string message = place.describe(
        input().name(), only_silent ? "not tested further" : hfl_status_message(loss.status));
    if (silent) message += "; the input fell silent";
    if (loss.extent == Extent::kGuessed) {
      message += "; how much is lost is not certain, so content may be out of place";
    }
    report(loss.status, place, true, message);
  }

  void report_unverified() {
    const std::optional<FaultPlace> place = std::exchange(unverified_, std::nullopt);
    if (!place) return;
    report(HFL_ERROR_CHECKSUM, *place, false,
           place->describe(input().name(), "written, but not verified: it has no checksums"));
  }

  void report(hfl_status status, const FaultPlace& place, bool lost, const std::string& message) {
    reported_ = true;
    damaged_({input().name(), message, status, place.file_offset, place.content_offset,
              place.content_size, lost});
  }

  void write_zeros(uint64_t size) const {
    const std::vector<uint8_t> zeros(std::min<uint64_t>(size, engine::kBlockSize));
    for (; size > zeros.size(); size -= zeros.size()) output().write(zeros);
    output().write(Bytes(zeros).first(size));
  }

  const engine::SharedTable* table_;
  SalvageMode mode_;
  const FileDamageCallback& damaged_;
  std::atomic<bool> reported_ = false;
  std::atomic<bool> gave_up_ = false;
  // These belong to `claim`.
  engine::Salvager salvager_;
  uint64_t position_ = 0;
  uint64_t claimed_ = 0;
  // These belong to `commit`.
  std::optional<FaultPlace> unverified_;
  uint64_t good_blocks_ = 0;
};

}  // namespace

Salvaged salvage_frames(const Transfer& transfer, const engine::SharedTable* table,
                        SalvageMode mode, const FileDamageCallback& damaged) {
  SalvageStages stages(transfer, table, mode, damaged);
  require_ok(transfer.driver.run(stages), transfer.input.name());
  return stages.finish();
}

}  // namespace hufflane::io
