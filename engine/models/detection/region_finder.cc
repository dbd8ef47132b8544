// A block is cut into pieces, and a vector screen looks at a few hundred bytes of each. Neighbours
// that look alike form a stretch. Only a stretch that shows signs of numbers pays for entropy
// estimates, and only a border between different layouts is then searched for more exactly.
#include "engine/models/detection/region_finder.h"

#include <algorithm>

#include "engine/models/detection/layout_choice.h"
#include "engine/models/detection/record_period.h"

namespace hufflane::engine {
namespace {

// Borders are multiples of this, so that a layout's lead is the same from any of them.
constexpr size_t kBorderGrain = 8 * PlaneSampler::kGrain;

// The look at one place while a border is searched for.
constexpr size_t kProbeSize = 512;
constexpr size_t kProbeRuns = 4;

struct ScreenPlan {
  size_t pieces;
  size_t piece_size;  // the last piece also takes the remainder
  size_t runs;
};

ScreenPlan plan_screen(size_t size, const LayoutQuery& query) {
  // Hints are about one array.
  if (query.hints.any()) return {1, size, size < (16 << 10) ? 4 : simd::kMaxCostRuns};
  const bool careful = query.effort().searches_widely();
  const size_t least_piece_size = careful ? 16 << 10 : 32 << 10;
  const size_t pieces = std::clamp<size_t>(size / least_piece_size, 1, RegionFinder::kMaxPieces);
  const size_t runs = careful ? simd::kMaxCostRuns : size < (16 << 10) ? 4 : 8;
  return {pieces, pieces == 1 ? size : size / pieces / simd::kCostRunSize * simd::kCostRunSize,
          runs};
}

// Bisects from `low` to `high` for the place where the block stops resembling `before`.
size_t find_border(Bytes block, size_t low, size_t high, const SampleStats& before,
                   const SampleStats& after) {
  const auto middle = [&] { return (low + high) / 2 / kBorderGrain * kBorderGrain; };
  while (high - low > 2 * kProbeSize) {
    const SampleStats probe(block.subspan(middle() - kProbeSize / 2, kProbeSize), kProbeRuns);
    (probe.distance_to(before) < probe.distance_to(after) ? low : high) = middle();
  }
  return middle();
}

bool reads_alike(const std::optional<ArrayLayout>& a, const std::optional<ArrayLayout>& b) {
  return a && b ? a->reads_like(*b) : a.has_value() == b.has_value();
}

// The screen sees only periods that divide 8, and takes any other for ever-changing data. So before
// it cuts between two pieces, their periods are compared.
class PeriodCheck {
 public:
  explicit PeriodCheck(Bytes piece) : piece_(piece) {}

  bool goes_on_in(Bytes next) {
    if (period_.best == 0) period_ = find_period(piece_, 0);
    if (simd::kMaxElementWidth % period_.best == 0) return false;
    const Period other = find_period(next, 0);
    return other.best == period_.best || (other.base == period_.base && other.base > 2);
  }

 private:
  Bytes piece_;
  Period period_{0};  // of the piece, once it is needed
};

// Turns stretches, given in order, into regions.
class RegionList {
 public:
  RegionList(Bytes block, const LayoutQuery& query, size_t reach, std::span<Region> regions,
             PlaneSampler& sampler)
      : block_(block), query_(query), reach_(reach), regions_(regions), sampler_(sampler) {}

  void add_stretch(size_t end, const SampleStats& stats) {
    const Bytes stretch = block_.subspan(covered_, end - covered_);
    Region* last = count_ == 0 ? nullptr : &regions_[count_ - 1];
    const auto [layout, cost] = choose_layout(
        stretch, stats, query_, last != nullptr ? last->layout : std::nullopt, sampler_);
    const std::optional<Cost> rate =
        cost ? std::optional(*cost * 1024 / stretch.size()) : std::nullopt;
    if (last == nullptr) {
      const size_t header_size =
          layout && layout->planes.format.width > 1 ? text_header_size(stats) : 0;
      if (header_size != 0) regions_[count_++] = {header_size, std::nullopt};
      regions_[count_++] = {end - header_size, layout, rate};
    } else if (reads_alike(last->layout, layout)) {
      // The larger sample has chosen the better predictor.
      if (stretch.size() > last->size) *last = {last->size, layout, rate};
      last->size += stretch.size();
    } else {
      const size_t last_start = covered_ - last->size;
      const size_t border = find_border(block_, covered_ - std::min(reach_, last->size),
                                        std::min(covered_ + reach_, end), last_stats_, stats);
      if (border - last_start <= kProbeSize) {
        // The search found nothing of the last region, so its layout was chosen by chance.
        *last = {end - last_start, layout, rate};
      } else {
        last->size = border - last_start;
        regions_[count_++] = {end - border, layout, rate};
      }
    }
    covered_ = end;
    if (end != block_.size()) last_stats_ = stats;
  }

  [[nodiscard]] size_t count() const { return count_; }

 private:
  // Text before the first numbers, such as a table of tensors, is too short for the screen to see,
  // yet would spoil the codes of its planes. Returns 0 if there is none worth a region.
  [[nodiscard]] size_t text_header_size(const SampleStats& numbers) const {
    if (reach_ < 32 * kProbeSize || fallback_layout(query_)) return 0;
    const SampleStats probe(block_.subspan(kProbeSize, kProbeSize), kProbeRuns);
    if (!probe.looks_like_text() || numbers.looks_like_text()) return 0;
    return find_border(block_, 2 * kProbeSize, reach_ - kBorderGrain, probe, numbers);
  }

  Bytes block_;
  const LayoutQuery& query_;
  size_t reach_;  // how far a border may move
  std::span<Region> regions_;
  PlaneSampler& sampler_;
  size_t count_ = 0;
  size_t covered_ = 0;
  SampleStats last_stats_;
};

}  // namespace

std::span<const Region> RegionFinder::find(Bytes block, const LayoutQuery& query) {
  if (block.size() < simd::kMinLagCostsSize) {
    regions_[0] = {block.size(), fallback_layout(query)};
    return std::span(regions_).first(1);
  }
  const ScreenPlan plan = plan_screen(block.size(), query);
  LayoutQuery informed = query;
  if (query.effort().searches_widely() && query.allows(PartKind::kRecords) && !query.hints.any()) {
    informed.likely_record = find_record_period(block);
  }
  const auto are_records = [&](size_t start) {
    return informed.likely_record != 0 &&
           has_record_period(block.subspan(start, plan.piece_size), informed.likely_record);
  };
  RegionList list(block, informed, plan.piece_size, regions_, sampler_);
  SampleStats stretch(block.first(plan.piece_size), plan.runs);
  PeriodCheck period(block.first(plan.piece_size));
  for (size_t start = plan.piece_size; start < plan.pieces * plan.piece_size;
       start += plan.piece_size) {
    const Bytes piece = block.subspan(start, plan.piece_size);
    if (start + 2 * plan.piece_size <= block.size()) {
      simd::prefetch_lag_runs(block.subspan(start + plan.piece_size, plan.piece_size), plan.runs);
    }
    const SampleStats next(piece, plan.runs);
    if (stretch.agrees_with(next) || (are_records(start - plan.piece_size) && are_records(start)) ||
        period.goes_on_in(piece)) {
      stretch.add(next);
    } else {
      list.add_stretch(start / kBorderGrain * kBorderGrain, stretch);
      stretch = next;
      period = PeriodCheck(piece);
    }
  }
  list.add_stretch(block.size(), stretch);
  return std::span(regions_).first(list.count());
}

}  // namespace hufflane::engine
