#pragma once

#include <atomic>
#include <cfloat>

#ifdef __x86_64__
#include <xmmintrin.h>
#else
#include <cfenv>
#endif

// The format fixes every rounding, so the compiler must neither skip nor add one.
#if FLT_EVAL_METHOD == 2 || defined(__FAST_MATH__)
#error "the scaled part needs IEEE 754 arithmetic: no -ffast-math, and no x87"
#endif

namespace hufflane::simd {

// While it lives, this thread rounds to nearest, keeps subnormal numbers and traps nothing. Then
// the caller's modes and exception flags come back. The arithmetic must lie behind a call that the
// compiler cannot see through, such as a dispatch, or it may be moved out of the scope.
class DefaultFloatEnvironment {
 public:
  DefaultFloatEnvironment() {
#ifdef __x86_64__
    saved_ = _mm_getcsr();
    if ((saved_ & ~_MM_EXCEPT_MASK) != _MM_MASK_MASK) _mm_setcsr(_MM_MASK_MASK);
#else
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
#endif
    std::atomic_signal_fence(std::memory_order_seq_cst);
  }

  ~DefaultFloatEnvironment() {
    std::atomic_signal_fence(std::memory_order_seq_cst);
#ifdef __x86_64__
    _mm_setcsr(saved_);
#else
    std::fesetenv(&saved_);
#endif
  }

  DefaultFloatEnvironment(const DefaultFloatEnvironment&) = delete;
  DefaultFloatEnvironment& operator=(const DefaultFloatEnvironment&) = delete;

 private:
#ifdef __x86_64__
  // <cfenv> would also save the x87 unit, which takes as long as a short column's whole transform.
  unsigned saved_;
#else
  std::fenv_t saved_;
#endif
};

}  // namespace hufflane::simd
