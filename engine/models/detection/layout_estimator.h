#pragma once

#include "engine/models/detection/contest.h"
#include "engine/models/detection/layout_query.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// With fewer records, their columns' tables cost more than they save.
inline constexpr size_t kFewestRecords = 128;

// Estimates from samples what some content costs under a layout, and enters that in a contest.
class LayoutEstimator {
 public:
  LayoutEstimator(Bytes content, const LayoutQuery& query, PlaneSampler& sampler, Contest& contest)
      : content_(content), query_(query), sampler_(sampler), contest_(contest) {}

  // Counts about `sample_size` bytes. The first layout that recodes nothing also tells the cost of
  // plain bytes.
  void enter(const ArrayLayout& layout, size_t sample_size, bool is_as_before = false);

  // Chooses each column's predictor. `size` is at most HFL_MAX_RECORD.
  void enter_records(size_t size);

 private:
  // Of `size` bytes like those of `sample`, whose counts are given.
  [[nodiscard]] Cost plane_cost(Bytes sample, const Histogram& counts, size_t size) const;
  [[nodiscard]] Cost plane_cost(Bytes sample, size_t size) const;
  // The same without a mask, so that the order of the sample does not matter.
  [[nodiscard]] Cost one_code_cost(Bytes sample, size_t size) const;
  [[nodiscard]] Cost price_of(size_t symbols) const {
    return symbols_price(symbols, query_.effort());
  }

  Bytes content_;
  const LayoutQuery& query_;
  PlaneSampler& sampler_;
  Contest& contest_;
};

}  // namespace hufflane::engine
