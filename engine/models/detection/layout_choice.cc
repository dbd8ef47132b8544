#include "engine/models/detection/layout_choice.h"

#include <algorithm>
#include <numeric>

#include "engine/base/element_type.h"
#include "engine/models/detection/delta_search.h"
#include "engine/models/detection/layout_estimator.h"
#include "engine/models/detection/periods.h"
#include "engine/models/detection/record_period.h"

namespace hufflane::engine {
namespace {

using simd::Recoding;

// To try layouts on a text shorter than this would add a tenth to the time that it takes to code.
constexpr size_t kLongText = 256 << 10;
// In less than this, the screen's few lags have to do, unless it has seen numbers.
constexpr size_t kAlwaysScannedSize = 16 << 10;

// The sign move leaves the exponent of these alone in the top plane. Those of F16 and F64 do not
// fill a byte, so the data decides there.
bool always_moves_sign(const LayoutQuery& query) {
  const int type = query.hints.type & ~HFL_TYPE_BIG_ENDIAN;
  return type == HFL_TYPE_BF16 || type == HFL_TYPE_F32;
}

bool is_only_bytes(const LayoutHints& hints) {
  return valid_element_type(hints.type).width == 1 && hints.channels <= 1 && hints.row == 0;
}

class LayoutChoice {
 public:
  LayoutChoice(Bytes content, const SampleStats& stats, const LayoutQuery& query,
               const std::optional<ArrayLayout>& previous, PlaneSampler& sampler)
      : content_(content),
        stats_(stats),
        query_(query),
        previous_(previous),
        sampler_(sampler),
        type_(valid_element_type(query.hints.type)),
        width_(type_.width != 0 ? type_.width : stats.width()),
        contest_(content.size()),
        estimator_(content, query, sampler, contest_) {}

  // Enters nothing if the content shows no sign of numbers.
  void estimate() {
    if (query_.hints.record >= kLeastRecordSize) {
      estimator_.enter_records(query_.hints.record);
      return;
    }
    const bool hinted = query_.hints.any();
    const bool smooth = query_.effort().arrays == ArraySearch::kEverywhere ||
                        (query_.effort().searches_widely() && !stats_.looks_like_text()) ||
                        stats_.favours_delta(std::bit_ceil(width_));
    const Period period = choose_period(smooth || hinted || width_ > 1);
    // The screen's phases see no other period, and no width in a pattern that never changes.
    const bool unscreened =
        simd::kMaxElementWidth % period.best != 0 || (width_ == 1 && period.best > 1);
    // Small values around a carry, such as signed ones around 0, spend a bit on their upper bytes.
    const bool small = width_ > 1 && stats_.is_smooth();
    const bool tries_delta = smooth || unscreened || small || (hinted && !is_float_weights_hint());
    const size_t record = query_.likely_record;
    const bool has_records = record != 0 && content_.size() >= kFewestRecords * record &&
                             has_record_period(content_, record);
    if (width_ == 1 && !tries_delta && !has_records) return;

    if (!always_moves_sign(query_)) {
      enter({{{width_, type_.big_endian},
              width_ == 3 ? uint8_t{0} : stats_.profile(width_).little_endian_lead()}});
    }
    const Cost plain_cost = contest_.best_cost();
    if (tries_delta) enter_deltas(period);
    // Moving the sign saves less than a bit for each element.
    if (plain_cost - contest_.best_cost() < content_.size() / width_ || always_moves_sign(query_)) {
      enter_sign_moves();
    }
    if (tries_delta) look_for_records(period);
    if (has_records) estimator_.enter_records(record);
  }

  [[nodiscard]] const Contest& contest() const { return contest_; }

 private:
  // Floats are often weights, which no delta helps; the screen tells, unless a row is to be tried.
  [[nodiscard]] bool is_float_weights_hint() const {
    return type_.is_float && query_.hints.row == 0 && query_.hints.channels <= 1;
  }

  // Any buffer is rightly hinted as bytes, so that alone rules out no period and no record.
  [[nodiscard]] bool may_be_records() const {
    return query_.hints.channels == 0 && (type_.width == 0 || is_only_bytes(query_.hints));
  }

  [[nodiscard]] Period choose_period(bool shows_numbers) const {
    if (query_.hints.channels != 0) return {size_t{query_.hints.channels} * width_};
    const bool worth_a_scan = shows_numbers || query_.effort().searches_widely() ||
                              (content_.size() >= kAlwaysScannedSize && !stats_.looks_like_text());
    const size_t least_size =
        query_.effort().searches_widely() ? kLeastScannedSize : kAlwaysScannedSize / 2;
    if (worth_a_scan && content_.size() >= least_size)
      return find_period(content_, may_be_records() ? 0 : type_.width);
    return {shows_numbers ? std::lcm(stats_.lag(), std::max<size_t>(type_.width, 1)) : 1};
  }

  [[nodiscard]] size_t sample_size() const {
    if (query_.effort().searches_widely()) return content_.size() / 8 + 8192;
    return std::clamp<size_t>(content_.size() / 128, 288, 1024) * std::clamp<size_t>(width_, 2, 4);
  }

  void enter(const ArrayLayout& layout) {
    estimator_.enter(layout, sample_size(), previous_ && previous_->reads_like(layout));
  }

  void enter_sign_moves() {
    if (width_ == 1 || width_ == 3 || (type_.width != 0 && !type_.is_float)) return;
    const auto enter_order = [&](bool big_endian) {
      const PlaceProfile profile = stats_.profile(width_);
      const uint8_t lead = big_endian ? profile.big_endian_lead() : profile.widened_lead();
      enter({{{width_, big_endian, Recoding::kMoveSign}, lead}});
    };
    enter_order(type_.big_endian);
    const std::optional<ArrayLayout>& best = contest_.best();
    // Read in the wrong order, floats gain nearly as much, but seem to start at an odd place.
    const bool settled =
        best && best->planes.format.recoding != Recoding::kNone && best->planes.lead == 0;
    if (!settled && type_.width == 0 && query_.allows_second_form() &&
        content_.size() >= kAlwaysScannedSize) {
      enter_order(true);
    }
  }

  void enter_deltas(Period period) {
    DeltaSearch search(content_, query_, sampler_);
    if (previous_) search.try_elements_of(*previous_);
    for (const uint8_t width : std::array<uint8_t, 5>{8, 4, 3, 2, 1}) {
      if (type_.width != 0 && width != type_.width) continue;
      if (query_.hints.channels != 0) {
        search.try_elements(width, query_.hints.channels);
      } else if (period.best % width == 0 || width == width_) {
        // Where most bytes are alike, the period can be shorter than an element.
        search.try_elements(width, static_cast<uint32_t>(std::lcm(period.best, width) / width));
        // A counter matches itself best wherever its low bytes happen to come round.
        if (width >= 4 && width == width_) search.try_counter(width);
      }
    }
    for (const DeltaSearch::Candidate& found : search.find_predictors(period.base)) {
      enter(found.layout);
    }
    if (const std::optional<ArrayLayout> rival = search.rival()) enter(*rival);
  }

  void look_for_records(Period period) {
    if (!query_.allows(PartKind::kRecords) || !may_be_records() ||
        content_.size() < kLeastScannedSize) {
      return;
    }
    const std::optional<ArrayLayout>& best = contest_.best();
    const simd::ElementFormat format = best ? best->planes.format : simd::ElementFormat{};
    const size_t width = format.width;
    size_t size = find_record_size(content_, period.best);
    // At the best lag, a counter may happen to look like a constant.
    if (period.base != period.best) {
      const size_t both = std::lcm(size, find_record_size(content_, period.base));
      if (both <= kMaxFoundRecord) size = both;
    }
    // So many channels of bytes are more likely fields, though all be about as calm.
    if (size == 1 && width == 1 && best && best->channels > 4) size = best->channels;
    // Records that are just the elements add only a predictor for each plane. That is worth a look
    // where 8 bytes passed for a counter, yet stay large: they may be a counter and other fields.
    const bool unlike_elements =
        width % size != 0 || (size == simd::kMaxElementWidth && format.delta_count() > 1 &&
                              contest_.best_cost() > 2 * content_.size());
    const bool careful = query_.effort().searches_widely() && size >= kLeastRecordSize;
    if ((unlike_elements || careful) && content_.size() >= kFewestRecords * size)
      estimator_.enter_records(size);
  }

  Bytes content_;
  const SampleStats& stats_;
  const LayoutQuery& query_;
  const std::optional<ArrayLayout>& previous_;
  PlaneSampler& sampler_;
  ElementType type_;
  uint8_t width_;  // as hinted, or as the screen sees it
  Contest contest_;
  LayoutEstimator estimator_;
};

}  // namespace

std::optional<ArrayLayout> fallback_layout(const LayoutQuery& query) {
  const ElementType type = valid_element_type(query.hints.type);
  if (type.width == 0 && !query.needs_layout && query.hints.record < kLeastRecordSize) {
    return std::nullopt;
  }
  const Recoding recoding = always_moves_sign(query) ? Recoding::kMoveSign : Recoding::kNone;
  return ArrayLayout{{{std::max<uint8_t>(type.width, 1), type.big_endian, recoding}}};
}

Choice choose_layout(Bytes content, const SampleStats& stats, const LayoutQuery& query,
                     const std::optional<ArrayLayout>& previous, PlaneSampler& sampler) {
  const bool searches_anyway =
      query.effort().arrays == ArraySearch::kEverywhere || query.hints.any() || query.needs_layout;
  if (!searches_anyway && content.size() < kLongText && stats.may_be_text()) return {};
  LayoutQuery open_query = query;
  if (is_only_bytes(query.hints)) open_query.hints.channels = 0;
  LayoutChoice choice(content, stats, open_query, previous, sampler);
  choice.estimate();
  return choice.contest().winner(fallback_layout(query));
}

}  // namespace hufflane::engine
