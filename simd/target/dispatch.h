// Include before any Highway header: all kernels must be compiled for the same set of targets.
#pragma once

#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE
#include <hwy/detect_compiler_arch.h>

// Everything else is off: AVX-512 without VBMI2 takes the AVX2 kernels, and SVE takes NEON's.
// Highway's SSE4 needs AES, so processors as old as Nehalem rely on SSSE3.
#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3_DL | HWY_AVX2 | HWY_SSE4 | HWY_SSSE3 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))

#include "simd/target/intrinsics.h"
#include "simd/target/target.h"

// The current target's version of a function given to HWY_EXPORT.
#define HFL_DISPATCH(function) HWY_DISPATCH_TABLE(function)[::hufflane::simd::dispatch_index()]

// True while Highway compiles the target whose kernels hold 64 lanes in two vectors.
#define HFL_TARGET_IS_AVX512 (HWY_TARGET == HWY_AVX3_DL)
#define HFL_TARGET_IS_AVX2_SSE_NEON (!HFL_TARGET_IS_AVX512 && !HFL_TARGET_IS_SCALAR)
// True while Highway compiles its fallback target, whose kernels are plain C++.
#define HFL_TARGET_IS_SCALAR (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)
