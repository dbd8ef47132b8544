// Floating-point environments that a host program may have set.
#pragma once

#include <gtest/gtest.h>

#include <cfenv>
#include <cstdint>

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace hufflane::test {

// The register that holds the vector unit's modes, where we know it.
inline uint64_t float_control() {
  uint64_t control = 0;
#if defined(__x86_64__)
  control = _mm_getcsr();
#elif defined(__aarch64__)
  asm volatile("mrs %0, fpcr" : "=r"(control));
#endif
  return control;
}

inline void flush_subnormals() {
#if defined(__x86_64__)
  constexpr unsigned kFlushResultsAndInputs = 0x8040;
  _mm_setcsr(_mm_getcsr() | kFlushResultsAndInputs);
#elif defined(__aarch64__)
  constexpr uint64_t kFlushAndDefaultNan = 3 << 24;
  asm volatile("msr fpcr, %0" : : "r"(float_control() | kFlushAndDefaultNan));
#endif
}

// Most ARM processors cannot trap, and ignore this.
inline void trap_everything() {
#if defined(__x86_64__)
  _mm_setcsr(_mm_getcsr() & ~_MM_MASK_MASK);
#elif defined(__aarch64__)
  constexpr uint64_t kTraps = 0x9F00;
  asm volatile("msr fpcr, %0" : : "r"(float_control() | kTraps));
#endif
}

// Runs `body`, which itself computes no floats, in each, and checks that modes and flags stay.
template <class Body>
void for_each_float_mode(const Body& body) {
  const auto run = [&](const char* name, const auto& set) {
    SCOPED_TRACE(name);
    std::fenv_t before;
    std::fegetenv(&before);
    std::feclearexcept(FE_ALL_EXCEPT);
    set();
    const uint64_t control = float_control();
    const int rounding = std::fegetround();
    const int flags = std::fetestexcept(FE_ALL_EXCEPT);
    body();
    const bool kept = float_control() == control && std::fegetround() == rounding &&
                      std::fetestexcept(FE_ALL_EXCEPT) == flags;
    std::fesetenv(&before);
    EXPECT_TRUE(kept);
  };
  run("default", [] {});
  run("upward", [] { std::fesetround(FE_UPWARD); });
  run("downward", [] { std::fesetround(FE_DOWNWARD); });
  run("toward zero", [] { std::fesetround(FE_TOWARDZERO); });
  run("flags raised", [] { std::feraiseexcept(FE_DIVBYZERO | FE_OVERFLOW); });
  run("flush to zero", flush_subnormals);
  run("traps", trap_everything);
}

}  // namespace hufflane::test
