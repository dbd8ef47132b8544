// Finds the next good unit after damage, by trying each byte as the start of one.
//
// A stored block may hold other frames, whose units verify just as well. But they break off
// within one block's length, so a find that leads further is *anchored*. One that does not is
// dropped if a damaged block claims to hold it, and else held until a true unit could have shown
// it wrong. A wrong choice can cost blocks, but not the truth of the list: see Salvager.
#pragma once

#include "engine/recovery/block_placer.h"
#include "engine/recovery/frame_ledger.h"

namespace hufflane::engine {

struct Landmark {
  enum class Kind { kBlock, kEnd, kFrameHeader, kEndOfInput };

  Kind kind;
  uint64_t at;
  uint64_t content_offset = 0;  // within its frame; for a footer, the total
  bool in_later_frame = false;
  std::optional<uint64_t> frame_begin{};  // where its frame begins, if something says so
  bool checksum = true;                   // of a block
  bool total_in_doubt = false;            // of a footer
  bool anchored = false;
  // The single block between the damage and here, if that is proven.
  std::optional<BlockHeader> lost_block{};
};

class Resynchronizer {
 public:
  Resynchronizer(Prober& prober, uint64_t look_ahead)
      : prober_(prober), window_(prober.window()), finder_(window_, look_ahead) {}

  // `ledger` is that of the damaged frame. Releases what the search has passed.
  Landmark find(const Damage& damage, const FrameLedger& ledger);

 private:
  // The units that verify from a landmark on.
  struct Chain {
    FrameCursor end;
    uint64_t solid_end;    // without a last block that nothing verifies
    uint64_t content_end;  // in the landmark's frame
    bool anchored;
  };
  struct Find {
    Landmark landmark;
    Chain chain;
  };
  struct Extent {
    uint64_t begin;
    uint64_t end;
  };

  std::optional<Find> find_at(uint64_t at);
  std::optional<Landmark> landmark_at(uint64_t at);
  std::optional<Landmark> end_at(uint64_t at);
  std::optional<Landmark> plain_end_at(uint64_t at);
  std::optional<Landmark> block_at(uint64_t at);
  std::optional<Landmark> block_within_own_end(uint64_t at);
  [[nodiscard]] bool begins_later_frame(int64_t frame_begin) const;
  [[nodiscard]] bool suggests_later_frame(uint64_t at, const BlockHeader& header) const;

  Chain follow(const Landmark& landmark);
  [[nodiscard]] bool is_worth_holding(const Find& find) const;
  void note_claims(uint64_t at, const std::vector<BlockHeader>& claimed);
  void look_ahead(uint64_t at);

  Prober& prober_;
  ScanWindow& window_;
  EndFinder finder_;

  // Of the search in progress:
  Damage damage_;
  const FrameLedger* ledger_ = nullptr;
  const EndFinder::PlacedEnd* own_end_ = nullptr;
  std::vector<Extent> claims_;  // what damaged blocks say that they hold
};

}  // namespace hufflane::engine
