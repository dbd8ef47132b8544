#pragma once

#include <gtest/gtest.h>

#include "simd/target/target.h"

namespace hufflane::test {

// Runs `body` once on each target of this processor.
template <class Body>
void for_each_target(const Body& body) {
  const simd::Target before = simd::current_target();
  for (const simd::Target target : simd::supported_targets()) {
    SCOPED_TRACE(simd::target_name(target));
    simd::cap_target(target);
    body();
  }
  simd::cap_target(before);
}

}  // namespace hufflane::test
