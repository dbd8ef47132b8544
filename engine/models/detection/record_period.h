// The wide search for the size of a record. It takes eight times the sample of find_period, and so
// also sees records in which only a byte or two are calm, such as blocks of quantised weights.
#pragma once

#include "simd/ops/bytes.h"

namespace hufflane::engine {

// Up to HFL_MAX_RECORD. 0 if no distance stands out, or only the width of an element.
size_t find_record_period(Bytes content);

// Whether bytes that far apart are clearly more alike than others in this content too.
bool has_record_period(Bytes content, size_t period);

}  // namespace hufflane::engine
