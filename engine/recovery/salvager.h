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

// What lies between two good records.
struct Loss {
  hfl_status status;  // what a decoder would say on arriving here
  uint64_t file_offset;
  uint64_t content_offset;
  uint64_t content_size = 0;
  enum class Extent {
    kExact,
    kGuessed,  // a frame's end is lost, so the content after this may be out of place
    kOpen      // the input ends in it; content_size is 0
  } extent = Extent::kExact;
};

// Goes through joined frames, and gets past damage. The pieces cover the content in order, without
// gaps. There is a loss if and only if a decoder would fail on a header, a checksum or an end.
class Salvager {
 public:
  using Piece = std::variant<SalvagedBlock, Loss>;

  // About a second's work: see Resynchronizer.
  static constexpr uint64_t kEffort = uint64_t{16} << 30;

  Salvager(ScanWindow::Read read, bool seekable, uint64_t effort = kEffort)
      : window_(std::move(read), seekable), resynchronizer_(window_, effort) {}

  // Nothing at the end.
  std::optional<Piece> next();

  // True already while the extent of the first loss is sought.
  [[nodiscard]] bool has_met_damage() const { return met_damage_; }
  [[nodiscard]] uint64_t position() const { return cursor_.at; }

 private:
  bool only_padding_is_left();
  hfl_status pass_intact_end();
  std::optional<size_t> size_of_end_record_here();
  void leave_frame();
  Loss get_past(hfl_status status, uint64_t file_offset);

  ScanWindow window_;
  Resynchronizer resynchronizer_;
  FrameCursor cursor_;
  uint64_t earlier_content_ = 0;  // of the frames before the cursor's
  // While the frame has had no loss, its end record is known to the byte.
  bool intact_ = false;
  FrameIndexBuilder index_builder_;
  bool met_damage_ = false;
  bool ended_ = false;
};

}  // namespace hufflane::engine
