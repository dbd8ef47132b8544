// Include before anything else that includes <immintrin.h>. GCC 12 mistakes the deliberately
// undefined vectors inside its own AVX-512 intrinsics for uninitialised variables.
#pragma once

#ifdef __x86_64__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif
