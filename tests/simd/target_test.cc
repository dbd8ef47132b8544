#include <hufflane/hufflane.h>

#include <set>

#include "tests/support/each_target.h"

namespace hufflane::simd {
namespace {

TEST(Targets, EachHasKernelsOfItsOwn) {
  std::vector<Target> visited;
  std::set<size_t> kernels;
  test::for_each_target([&] {
    visited.push_back(current_target());
    kernels.insert(dispatch_index());
    EXPECT_STREQ(hfl_target(), target_name(current_target()));
  });
  EXPECT_EQ(visited, supported_targets());
  EXPECT_EQ(kernels.size(), visited.size());
  EXPECT_EQ(visited.back(), Target::kScalar);
#ifdef __aarch64__
  EXPECT_EQ(visited.front(), Target::kNeon);
#endif
}

}  // namespace
}  // namespace hufflane::simd
