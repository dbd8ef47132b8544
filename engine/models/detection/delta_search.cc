#include "engine/models/detection/delta_search.h"

#include <algorithm>
#include <numeric>

#include "engine/models/detection/contest.h"
#include "engine/models/detection/periods.h"
#include "simd/planes/residuals.h"

namespace hufflane::engine {
namespace {

size_t delta_sample_size(size_t content_size, const Level& level) {
  if (level.searches_widely()) return content_size / 16 + 4096;
  return std::clamp<size_t>(content_size / 128, 4 * PlaneSampler::kRunSize, 4096);
}

}  // namespace

DeltaSearch::DeltaSearch(Bytes content, const LayoutQuery& query, PlaneSampler& sampler)
    : content_(content),
      query_(query),
      type_(valid_element_type(query.hints.type)),
      sampler_(sampler),
      sample_size_(delta_sample_size(content.size(), query.effort())) {}

size_t DeltaSearch::cost_of(const PlaneLayout& layout, size_t sample_size) {
  const Bytes residuals = sampler_.residuals(content_, layout, sample_size);
  const size_t sampled = residuals.size() / layout.format.lane_width() * layout.format.width;
  return sampled == 0 ? SIZE_MAX : simd::magnitude_cost(residuals) * 1024 / sampled;
}

void DeltaSearch::try_reading(const PlaneLayout& layout) {
  // Wrong elements are far worse than right ones, so half the sample tells them apart.
  const size_t cost = cost_of(layout, sample_size_ / 2);
  if (cost == SIZE_MAX) return;
  const bool narrower = layout.format.width < elements_.layout.planes.format.width;
  Candidate candidate{{layout, layout.format.distances[0]}, cost};
  if (cost + cost / (narrower ? 32 : 256) < elements_.cost) std::swap(candidate, elements_);
  if (candidate.cost < runner_up_.cost && candidate.layout.planes != elements_.layout.planes) {
    runner_up_ = candidate;
  }
}

void DeltaSearch::try_elements_of(const ArrayLayout& layout) {
  const auto& [format, lead] = layout.planes;
  if (layout.channels == 0) return;
  try_reading(
      {{format.width, format.big_endian, simd::Recoding::kZigzag, {layout.channels}}, lead});
}

void DeltaSearch::try_elements(uint8_t width, uint32_t channels) {
  if (!query_.allows_second_form() && (width == 3 || channels > kMaxFirstFormDistance)) return;
  try_readings(width, {channels});
}

void DeltaSearch::try_counter(uint8_t width) {
  if (query_.allows_second_form()) try_readings(width, {1, 1});
}

void DeltaSearch::try_readings(uint8_t width, simd::Distances distances) {
  if (width == 1) return try_reading({{width, false, simd::Recoding::kZigzag, distances}});
  const PlaceProfile profile(content_, size_t{width} * distances[0], width);
  // The profile can mislead, and most arrays start on a whole element.
  uint32_t little_leads = 1 | 1 << profile.little_endian_lead() | 1 << profile.widened_lead();
  uint32_t big_leads = 1 << profile.big_endian_lead() | (type_.big_endian ? 1 : 0);
  if (type_.big_endian) little_leads = 0;
  if (!query_.allows_second_form() || (type_.width != 0 && !type_.big_endian)) big_leads = 0;
  for (const bool big_endian : {false, true}) {
    for (uint32_t leads = big_endian ? big_leads : little_leads; leads != 0; leads &= leads - 1) {
      try_reading({{width, big_endian, simd::Recoding::kZigzag, distances},
                   static_cast<uint8_t>(std::countr_zero(leads))});
    }
  }
}

void DeltaSearch::try_predictor(simd::Distances distances, uint32_t channels, uint32_t row) {
  Candidate candidate{{elements_.layout.planes, channels, row}};
  simd::ElementFormat& format = candidate.layout.planes.format;
  format.distances = distances;
  if (!query_.allows_second_form() && format.delta_count() > 1) return;
  candidate.cost = cost_of(candidate.layout.planes, sample_size_);
  if (candidate.cost == SIZE_MAX) return;
  candidate.cost += delta_price(candidate.cost, format, query_.effort());
  if (!query_.allows_second_form()) format.recoding = simd::Recoding::kFold;

  size_t place = predictor_count_;
  predictor_count_ = std::min(predictor_count_ + 1, predictors_.size());
  for (; place > 0 && candidate.cost < predictors_[place - 1].cost; --place) {
    if (place < predictors_.size()) predictors_[place] = predictors_[place - 1];
  }
  if (place < predictors_.size()) predictors_[place] = candidate;
}

void DeltaSearch::try_row(uint32_t channels, size_t row) {
  if (row < 2 || row * channels > content_.size() || !query_.allows_second_form()) return;
  const auto tuples = static_cast<uint32_t>(row);
  const uint32_t above = tuples * channels;
  try_predictor({above}, channels, tuples);
  try_predictor({channels, above}, channels, tuples);
  if (channels > 1) try_predictor({1, channels, above}, channels, tuples);
}

// Distances rise, so that the decoder's sums stay close behind one another.
std::span<const DeltaSearch::Candidate> DeltaSearch::find_predictors(size_t base_period) {
  if (elements_.cost == SIZE_MAX) return {};
  const uint32_t period = elements_.layout.channels;
  const size_t width = elements_.layout.planes.format.width;
  const auto base = static_cast<uint32_t>(std::lcm(base_period, width) / width);
  const uint32_t fewer = base < period && period % base == 0 ? base : 1;
  // So many channels are the tuples of a short row.
  const bool is_row = query_.hints.channels == 0 && period > kMaxFoundChannels;
  const uint32_t channels = is_row ? fewer : period;
  const uint32_t row = is_row ? period / fewer : 0;
  try_predictor({period}, channels, row);
  try_predictor({period, period}, channels, row);
  const bool smooth = predictor_count_ > 1 && predictors_[0].layout.planes.format.distances[1] != 0;
  if (smooth) try_predictor({period, period, period}, channels, row);
  if (period > 1) {
    // The channels may resemble each other, as colours do; or be fewer than they seem.
    try_predictor({1, period}, channels, row);
    if (smooth) try_predictor({1, period, period}, channels, row);
    if (query_.hints.channels == 0) try_predictor({fewer}, fewer, 0);
    if (query_.hints.channels == 0 && fewer > 1) try_predictor({fewer, period}, channels, row);
  }

  const uint32_t found = predictor_count_ != 0 ? predictors_[0].layout.channels : channels;
  if (query_.hints.row != 0) {
    try_row(found, query_.hints.row);
  } else if (query_.effort().searches_widely() && content_.size() >= kLeastScannedSize) {
    const size_t tuple_size = found * width;
    for (const size_t lag : find_rows(content_, tuple_size)) try_row(found, lag / tuple_size);
  }
  // Magnitudes rank predictors only roughly, so a second that comes close is worth counting too.
  const bool is_close = predictors_[1].cost <= predictors_[0].cost + predictors_[0].cost / 64;
  const size_t worthwhile = query_.effort().searches_widely() ? predictors_.size()
                            : is_close                        ? 2
                                                              : 1;
  return std::span(predictors_).first(std::min(predictor_count_, worthwhile));
}

std::optional<ArrayLayout> DeltaSearch::rival() const {
  const auto& [format, lead] = runner_up_.layout.planes;
  if (predictor_count_ == 0 || runner_up_.cost > elements_.cost + elements_.cost / 32)
    return std::nullopt;
  ArrayLayout layout = predictors_[0].layout;
  if (runner_up_.layout.channels != elements_.layout.channels ||
      format.width != layout.planes.format.width) {
    const simd::Recoding recoding = layout.planes.format.recoding;
    layout = runner_up_.layout;
    layout.planes.format.recoding = recoding;
  }
  layout.planes.format.big_endian = format.big_endian;
  layout.planes.lead = lead;
  return layout;
}

}  // namespace hufflane::engine
