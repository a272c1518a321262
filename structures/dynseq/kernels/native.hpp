// Chooses the widest form of the kernels that the compiler's flags allow.
#pragma once

#include <dynseq/kernels/avx2.hpp>
#include <dynseq/kernels/avx512.hpp>
#include <dynseq/kernels/portable.hpp>

namespace dynseq::kernels {

#if defined(DYNSEQ_HAS_AVX512)
using native = avx512;
#elif defined(DYNSEQ_HAS_AVX2)
using native = avx2;
#else
using native = portable;
#endif

}  // namespace dynseq::kernels
