#pragma once

#include "engine/models/detection/contest.h"
#include "engine/models/detection/layout_query.h"
#include "engine/models/planes/plane_sample.h"

namespace hufflane::engine {

// As choose_layout, for a column's integers or indices: their width, order and lead are known. The
// hints of channels and row hold for them as for the elements. There is always a cost.
Choice choose_integer_layout(Bytes integers, uint8_t width, const LayoutQuery& query,
                             PlaneSampler& sampler);

}  // namespace hufflane::engine
