// What a suite may ask for. Each limit lies well above real use, and is checked before any work.
#pragma once

#include <cstdint>

namespace dynseq::bench::limits {

inline constexpr std::uint64_t suite_bytes = std::uint64_t{1} << 20;
inline constexpr std::uint64_t nesting = 16;
inline constexpr std::uint64_t cells = 100'000;
inline constexpr std::uint64_t name_bytes = 500;  // also of a regular expression

/// PCRE2's limits on matching a regular expression at one place in a name.
inline constexpr std::uint32_t match_steps = 1'000'000;
inline constexpr std::uint32_t match_depth = 100'000;
inline constexpr std::uint32_t match_kib = 64 << 10;

/// The harness holds an input at 1, 8 or 32 bits per symbol, and a trace at 24 bytes per operation.
inline constexpr std::uint64_t symbols = std::uint64_t{1} << 33;
inline constexpr std::uint64_t operations = std::uint64_t{1} << 30;

inline constexpr std::uint64_t positions = std::uint64_t{1} << 30;  // of partial sums
inline constexpr std::uint64_t sigma = std::uint64_t{1} << 32;
inline constexpr std::uint64_t document = (std::uint64_t{1} << 32) - 1;  // bytes

}  // namespace dynseq::bench::limits
