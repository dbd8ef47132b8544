#include <gtest/gtest.h>
#include <hufflane/hufflane.h>

#include <string>

namespace hufflane {
namespace {

TEST(Version, MacrosAndLibraryAgree) {
  const std::string dotted = std::to_string(HFL_VERSION_MAJOR) + "." +
                             std::to_string(HFL_VERSION_MINOR) + "." +
                             std::to_string(HFL_VERSION_PATCH);
  EXPECT_EQ(dotted, HFL_VERSION_STRING);
  EXPECT_EQ(dotted, hfl_version());
  EXPECT_EQ(HFL_VERSION_NUMBER / 10000, HFL_VERSION_MAJOR);
  EXPECT_EQ(HFL_VERSION_NUMBER / 100 % 100, HFL_VERSION_MINOR);
  EXPECT_EQ(HFL_VERSION_NUMBER % 100, HFL_VERSION_PATCH);
}

#if HFL_VERSION_NUMBER < 10100
#error "HFL_VERSION_NUMBER must be of use to the preprocessor"
#endif

}  // namespace
}  // namespace hufflane
