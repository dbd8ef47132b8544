// Most arrays gain nothing here, and must cost little time. So each region gets a glance at a few
// dozen values for a lattice, and each run of like regions a census. Only then are borders looked
// for and columns transformed.
#include "engine/models/columns/column_finder.h"

#include <algorithm>

namespace hufflane::engine {
namespace {

bool looks_for_columns(size_t block_size, const LayoutQuery& query) {
  // In less than this, the search adds up to a sixth to the time for an array that gains nothing.
  constexpr size_t kLongBlock = 32 << 10;
  if (!query.allows(PartKind::kScaled) || !query.allows(PartKind::kDictionary)) return false;
  const bool is_likely_worth_it = block_size >= kLongBlock || query.hints.any();
  return query.needs_layout ||
         query.effort().arrays >=
             (is_likely_worth_it ? ArraySearch::kLongColumns : ArraySearch::kQuick);
}

// Whether a few values show a lattice that is worth a trial.
bool glimpses_lattice(Bytes block, Extent extent, const Reading& reading) {
  constexpr size_t kGlancedValues = 12;
  const Bytes elements = reading.elements(block, extent);
  ValueSample sample(elements, reading.type, kGlancedValues);
  // Counts, and columns that are mostly missing, show few values at a glance.
  if (2 * sample.values().size() <= kGlancedValues) {
    sample = ValueSample(elements, reading.type, ValueSample::kMaxSize);
  }
  const std::optional<Lattice> lattice = find_lattice(sample);
  return lattice && promises_gain(*lattice, sample, elements);
}

// The same in any of a few pieces, since a region may hold several columns.
bool glimpses_any_lattice(Bytes block, Extent extent, const Reading& reading) {
  constexpr size_t kGlancedPieceSize = 192 << 10;
  const size_t pieces = extent.size() / kGlancedPieceSize + 1;
  for (size_t index = 0; index < pieces; ++index) {
    if (glimpses_lattice(block, extent.piece(index, pieces), reading)) return true;
  }
  return false;
}

// The one of the readings, in either byte order, under which the floats lie on a lattice.
std::optional<Reading> read_as_decimals(Bytes block, Extent extent, const FloatReadings& floats,
                                        const LayoutHints& hints) {
  if (glimpses_any_lattice(block, extent, floats.likeliest)) return floats.likeliest;
  if (hints.type != HFL_TYPE_AUTO) return std::nullopt;
  const Reading reversed = floats.likeliest.in_other_order();
  if (glimpses_lattice(block, extent, reversed)) return reversed;
  if (!floats.other_width) return std::nullopt;
  for (const Reading& reading : {*floats.other_width, floats.other_width->in_other_order()}) {
    if (glimpses_lattice(block, extent, reading)) return reading;
  }
  return std::nullopt;
}

// Many exceptions that differ are content of another kind, which should have a region of its own.
bool is_pure(const Region& region) {
  if (!region.column) return false;
  const auto* const numbers = std::get_if<ScaledNumbers>(&region.column->lists);
  return numbers == nullptr || numbers->exception_changes * numbers->scale.width < region.size / 64;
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
  const std::optional<FloatReadings> floats =
      read_as_floats(block_, extent, region.layout, *hints_);
  if (const auto decimals =
          floats ? read_as_decimals(block_, extent, *floats, *hints_) : std::nullopt) {
    return Numbers{extent, *decimals, true};
  }
  const std::optional<Reading> laid_out =
      region.layout ? read_as_laid_out(block_, extent, *region.layout, *hints_) : std::nullopt;
  // Integers too can have a steady byte that looks like an exponent.
  if (laid_out && (floats ? !laid_out->type.is_float && glimpses_lattice(block_, extent, *laid_out)
                          : glimpses_any_lattice(block_, extent, *laid_out))) {
    return Numbers{extent, *laid_out, true};
  }
  // Time stamps in 8 bytes can pass for two channels of 4.
  if (laid_out && laid_out->type.width == 4 && region.layout->channels == 2 && !hints_->any()) {
    for (uint8_t phase = laid_out->phase; phase < 8; phase += 4) {
      const Reading wide{{8, laid_out->type.big_endian}, phase};
      if (glimpses_lattice(block_, extent, wide)) return Numbers{extent, wide, true};
    }
  }
  if (!floats && !laid_out) return std::nullopt;
  return Numbers{extent, floats ? floats->likeliest : *laid_out};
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

void ColumnFinder::start(std::span<const Region> plain, const LayoutQuery& query) {
  plain_ = plain;
  count_ = covered_ = 0;
  borders_left_ = kMaxRegions - RegionFinder::kMaxRegions;
  trial_.start_block(block_, query);
}

// The bytes of decimals change their look so often that RegionFinder would estimate a dozen
// regions, which takes as long as coding them. So a block that is decimals throughout goes without.
bool ColumnFinder::finds_decimals_throughout(const LayoutQuery& query) {
  constexpr size_t kPieceSize = 64 << 10;
  const Extent all{0, block_.size()};
  const size_t pieces = all.size() / kPieceSize;
  if (pieces == 0 || query.effort().searches_widely()) return false;
  const std::optional<FloatReadings> floats =
      read_as_floats(block_, all, std::nullopt, query.hints);
  if (!floats) return false;
  const Reading& reading = floats->likeliest;
  for (size_t index = 0; index < pieces; ++index) {
    if (!glimpses_lattice(block_, all.piece(index, pieces), reading)) return false;
  }
  const Region plain{all.size(), ArrayLayout{{{reading.type.width}, reading.phase}}};
  start({&plain, 1}, query);
  try_columns({all, reading, true});
  return covered_ == all.end && std::ranges::all_of(std::span(regions_).first(count_), is_pure);
}

std::span<const Region> ColumnFinder::find(Bytes block, const LayoutQuery& query) {
  if (!looks_for_columns(block.size(), query)) return arrays_.find(block, query);
  block_ = block;
  hints_ = &query.hints;
  if (finds_decimals_throughout(query)) return std::span(regions_).first(count_);

  const std::span<const Region> regions = arrays_.find(block, query);
  start(regions, query);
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
