#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string_view>

#include "simd/target/target.h"

namespace hufflane::test {

// Runs `body` once on each target of this processor. An emulator is slow, so there
// HUFFLANE_TEST_TARGET names the only one to take, which it must have.
template <class Body>
void for_each_target(const Body& body) {
  const simd::Target before = simd::current_target();
  const char* const only = std::getenv("HUFFLANE_TEST_TARGET");
  bool has_run = false;
  for (const simd::Target target : simd::supported_targets()) {
    if (only != nullptr && std::string_view(only) != simd::target_name(target)) continue;
    has_run = true;
    SCOPED_TRACE(simd::target_name(target));
    simd::cap_target(target);
    body();
  }
  simd::cap_target(before);
  EXPECT_TRUE(has_run) << "This processor lacks the target in HUFFLANE_TEST_TARGET";
}

}  // namespace hufflane::test
