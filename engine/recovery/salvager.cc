#include "engine/recovery/salvager.h"

#include <algorithm>
#include <utility>

namespace hufflane::engine {

std::optional<Salvager::Piece> Salvager::next() {
  while (ready_.empty() && !ended_) {
    // Until a block has verified, the frame header may be what is wrong.
    const bool at_first_block = cursor_.in_frame && cursor_.content_offset == 0;
    window_.release(at_first_block ? cursor_.frame_begin : cursor_.at);
    cursor_.in_frame ? step_in_frame() : enter_frame();
    if (ended_) give_verdict();
  }
  if (ready_.empty()) return std::nullopt;
  std::optional<Piece> piece = std::move(ready_.front());
  ready_.pop_front();
  return piece;
}

void Salvager::enter_frame() {
  const hfl_status status = cursor_.enter_frame(window_);
  const bool zeros_are_suspect = std::exchange(after_damaged_end_, false);
  if (status == HFL_OK) {
    ledger_.start(cursor_.frame);
    index_builder_.start(cursor_.frame);
    frame_status_ = HFL_OK;
    return;
  }
  // Its blocks would verify, but might mean something else.
  if (names_newer_version(window_.view(cursor_.at, kMaxHeaderSize))) {
    ended_ = true;
    return lose(status, cursor_.at, std::nullopt);
  }
  // Zeros that began within a footer may have wiped further frames.
  if (cursor_.at != 0 &&
      (zeros_are_suspect ? window_.ends_by(cursor_.at) : only_padding_is_left())) {
    ended_ = true;
    return;
  }
  cursor_ = FrameCursor::without_header(cursor_.at);
  ledger_.start(cursor_.frame);
  frame_status_ = HFL_OK;
  get_past(status);
}

// If so, moves the cursor past it.
bool Salvager::only_padding_is_left() {
  constexpr size_t kStep = 64 << 10;
  for (uint64_t at = cursor_.at;;) {
    const Bytes piece = window_.view(at, at == cursor_.at ? 1 : kStep);
    if (std::any_of(piece.begin(), piece.end(), [](uint8_t byte) { return byte != 0; }))
      return false;
    if (piece.empty()) {
      cursor_.at = at;
      return true;
    }
    at += piece.size();
    window_.release(at - std::min(at, kLongestUnit));
  }
}

void Salvager::step_in_frame() {
  const Bytes front = window_.view(cursor_.at, 1);
  hfl_status status = HFL_ERROR_CORRUPT;
  if (front.empty() || front[0] != kEndMarker) {
    BlockHeader block;
    status = cursor_.read_block(window_, block);
    if (status == HFL_OK) {
      ready_.emplace_back(
          SalvagedBlock{cursor_.at, content_offset(), block,
                        window_.view(cursor_.at + block.size(), block.payload_size)});
      ledger_.add(block);
      index_builder_.add(block);
      return cursor_.pass(block);
    }
  } else if (frame_status_ == HFL_OK) {
    status = pass_intact_end();
    if (status == HFL_OK) return leave_frame();
  }
  met_damage_ = true;
  if (const std::optional<Footer> end = cursor_.read_end(window_)) return pass_end(*end, status);
  if (const auto end = read_indexed_end(window_.view(cursor_.at, kFooterView))) {
    return pass_foreign_end(*end, status);
  }
  get_past(status);
}

hfl_status Salvager::pass_intact_end() {
  const Bytes expected = index_builder_.footer();
  const Bytes found = window_.view(cursor_.at, expected.size());
  if (!std::equal(found.begin(), found.end(), expected.begin())) return HFL_ERROR_CORRUPT;
  if (found.size() < expected.size()) return HFL_ERROR_TRUNCATED;
  cursor_.at += expected.size();
  return HFL_OK;
}

// The footer agrees with the frame's beginning and size, which confirms every jump within it.
void Salvager::pass_end(const Footer& end, hfl_status status) {
  std::vector<FrameLedger::Streak> streaks = ledger_.doubtful_streaks(end);
  if (adrift_) streaks.clear();
  for (const FrameLedger::Streak& streak : streaks) {
    doubts_.push_back({frame_status_ == HFL_OK ? status : frame_status_,
                       cursor_.frame_begin + streak.begin.frame_offset,
                       earlier_content_ + streak.begin.content_offset,
                       streak.end.content_offset - streak.begin.content_offset});
  }
  unconfirmed_.reset();

  // A footer that was cut short may be followed by a frame, or by nothing.
  const Bytes rest = window_.view(cursor_.at, end.size + kMagic.size() - 1);
  const auto magic = end.intact
                         ? rest.end()
                         : std::search(rest.begin() + 1, rest.end(), kMagic.begin(), kMagic.end());
  const uint64_t next = cursor_.at + std::min<uint64_t>(end.size, magic - rest.begin());
  if (!end.intact || (frame_status_ == HFL_OK && streaks.empty())) lose(status, next, 0);
  cursor_.at = next;
  after_damaged_end_ = !end.intact;
  leave_frame();
}

// Bytes were cut out or put in, so the blocks passed may be those of two frames.
void Salvager::pass_foreign_end(const Footer& end, hfl_status status) {
  if (ledger_.blocks() && !end.names(cursor_.place()) && !unconfirmed_) {
    unconfirmed_ = {frame_status_ == HFL_OK ? status : frame_status_, cursor_.frame_begin,
                    earlier_content_, std::nullopt};
  }
  await_confirmation(status);
  const uint64_t total = end.content_size();
  const bool believable = total > cursor_.content_offset &&
                          total <= Damage{cursor_, {}}.most_content_before(cursor_.at);
  const uint64_t missing = believable ? total - cursor_.content_offset : 0;
  const uint64_t next = cursor_.at + window_.view(cursor_.at, end.size).size();
  if (missing != 0 || frame_status_ == HFL_OK) lose(status, next, missing);
  cursor_.at = next;
  leave_frame();
}

void Salvager::leave_frame() {
  earlier_content_ += std::exchange(cursor_.content_offset, 0);
  cursor_.in_frame = false;
  give_verdict();
}

void Salvager::get_past(hfl_status status) {
  met_damage_ = true;
  prober_.earn(cursor_.at);
  if (const std::optional<Bridge> bridge = prober_.bridge(cursor_)) return cross(*bridge, status);

  Damage damage{cursor_, {}};
  if (cursor_.at != cursor_.frame_begin) {
    damage.at_footer =
        opens_footer(window_.view(cursor_.at, 1 + kMaxVarintSize), cursor_.content_offset);
    damage.claimed = prober_.claimed_blocks(cursor_);
  }
  const std::vector<Ending> endings = possible_endings(damage);
  const Landmark landmark = resynchronizer_.find(damage, ledger_);
  if (landmark.kind == Landmark::Kind::kEndOfInput) {
    const bool only_the_end =
        damage.at_footer && ledger_.blocks() && landmark.at <= endings[0].next_frame;
    lose(status, landmark.at, only_the_end ? std::optional<uint64_t>(0) : std::nullopt);
    cursor_.at = landmark.at;
    ended_ = true;
    return;
  }
  if (!landmark.in_later_frame) return jump_to(landmark, status);
  abandon_frame(damage, endings, landmark, status);
  if (cursor_.in_frame) jump_to(landmark, HFL_ERROR_CORRUPT);
}

void Salvager::cross(const Bridge& bridge, hfl_status status) {
  if (cursor_.content_offset == 0) ledger_.start(bridge.from.frame);
  uint64_t at = bridge.from.at;
  for (const BlockHeader& block : bridge.blocks) {
    ledger_.add_lost(block, window_.view(at, block.stored_size()));
    at += block.stored_size();
  }
  lose(status, bridge.to.at, bridge.to.content_offset - cursor_.content_offset);
  cursor_ = bridge.to;
}

// One for each number of claimed blocks, from none on. If the next frame begins just where the
// footer after those would end, no more content can have been there.
std::vector<Salvager::Ending> Salvager::possible_endings(const Damage& damage) {
  std::vector<Ending> endings;
  FrameCursor end = cursor_;
  bool sizes_are_sure = ledger_.blocks() && end.frame.checksum && end.at != end.frame_begin;
  for (size_t count = 0;; ++count) {
    const size_t size = footer_size(ledger_.blocks().value_or(0) + count, end.place());
    // A frame that was cut within a block would leave a header there.
    BlockHeader header{end.frame};
    const bool no_block =
        read_block_header(window_.view(end.at, size), header) == HFL_ERROR_CORRUPT;
    const bool by_total = damage.at_footer && ledger_.blocks();
    endings.push_back({end.at, end.content_offset - cursor_.content_offset, end.at + size,
                       by_total || (sizes_are_sure && no_block)});
    if (count == damage.claimed.size()) return endings;
    // No flipped bit makes a size the full one, and a stored block states its size twice.
    const BlockHeader& block = damage.claimed[count];
    sizes_are_sure = sizes_are_sure && (block.content_size == kBlockSize ||
                                        block.payload_size == payload_bound(block.content_size));
    end.pass(block);
  }
}

// Leaves the cursor where the landmark's frame begins, or is thought to.
void Salvager::abandon_frame(const Damage& damage, const std::vector<Ending>& endings,
                             const Landmark& landmark, hfl_status status) {
  const auto leads_there = [&](const Ending& ending) {
    if (landmark.frame_begin) {
      return ending.next_frame == *landmark.frame_begin ||
             (damage.at_footer && ending.next_frame > *landmark.frame_begin);
    }
    return ending.next_frame < landmark.at;
  };
  const auto fitting = std::find_if(endings.rbegin(), endings.rend(), leads_there);
  const bool fits = fitting != endings.rend();
  const uint64_t begin = landmark.frame_begin.value_or(fits ? fitting->next_frame : landmark.at);
  // Failing that, the best guess is that each claimed block which starts in time was whole.
  const auto guessed = std::find_if(endings.begin(), endings.end() - 1, [&](const Ending& ending) {
    return ending.blocks_end >= begin;
  });
  const bool proven = fits && fitting->proven_if_it_fits && (landmark.anchored || damage.at_footer);
  const bool first_block_follows =
      landmark.content_offset == 0 &&
      std::count(kFrameHeaderSizes.begin(), kFrameHeaderSizes.end(), landmark.at - begin) != 0;
  // Otherwise the footer of the later frame has yet to show where that began.
  if (!proven || !(landmark.frame_begin || first_block_follows)) await_confirmation(status);
  lose(status, begin, (fits ? *fitting : *guessed).lost_content);
  earlier_content_ += cursor_.content_offset;
  if (!proven || !unconfirmed_) give_verdict();

  cursor_ = FrameCursor::without_header(begin);
  cursor_.in_frame = landmark.kind != Landmark::Kind::kFrameHeader;
  ledger_.start(cursor_.frame);
}

void Salvager::jump_to(const Landmark& landmark, hfl_status status) {
  const uint64_t frame_offset = landmark.at - cursor_.frame_begin;
  if (landmark.lost_block) {
    ledger_.add_lost(*landmark.lost_block, {});
  } else if (landmark.content_offset == 0 && frame_offset == FrameHeader().size()) {
    ledger_.start(FrameHeader());
  } else if (landmark.content_offset == 0 && frame_offset == kMaxHeaderSize) {
    ledger_.start({.table_id = 0});
  } else {
    await_confirmation(status);
    ledger_.jump({landmark.content_offset, frame_offset});
  }
  lose(status, landmark.at, landmark.content_offset - cursor_.content_offset);
  if (landmark.total_in_doubt) give_verdict();
  cursor_.at = landmark.at;
  if (landmark.kind == Landmark::Kind::kBlock) cursor_.frame.checksum = landmark.checksum;
}

// Moves the cursor on in the content, but not in the input.
void Salvager::lose(hfl_status status, uint64_t file_end, std::optional<uint64_t> content_size) {
  ready_.emplace_back(Loss{status, cursor_.at, file_end, content_offset(), content_size});
  cursor_.content_offset += content_size.value_or(0);
  if (frame_status_ == HFL_OK) frame_status_ = status;
}

void Salvager::await_confirmation(hfl_status status) {
  if (!unconfirmed_) unconfirmed_ = {status, cursor_.at, content_offset(), std::nullopt};
}

void Salvager::give_verdict() {
  const std::optional<Doubt> doubt = std::exchange(unconfirmed_, std::nullopt);
  if (doubt && !std::exchange(adrift_, true)) doubts_.push_back(*doubt);
  ready_.emplace_back(Verdict{std::exchange(doubts_, {})});
}

}  // namespace hufflane::engine
