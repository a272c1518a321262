// Every header includes this one, directly or not, before its own code.
#pragma once

// A missing file ends the compilation at once, where #error would be followed by hundreds more.
#if __cplusplus < 202002L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 202002L)
#include "dynseq needs C++20, so compile with -std=c++20"
#elif defined(__SIZEOF_POINTER__) && __SIZEOF_POINTER__ < 8
#include "dynseq needs a 64-bit target"
#endif

// The library's inner code lies in a namespace that is named after the instructions it may use. So
// the linker can never give one source file the copy of a function that another has compiled for a
// newer processor.
#if defined(__AVX512VBMI2__)
#define DYNSEQ_VECTORS avx512vbmi2
#elif defined(__AVX512F__)
#define DYNSEQ_VECTORS avx512
#elif defined(__AVX2__)
#define DYNSEQ_VECTORS avx2
#elif defined(__AVX__)
#define DYNSEQ_VECTORS avx
#elif defined(__SSE4_2__)
#define DYNSEQ_VECTORS sse4
#elif defined(__ARM_FEATURE_SVE)
#define DYNSEQ_VECTORS sve
#else
#define DYNSEQ_VECTORS base
#endif

#if defined(__AVX512VPOPCNTDQ__)
#define DYNSEQ_BITS vpopcnt
#elif defined(__BMI2__)
#define DYNSEQ_BITS bmi2
#elif defined(__POPCNT__)
#define DYNSEQ_BITS popcnt
#else
#define DYNSEQ_BITS plain
#endif

#define DYNSEQ_PASTE(vectors, bits) for_##vectors##_##bits
#define DYNSEQ_NAME(vectors, bits) DYNSEQ_PASTE(vectors, bits)
#define DYNSEQ_INSTRUCTIONS DYNSEQ_NAME(DYNSEQ_VECTORS, DYNSEQ_BITS)

// A public class has one name in all source files, so its few functions are tagged with the
// instruction set instead. The special members that the compiler would declare need the tag too.
#define DYNSEQ_QUOTE(name) #name
#define DYNSEQ_TAG(name) [[gnu::abi_tag(DYNSEQ_QUOTE(name))]]
#define DYNSEQ_TAGGED DYNSEQ_TAG(DYNSEQ_INSTRUCTIONS)

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define DYNSEQ_TAGGED_COPIES(Class)                         \
    DYNSEQ_TAGGED Class(const Class&) = default;            \
    DYNSEQ_TAGGED Class(Class&&) = default;                 \
    DYNSEQ_TAGGED Class& operator=(const Class&) = default; \
    DYNSEQ_TAGGED Class& operator=(Class&&) = default;      \
    DYNSEQ_TAGGED ~Class() = default
// NOLINTEND(bugprone-macro-parentheses)

namespace dynseq {
inline namespace DYNSEQ_INSTRUCTIONS {
namespace detail {}  // namespace detail
}  // namespace DYNSEQ_INSTRUCTIONS
}  // namespace dynseq
