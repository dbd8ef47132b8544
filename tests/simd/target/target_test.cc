// The choice of kernels, seen through a kernel that says which target it was compiled for.
#include "simd/target/dispatch.h"

#include <gtest/gtest.h>
#include <hufflane/hufflane.h>

#include <cctype>
#include <cstdlib>

#include "tests/support/each_target.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tests/simd/target/target_test.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace hufflane::simd::HWY_NAMESPACE {

Target own_target() {
#if HFL_TARGET_IS_AVX512
  return Target::kAvx512;
#elif HWY_TARGET == HWY_AVX2
  return Target::kAvx2;
#elif HFL_TARGET_IS_NEON
  return Target::kNeon;
#elif HFL_TARGET_IS_SCALAR
  return Target::kScalar;
#else
  return Target::kSse4;
#endif
}

}  // namespace hufflane::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

#ifdef __aarch64__
#include <sys/auxv.h>

// Every processor that qemu offers has AES. To Highway, this makes it one without: a Raspberry
// Pi 4.
extern "C" unsigned long __getauxval(unsigned long type);
extern "C" [[gnu::visibility("default")]] unsigned long getauxval(unsigned long type) noexcept {
  constexpr unsigned long kPlainNeon = HWCAP_FP | HWCAP_ASIMD;
  return type == AT_HWCAP ? kPlainNeon : type == AT_HWCAP2 ? 0 : __getauxval(type);
}
#endif

namespace hufflane::simd {
namespace {

HWY_EXPORT(own_target);

// The variable is read once, so each reading needs a process that has chosen nothing yet.
// GoogleTest runs death tests before all others, and forks for each.
void expect_first_choice(const char* variable, Target expected) {
  EXPECT_EXIT(
      {
        setenv("HUFFLANE_TARGET", variable, 1);
        std::_Exit(static_cast<int>(current_target()));
      },
      testing::ExitedWithCode(static_cast<int>(expected)), "")
      << variable;
}

TEST(TargetsDeathTest, TheVariableCapsInAnyCase) {
  for (const Target target : supported_targets()) {
    std::string name = target_name(target);
    expect_first_choice(name.c_str(), target);
    for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
    expect_first_choice(name.c_str(), target);
  }
  expect_first_choice("Scalar", supported_targets().back());
  for (const char* no_cap : {"", "avx512", "scala", "scalars"}) {
    expect_first_choice(no_cap, supported_targets().front());
  }
}

TEST(Targets, OnlyAnUnknownNameIsReported) {
  const char* const outer = std::getenv("HUFFLANE_TARGET");
  const std::string before = outer != nullptr ? outer : "";
  unsetenv("HUFFLANE_TARGET");
  EXPECT_EQ(unknown_target_name(), std::nullopt);
  for (const char* known : {"", "avx512", "AVX2", "Sse4", "NEON", "scalar"}) {
    setenv("HUFFLANE_TARGET", known, 1);
    EXPECT_EQ(unknown_target_name(), std::nullopt) << known;
  }
  for (const char* unknown : {"avx", "AVX-512", "avx2 ", "sse4.2"}) {
    setenv("HUFFLANE_TARGET", unknown, 1);
    EXPECT_EQ(unknown_target_name(), unknown);
  }
  setenv("HUFFLANE_TARGET", before.c_str(), 1);
}

TEST(Targets, EachRunsItsOwnKernels) {
  std::vector<Target> visited;
  test::for_each_target([&] {
    visited.push_back(current_target());
    ASSERT_LT(dispatch_index(), std::size(HWY_DISPATCH_TABLE(own_target)));
    EXPECT_EQ(HFL_DISPATCH(own_target)(), current_target());
    EXPECT_STREQ(hfl_target(), target_name(current_target()));
  });
  EXPECT_EQ(visited, supported_targets());
#ifdef HWY_COMPILE_ONLY_STATIC
  EXPECT_EQ(visited, std::vector{HWY_STATIC_DISPATCH(own_target)()});
#else
  EXPECT_EQ(visited.back(), Target::kScalar);
#endif
}

TEST(Targets, ACapBelowAllGivesTheLowest) {
  const Target before = current_target();
  cap_target(Target::kScalar);
  EXPECT_EQ(current_target(), supported_targets().back());
  cap_target(before);
}

TEST(Targets, WhatTheHostDisabledStaysDisabled) {
  // The host's dispatch is Highway's own, here left with the lowest target alone.
  const Target before = current_target();
  const Target lowest = supported_targets().back();
  hwy::DisableTargets(~(HWY_EMU128 | HWY_SCALAR));
  ASSERT_EQ(HWY_DYNAMIC_DISPATCH(own_target)(), lowest);
  cap_target(Target::kAvx512);
  EXPECT_EQ(HWY_DYNAMIC_DISPATCH(own_target)(), lowest);
  static_cast<void>(supported_targets());
  EXPECT_EQ(HWY_DYNAMIC_DISPATCH(own_target)(), lowest);
  hwy::DisableTargets(0);
  cap_target(before);
}

#ifdef __aarch64__
TEST(Targets, ArmWithoutAesGetsNeonInSilence) {
  ASSERT_EQ(hwy::SupportedTargets() & HWY_NEON, 0) << "Highway still sees AES";
  const Target before = current_target();
  testing::internal::CaptureStderr();
  cap_target(Target::kAvx512);
  EXPECT_EQ(HFL_DISPATCH(own_target)(), Target::kNeon);
  EXPECT_EQ(supported_targets().front(), Target::kNeon);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  cap_target(before);
}
#endif

}  // namespace
}  // namespace hufflane::simd
#endif
