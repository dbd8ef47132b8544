// Include before any Highway header: all kernels must be compiled for the same set of targets.
#pragma once

#define HWY_WANT_AVX3_DL
#define HWY_COMPILE_ALL_ATTAINABLE

// The NEON target that every 64-bit ARM runs. Highway 1.0.3 has only one, which it reserves for
// processors with AES; no kernel uses AES, so target.cc takes it regardless.
#define HFL_NEON (HWY_NEON_WITHOUT_AES != 0 ? HWY_NEON_WITHOUT_AES : HWY_NEON)

// Everything else is off: AVX-512 without VBMI2 takes the AVX2 kernels, and SVE takes NEON's.
// Highway's SSE4 needs AES, so processors as old as Nehalem rely on SSSE3.
#define HWY_DISABLED_TARGETS \
  (~(HWY_AVX3_DL | HWY_AVX2 | HWY_SSE4 | HWY_SSSE3 | HFL_NEON | HWY_EMU128 | HWY_SCALAR))

#include <hwy/detect_targets.h>

// The preprocessor reads an unknown name as 0, and the compiler must agree with it.
#ifndef HWY_NEON_WITHOUT_AES
#define HWY_NEON_WITHOUT_AES 0
#endif

#include "simd/target/intrinsics.h"
#include "simd/target/target.h"

// The current target's version of a function given to HWY_EXPORT.
#define HFL_DISPATCH(function) HWY_DISPATCH_TABLE(function)[::hufflane::simd::dispatch_index()]

// True while Highway compiles the target whose kernels hold 64 lanes in two vectors.
#define HFL_TARGET_IS_AVX512 (HWY_TARGET == HWY_AVX3_DL)
#define HFL_TARGET_IS_AVX2_SSE_NEON (!HFL_TARGET_IS_AVX512 && !HFL_TARGET_IS_SCALAR)
#define HFL_TARGET_IS_NEON (HWY_TARGET == HFL_NEON)
// True while Highway compiles its fallback target, whose kernels are plain C++.
#define HFL_TARGET_IS_SCALAR (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)
