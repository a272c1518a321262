// The x86 intrinsics. GCC's <immintrin.h> takes most of a second to parse, nearly all of it for
// AVX-512. So without that, only its parts up to AVX2 are read. A later #include adds the others.
#pragma once

#if defined(__AVX512F__) || defined(__clang__) || !defined(__GNUC__) || \
    defined(_IMMINTRIN_H_INCLUDED)
#include <immintrin.h>
#else
// clang-format off
#define _IMMINTRIN_H_INCLUDED
#include <x86gprintrin.h>
#include <smmintrin.h>
#include <avxintrin.h>
#include <avx2intrin.h>
#undef _IMMINTRIN_H_INCLUDED
// clang-format on
#endif
