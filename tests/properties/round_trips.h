// A fixture for contents that the encoder should give a certain part.
#pragma once

#include <gtest/gtest.h>

#include "tests/harness/all_targets.h"

namespace hufflane::harness {

std::string describe(const Options& options, size_t size);

class RoundTrips : public testing::Test {
 protected:
  // Against either guard page. Returns the frame's size. The reference decoder reads all but long
  // contents.
  size_t round_trip(const Options& options, Input content);

  // Streams and two threads write the bytes of one call, and any pieces and ranges read them.
  void check_streams_and_ranges(Options options, const Data& content);

  // One context codes and decodes each of `contents` in turn, at levels that keep changing, and
  // writes what a new context writes.
  void check_independence(const Options& options, const std::vector<Data>& contents);

  // The round trips prove little unless the encoder chose these.
  void expect_used(std::initializer_list<const char*> features) const;
  void expect_unused(const reference::Features& features) const;

  Rng rng_{1};
  AllTargets all_targets_;
  reference::Features features_;
};

}  // namespace hufflane::harness
