// Goes through joined frames, and gets past damage, under one rule: a block that no Doubt covers
// holds the original content of its place.
//
// A checksum proves a block's place within some frame, but not within which. So where a search has
// had to jump, all from there on is unconfirmed, until a footer shows that its frame began
// where it was thought to. If none does, the content is still handed out, at the likeliest place,
// and a Doubt covers it from the jump on. That needs no seeking, so it serves pipes as well.
#pragma once

#include <variant>

#include "engine/recovery/resynchronizer.h"

namespace hufflane::engine {

// A block whose checksum is right, or whose frame has none. It may still fail to decode.
struct SalvagedBlock {
  uint64_t file_offset;
  uint64_t content_offset;  // in the content of all frames
  BlockHeader header;
  Bytes payload;  // valid until the next call
};

// What lies between two good units.
struct Loss {
  hfl_status status;  // what a decoder would say on arriving here
  uint64_t file_offset;
  uint64_t file_end;
  uint64_t content_offset;
  std::optional<uint64_t> content_size;  // none if the input ends in it
};

// Content that has been handed out, but cannot be vouched for.
struct Doubt {
  hfl_status status;
  uint64_t file_offset;
  uint64_t content_offset;
  // Of blocks that their frame's index does not confirm. None if all that follows may be misplaced.
  std::optional<uint64_t> content_size;
};

// No doubts but these will arise about the content so far.
struct Verdict {
  std::vector<Doubt> doubts;
};

struct SalvageLimits {
  // Bounds a search, in bytes hashed: about a second's work.
  uint64_t effort = uint64_t{32} << 30;
  // How much of a pipe may be held to find an index.
  size_t reach = size_t{16} << 20;
};

// Blocks and losses cover the content in order, without gaps, and the last piece is a verdict.
// There is a loss or a doubt if and only if a decoder would fail on a header, a checksum or an end.
class Salvager {
 public:
  using Piece = std::variant<SalvagedBlock, Loss, Verdict>;

  Salvager(ScanWindow::Read read, bool seekable, SalvageLimits limits = {})
      : window_(std::move(read), seekable, limits.reach),
        prober_(window_, limits.effort),
        resynchronizer_(prober_, limits.effort / 8) {}

  // Nothing at the end.
  std::optional<Piece> next();

  // True already while the extent of the first loss is sought.
  [[nodiscard]] bool has_met_damage() const { return met_damage_; }
  [[nodiscard]] uint64_t position() const { return cursor_.at; }

 private:
  // A way in which the damaged frame may have ended.
  struct Ending {
    uint64_t blocks_end;
    uint64_t lost_content;
    uint64_t next_frame;
    bool proven_if_it_fits;
  };

  void enter_frame();
  bool only_padding_is_left();
  void step_in_frame();
  hfl_status pass_intact_end();
  void pass_end(const Footer& end, hfl_status status);
  void leave_frame();

  void get_past(hfl_status status);
  void cross(const Bridge& bridge, hfl_status status);
  void pass_foreign_end(const Footer& end, hfl_status status);
  std::vector<Ending> possible_endings(const Damage& damage);
  void abandon_frame(const Damage& damage, const std::vector<Ending>& endings,
                     const Landmark& landmark, hfl_status status);
  void jump_to(const Landmark& landmark, hfl_status status);

  void lose(hfl_status status, uint64_t file_end, std::optional<uint64_t> content_size);
  void await_confirmation(hfl_status status);
  void give_verdict();
  [[nodiscard]] uint64_t content_offset() const {
    return earlier_content_ + cursor_.content_offset;
  }

  ScanWindow window_;
  Prober prober_;
  Resynchronizer resynchronizer_;
  std::deque<Piece> ready_;
  FrameCursor cursor_;
  uint64_t earlier_content_ = 0;  // of the frames before the cursor's
  FrameLedger ledger_;
  // Until the frame has a loss, index_builder_ knows its footer to the byte.
  hfl_status frame_status_ = HFL_OK;
  FrameIndexBuilder index_builder_;
  std::optional<Doubt> unconfirmed_;  // is given with the next verdict, unless it is cleared
  std::vector<Doubt> doubts_;
  bool adrift_ = false;  // a doubt covers all that is to come
  bool after_damaged_end_ = false;
  bool met_damage_ = false;
  bool ended_ = false;
};

}  // namespace hufflane::engine
