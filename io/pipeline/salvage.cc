#include <system_error>

#include "engine/recovery/salvager.h"
#include "engine/tables/shared_table.h"
#include "io/pipeline/damage_list.h"
#include "io/pipeline/file_stages.h"
#include "io/pipeline/sector_reader.h"

namespace hufflane::io {
namespace {

// What the id in a frame header, which no checksum covers, says about the table that was given.
enum class TableMatch {
  kRight,     // or three of the four bytes are, which chance does once in four million
  kPossible,  // there is no id, or the bytes that differ are wiped
  kWrong
};

TableMatch match_table(std::optional<uint32_t> id, const engine::SharedTable* table) {
  if (table == nullptr) return TableMatch::kWrong;
  if (!id) return TableMatch::kPossible;
  int differing = 0;
  bool wiped = true;
  for (int shift = 0; shift < 32; shift += 8) {
    const auto byte = static_cast<uint8_t>(*id >> shift);
    if (byte == static_cast<uint8_t>(table->id() >> shift)) continue;
    ++differing;
    wiped = wiped && (byte == 0 || byte == 0xFF);
  }
  if (differing <= 1) return TableMatch::kRight;
  return wiped ? TableMatch::kPossible : TableMatch::kWrong;
}

std::string describe_read_error(int error) {
  return "cannot read: " + std::generic_category().message(error);
}

class SalvageStages : public FileStages {
 public:
  struct Block {
    engine::Salvager::Piece piece;
    uint64_t input_bytes = 0;
    int read_error = 0;  // errno, of a sector within the piece
    bool after_damage = false;
    // What `code` has made of a salvaged block:
    hfl_status status = HFL_OK;
    bool table_is_assumed = false;
    Bytes content;
  };

  SalvageStages(const Transfer& transfer, const engine::SharedTable* table, SalvageMode mode,
                const FileDamageCallback& damaged)
      : FileStages(transfer),
        table_(table),
        mode_(mode),
        reader_(transfer.input),
        salvager_([this](uint64_t offset, MutableBytes into) { return read(offset, into); },
                  transfer.input.size().has_value()),
        list_(transfer.input.name(), damaged) {}

  static bool ordered() { return true; }
  static size_t blocks_per_thread() { return 2; }
  [[nodiscard]] uint64_t blocks_left() const { return coded_blocks_after(position_, claimed_); }

  engine::Stop claim(Block& block, engine::BlockBuffers& buffers) {
    std::optional<engine::Salvager::Piece> piece = salvager_.next();
    if (!piece) return HFL_OK;
    ++claimed_;
    const uint64_t before = std::exchange(position_, std::max(position_, salvager_.position()));
    block = {};
    block.piece = std::move(*piece);
    block.input_bytes = position_ - before;
    block.after_damage = salvager_.has_met_damage();
    if (const auto* const loss = std::get_if<engine::Loss>(&block.piece)) {
      block.read_error = reader_.error_within(loss->file_offset, loss->file_end);
    } else if (auto* const found = std::get_if<engine::SalvagedBlock>(&block.piece)) {
      block.read_error = reader_.error_within(found->file_offset, salvager_.position());
      const MutableBytes copy = buffers.source.take(engine::payload_bound(engine::kBlockSize));
      copy_bytes(found->payload, copy.data());
      found->payload = copy.first(found->payload.size());
    }
    return engine::kGoOn;
  }

  engine::Stop code(Block& block, engine::BlockBuffers& buffers, engine::Coders& coders) const {
    const auto* const found = std::get_if<engine::SalvagedBlock>(&block.piece);
    if (found == nullptr) return engine::kGoOn;
    const engine::FrameHeader& frame = found->header.frame;
    const hfl_status table_status = engine::check_table(frame, table_);
    if (table_status != HFL_OK && mode_ == SalvageMode::kTest && !block.after_damage) {
      return table_status;
    }
    const MutableBytes content = buffers.result.take(found->header.content_size);
    const auto decode = [&](bool with_table) {
      engine::BlockHeader header = found->header;
      header.frame.checksum = false;  // the salvager has verified it
      header.frame.table_id = with_table ? std::optional(table_->id()) : std::nullopt;
      return coders.decoder.decode(header, found->payload, table_, content.data());
    };
    // Only short blocks use a table, so most decode whatever has become of its id.
    const TableMatch match = match_table(frame.table_id, table_);
    block.status = decode(match == TableMatch::kRight);
    const bool id_is_suspect = frame.table_id || block.after_damage;
    if (block.status == HFL_ERROR_CORRUPT && match == TableMatch::kPossible && id_is_suspect) {
      block.status = decode(true);
      block.table_is_assumed = true;
    }
    if (block.status != HFL_OK && !means_damage(block.status)) return block.status;
    if (block.status != HFL_OK && table_status != HFL_OK) block.status = table_status;
    block.content = content;
    return engine::kGoOn;
  }

  engine::Stop commit(const Block& block) {
    std::visit([&](const auto& piece) { take(piece, block); }, block.piece);
    return engine::kGoOn;
  }

  void write(const Block& block) { add_progress(block.input_bytes); }

  void list_the_rest() { list_.flush(); }

  [[nodiscard]] Salvaged result() const {
    Salvaged result{.bytes_read = salvager_.position(), .end_is_lost = end_is_lost_};
    if (has_content_ && mode_ == SalvageMode::kRecover) {
      const uint64_t listed = list_.listed_bytes(output().written());
      result.verified = output().written() - listed;
      result.zeros = zeros_;
      result.unverified = listed - std::min(listed, zeros_);
    }
    return result;
  }

 private:
  size_t read(uint64_t offset, MutableBytes into) {
    if (mode_ == SalvageMode::kRecover) return reader_.read_some(offset, into);
    // A test has its answer with the first loss, so it does not wait long for more of a pipe.
    constexpr std::chrono::seconds kPatienceAfterDamage{2};
    if (salvager_.has_met_damage() || has_loss_) {
      if (!gave_up_) gave_up_ = !input().wait_for_data(kPatienceAfterDamage);
      if (gave_up_) return 0;
    }
    return input().read_some(offset, into);
  }

  void take(const engine::SalvagedBlock& found, const Block& block) {
    const engine::FrameHeader& frame = found.header.frame;
    const FaultPlace place{found.file_offset, found.content_offset, found.header.content_size};
    if (block.status != HFL_OK) {
      return block.read_error != 0
                 ? lose(HFL_ERROR_IO, place, describe_read_error(block.read_error))
                 : lose(block.status, place, hfl_status_message(block.status));
    }

    const hfl_status table_status = engine::check_table(frame, table_);
    const uint64_t frame_start = found.content_offset - found.header.offset;
    if (table_status != HFL_OK && std::exchange(table_noted_at_, frame_start) != frame_start) {
      const bool damaged_id = match_table(frame.table_id, table_) != TableMatch::kWrong;
      lose(table_status, {found.file_offset, found.content_offset, 0},
           damaged_id ? "the table id is damaged" : hfl_status_message(table_status));
    }
    if (block.table_is_assumed) {
      list_.extend({HFL_ERROR_CORRUPT, place, false,
                    "not verified: the frame no longer says which table it needs"});
    } else if (!frame.checksum && block.read_error != 0) {
      list_.extend({HFL_ERROR_IO, place, false,
                    "written, but with a hole: " + describe_read_error(block.read_error)});
    } else if (!frame.checksum && mode_ == SalvageMode::kRecover) {
      list_.extend(
          {HFL_ERROR_CHECKSUM, place, false, "written, but not verified: it has no checksums"});
    }
    if (!std::exchange(has_content_, true)) write_zeros(zeros_);
    output().write(block.content);
  }

  void take(const engine::Loss& loss, const Block& block) {
    const FaultPlace place{loss.file_offset, loss.content_offset, loss.content_size};
    end_is_lost_ = !loss.content_size;
    if (block.read_error != 0) {
      return lose(HFL_ERROR_IO, place, describe_read_error(block.read_error));
    }
    const bool silent = end_is_lost_ && gave_up_;
    const bool only_silent = silent && loss.status == HFL_ERROR_TRUNCATED;
    lose(loss.status, place, only_silent ? "not tested further" : hfl_status_message(loss.status),
         silent ? "the input fell silent" : "");
  }

  void take(const engine::Verdict& verdict, const Block& /*block*/) {
    for (const engine::Doubt& doubt : verdict.doubts) {
      list_.add({doubt.status,
                 {doubt.file_offset, doubt.content_offset, doubt.content_size},
                 false,
                 doubt.content_size
                     ? "not verified: the frame's index does not confirm these blocks, so one may "
                       "be from other data"
                     : "not verified: how much is lost is not certain, so content may be out of "
                       "place"});
    }
    list_.flush(true);
  }

  void lose(hfl_status status, const FaultPlace& place, std::string cause,
            std::string remark = {}) {
    has_loss_ = true;
    list_.add({status, place, true, std::move(cause), std::move(remark)});
    zeros_ += place.content_size.value_or(0);
    // An output of nothing but zeros would only be in the way, so the first ones wait.
    if (has_content_) write_zeros(place.content_size.value_or(0));
  }

  void write_zeros(uint64_t size) const {
    if (mode_ != SalvageMode::kRecover || size == 0) return;
    const std::vector<uint8_t> zeros(std::min<uint64_t>(size, engine::kBlockSize));
    for (; size > zeros.size(); size -= zeros.size()) output().write(zeros);
    output().write(Bytes(zeros).first(size));
  }

  const engine::SharedTable* table_;
  SalvageMode mode_;
  std::atomic<bool> has_loss_ = false;
  std::atomic<bool> gave_up_ = false;
  // These belong to `claim`.
  SectorReader reader_;
  engine::Salvager salvager_;
  uint64_t position_ = 0;
  uint64_t claimed_ = 0;
  // These belong to `commit`.
  DamageList list_;
  std::optional<uint64_t> table_noted_at_;  // the content offset of a frame
  uint64_t zeros_ = 0;
  bool has_content_ = false;
  bool end_is_lost_ = false;
};

}  // namespace

Salvaged salvage_frames(const Transfer& transfer, const engine::SharedTable* table,
                        SalvageMode mode, const FileDamageCallback& damaged) {
  SalvageStages stages(transfer, table, mode, damaged);
  try {
    require_ok(transfer.driver.run(stages), transfer.input.name());
  } catch (const Failure&) {
    stages.list_the_rest();
    throw;
  }
  stages.list_the_rest();
  return stages.result();
}

}  // namespace hufflane::io
