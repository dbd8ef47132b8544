// Included before each file of the library when it is built to run in Bochs 2.7, which gets these
// AVX-512 instructions wrong. What the kernels compute stays the same.
#pragma once

#include "simd/target/intrinsics.h"

// With every bit of the mask set, it compresses nothing.
#define _mm512_mask_compress_epi8(rest, keep, from) \
  ((keep) == ~0ULL ? (from) : _mm512_mask_compress_epi8(rest, keep, from))
#define _mm512_mask_compress_epi16(rest, keep, from) \
  ((keep) == ~0U ? (from) : _mm512_mask_compress_epi16(rest, keep, from))

// It expands wrongly from memory.
#define HFL_IN_REGISTER(vector) \
  ({                            \
    __m512i held = (vector);    \
    asm("" : "+v"(held));       \
    held;                       \
  })
#define _mm512_mask_expand_epi8(rest, fill, from) \
  _mm512_mask_expand_epi8(rest, fill, HFL_IN_REGISTER(from))
#define _mm512_mask_expand_epi16(rest, fill, from) \
  _mm512_mask_expand_epi16(rest, fill, HFL_IN_REGISTER(from))

// It masks a multishift by whole lanes, and not by bytes.
#define _mm512_mask_multishift_epi64_epi8(rest, take, shifts, from) \
  _mm512_mask_mov_epi8(rest, take, HFL_IN_REGISTER(_mm512_multishift_epi64_epi8(shifts, from)))

// It inverts the result of an affine transformation, so the constant inverts it again.
asm(R"(.macro vgf2p8affineqb constant, matrices, bytes, result
  {evex} vgf2p8affineqb \constant ^ 255, \matrices, \bytes, \result
.endm)");
