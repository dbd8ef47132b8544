// Most arrays gain nothing here, and must cost little time. So each region gets a glance at a few
// dozen values for a lattice, and each run of like regions a census. Only then are borders looked
// for and columns transformed.
#include "engine/models/columns/column_finder.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

// Whether some piece of the extent has a lattice that is worth a trial.
bool glimpses_lattice(Bytes block, Extent extent, const Reading& reading) {
  constexpr size_t kGlancedPieceSize = 96 << 10;
  constexpr size_t kGlancedValues = 16;
  const size_t pieces = extent.size() / kGlancedPieceSize + 1;
  for (size_t index = 0; index < pieces; ++index) {
    const Bytes elements = reading.elements(block, extent.piece(index, pieces));
    const ValueSample sample(elements, reading.type, kGlancedValues);
    const std::optional<Lattice> lattice = find_lattice(sample);
    if (lattice && promises_gain(*lattice, sample, elements)) return true;
  }
  return false;
}

// For content that starts `skipped` bytes later.
void shift_layout(ArrayLayout& layout, size_t skipped) {
  const size_t width = layout.planes.format.width;
  layout.planes.lead = static_cast<uint8_t>((layout.planes.lead + width - skipped % width) % width);
  RecordLayout& records = layout.records;
  if (records.size == 0) return;
  auto* const first = records.predictors.data();
  std::rotate(first, first + skipped % records.size, first + records.size);
}

// Calls `visit(part, begin, whole_size)` with each region that shares bytes with `extent`, cut to
// those.
template <class Visit>
void for_each_overlap(std::span<const Region> regions, Extent extent, const Visit& visit) {
  size_t begin = 0;
  for (const Region& region : regions) {
    const Extent shared{std::max(begin, extent.begin), std::min(begin + region.size, extent.end)};
    if (shared.begin < shared.end) {
      Region part = region;
      part.size = shared.size();
      if (part.layout) shift_layout(*part.layout, shared.begin - begin);
      visit(part, shared.begin, region.size);
    }
    begin += region.size;
  }
}

}  // namespace

std::optional<ColumnFinder::Numbers> ColumnFinder::numbers_in(Extent extent,
                                                              const Region& region) const {
  if (extent.size() < kLeastColumnSize) return std::nullopt;
  const std::optional<Reading> floats = read_as_floats(block_, extent, region.layout, *hints_);
  if (floats) {
    if (glimpses_lattice(block_, extent, *floats)) return Numbers{extent, *floats, true};
    const Reading other = floats->in_other_order();
    if (hints_->type == HFL_TYPE_AUTO && glimpses_lattice(block_, extent, other)) {
      return Numbers{extent, other, true};
    }
  }
  const std::optional<Reading> laid_out =
      region.layout ? read_as_laid_out(block_, extent, *region.layout, *hints_) : std::nullopt;
  if (laid_out && !(floats && laid_out->type.is_float) &&
      glimpses_lattice(block_, extent, *laid_out)) {
    return Numbers{extent, *laid_out, true};
  }
  if (!floats && !laid_out) return std::nullopt;
  return Numbers{extent, floats ? *floats : *laid_out};
}

// A region's cost may be spread unevenly, so a part of it is estimated anew.
bool ColumnFinder::beats_plain(Cost column_cost, Extent extent) {
  Cost cost = 0;
  size_t cuts = 0;
  for_each_overlap(plain_, extent, [&](const Region& part, size_t begin, size_t whole_size) {
    const bool is_most = 8 * part.size >= 7 * whole_size;
    if (part.layout && part.layout->planes.format.reach() != 0) {
      cost += kCostOfFirstResidual * part.layout->planes.format.width;
    }
    cuts += part.size != whole_size ? 1 : 0;
    if (part.cost_per_kib && (is_most || (part.layout && part.layout->records.size != 0))) {
      cost += *part.cost_per_kib * part.size / 1024;
    } else {
      cost +=
          trial_.cost_under(part.layout.value_or(ArrayLayout{}), block_.subspan(begin, part.size));
    }
  });
  return beats_plain_layouts(column_cost + cuts * kCostOfCut, cost);
}

void ColumnFinder::keep_plain_up_to(size_t end) {
  for_each_overlap(plain_, {covered_, end},
                   [&](const Region& part, size_t /*begin*/, size_t /*whole_size*/) {
                     regions_[count_++] = part;
                   });
  covered_ = end;
}

void ColumnFinder::try_columns(const Numbers& numbers) {
  for (Extent rest = numbers.extent; rest.size() != 0;) {
    Extent extent = rest;
    if (numbers.may_have_lattice && borders_left_ != 0) {
      extent.end = find_column_end(block_, rest, numbers.reading);
      borders_left_ -= extent.end != rest.end ? 1 : 0;
    }
    rest.begin = extent.end;
    const std::optional<ColumnChoice> choice =
        trial_.run(extent, numbers.reading, numbers.may_have_lattice);
    if (!choice || !beats_plain(choice->cost, extent)) continue;
    keep_plain_up_to(extent.begin);
    regions_[count_++] = {extent.size(), choice->layout, choice->cost * 1024 / extent.size(),
                          choice->column};
    covered_ = extent.end;
  }
}

std::span<const Region> ColumnFinder::find(Bytes block, std::span<const Region> regions,
                                           const LayoutQuery& query) {
  if (!query.allows(PartKind::kScaled) || !query.allows(PartKind::kDictionary)) return regions;
  if (query.effort().arrays == ArraySearch::kPlanesOnly && !query.needs_layout) return regions;
  block_ = block;
  plain_ = regions;
  hints_ = &query.hints;
  count_ = covered_ = 0;
  borders_left_ = kMaxRegions - RegionFinder::kMaxRegions;
  trial_.start_block(block, query);

  std::optional<Numbers> pending;
  size_t begin = 0;
  for (const Region& region : regions) {
    const std::optional<Numbers> next = numbers_in({begin, begin + region.size}, region);
    begin += region.size;
    if (pending && next && pending->reading == next->reading) {
      pending->extent.end = begin;
      pending->may_have_lattice |= next->may_have_lattice;
      continue;
    }
    if (pending) try_columns(*pending);
    pending = next;
  }
  if (pending) try_columns(*pending);
  if (count_ == 0) return regions;
  keep_plain_up_to(block.size());
  return std::span(regions_).first(count_);
}

}  // namespace hufflane::engine
