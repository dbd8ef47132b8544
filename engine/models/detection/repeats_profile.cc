#include "engine/models/detection/repeats_profile.h"

#include <algorithm>

#include "engine/base/sampling.h"
#include "simd/repeats/slot_table.h"

namespace hufflane::engine {
namespace {

struct EntryPlan {
  size_t least_size;  // of the block
  size_t stride;      // a prime, so that the entered places fall on every column of a table
  size_t hashed_bytes;
};
// A string has fewer earlier copies in a short block, so more places must be entered to meet one.
// With these, the screen takes about a twentieth of the time to code a block without repeats.
constexpr std::array<EntryPlan, 5> kEntryPlans = {
    {{256 << 10, 61, 8}, {96 << 10, 37, 7}, {32 << 10, 23, 6}, {8 << 10, 13, 6}, {0, 7, 6}}};
// A shorter probe could not tell long matches from short ones.
constexpr size_t kShortestProbe = 28;
constexpr size_t kWord = sizeof(uint64_t);

class CellTallier final : public simd::MatchSink {
 public:
  CellTallier(std::span<RepeatsTally> cells, size_t cell_size)
      : cells_(cells), cell_size_(cell_size) {}

 private:
  void take() override {
    for (size_t i = 0; i < batch.count; ++i) {
      size_t from = batch.starts[i];
      const size_t end = from + batch.lengths[i];
      ++cells_[from / cell_size_].matches;
      for (size_t cell = from / cell_size_; from < end; ++cell) {
        const size_t to = std::min(end, (cell + 1) * cell_size_);
        cells_[cell].covered += to - from;
        from = to;
      }
    }
  }

  std::span<RepeatsTally> cells_;
  size_t cell_size_;
};

}  // namespace

void RepeatsProfile::divide(Bytes block, size_t cells) {
  block_ = block;
  cell_size_ = divide_up(block.size(), cells);
  known_cells_ = 0;
  cells_.fill({});
}

void RepeatsProfile::begin_screen(Bytes block) {
  const size_t size = block.size();
  const EntryPlan& plan = *std::ranges::find_if(
      kEntryPlans, [size](const EntryPlan& candidate) { return size >= candidate.least_size; });
  stride_ = plan.stride;
  hashed_bytes_ = plan.hashed_bytes;
  divide(block, std::clamp<size_t>(size >> 10, size < 512 ? 1 : 6, kMostCells));
  next_entry_ = 0;
  slot_bits_ = std::clamp(static_cast<int>(std::bit_width(size / stride_)), 4, 13);
  slots_ = room_.take_array<uint32_t>(size_t{1} << slot_bits_);
  simd::SlotTable::clear(slots_);
}

void RepeatsProfile::screen_cell(size_t cell) {
  const size_t probe = std::max(stride_, kShortestProbe);
  const size_t cell_start = cell * cell_size_;
  const size_t cell_end = std::min(cell_start + cell_size_, block_.size());
  if (cell_start + 2 * (probe + kWord) > cell_end) return;
  // In the cell's second half, which has more before it.
  const size_t room = (cell_end - cell_start) / 2 - probe - kWord;
  const size_t first = cell_end - probe - kWord - golden_step(cell, room);
  const size_t end = first + probe;

  const uint8_t* const block = block_.data();
  const simd::SlotTable table(slots_.data(), slot_bits_, hashed_bytes_);
  const size_t stride = stride_;
  size_t entry = next_entry_;
  for (; entry < first; entry += stride) table.enter(block, entry);
  next_entry_ = entry;

  RepeatsTally& tally = cells_[cell];
  tally.probed = probe;
  size_t covered = first;
  for (size_t place = first; place < end; ++place) {
    const size_t source = table.find(load_le<uint64_t>(block + place));
    if (source >= place || block[source] != block[place]) continue;
    const size_t offset = place - source;
    // One byte further back, to tell a match that starts here from one that runs through.
    const size_t before = simd::common_length_before(block, place, offset, first - 1);
    const size_t match_end = place + simd::common_length(block, place, offset, end);
    tally.matches += place - before >= first || covered != first ? 1 : 0;
    tally.covered += match_end - std::max(place - before, covered);
    covered = match_end;
    place = match_end - 1;
  }
}

bool RepeatsProfile::has_long_repeats(Bytes content) {
  constexpr size_t kStride = 1021;
  constexpr size_t kLongRepeat = 256;
  constexpr int kSlotBits = 11;
  if (content.size() < 16 * kStride) return false;
  const std::span<uint32_t> slots = long_room_.take_array<uint32_t>(1 << kSlotBits);
  simd::SlotTable::clear(slots);
  const simd::SlotTable table(slots.data(), kSlotBits, kWord);
  const uint8_t* const bytes = content.data();
  const size_t first = content.size() - content.size() / 8;
  for (size_t entry = 0; entry + kStride <= first; entry += kStride) table.enter(bytes, entry);
  for (size_t place = first; place < first + kStride; ++place) {
    const size_t source = table.find(load_le<uint64_t>(bytes + place));
    if (source >= place) continue;
    // The first hit decides, so that runs and fills cost no more than noise. They are no repeats to
    // speak of: a delta removes them.
    const size_t end = place + kLongRepeat;
    return simd::common_length(bytes, place, place - source, end) == kLongRepeat &&
           simd::common_length(bytes, place, 3 * kWord, end) < kLongRepeat / 4;
  }
  return false;
}

void RepeatsProfile::measure(Bytes block, MatchFinder& finder) {
  divide(block, std::clamp<size_t>(block.size() / 1024, 1, kMostCells));
  known_cells_ = divide_up(block.size(), cell_size_);
  for (size_t cell = 0; cell < known_cells_; ++cell) {
    cells_[cell].probed = std::min(cell_size_, block.size() - cell * cell_size_);
  }
  CellTallier tallier(cells_, cell_size_);
  finder.begin_block(block.size(), level_of(kDefaultLevel).repeats);
  finder.search(block, 0, tallier);
  tallier.flush();
}

RepeatsTally RepeatsProfile::tally(size_t begin, size_t end) {
  RepeatsTally sum;
  for (size_t cell = begin / cell_size_; cell < divide_up(end, cell_size_); ++cell) {
    if (cell >= known_cells_) {
      next_entry_ = std::max(next_entry_, (cell == known_cells_ ? 0 : cell) * cell_size_);
      screen_cell(cell);
      known_cells_ = cell + 1;
    }
    sum += cells_[cell];
  }
  return sum;
}

}  // namespace hufflane::engine
