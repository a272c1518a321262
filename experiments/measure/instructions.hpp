// Instructions and simulated misses by callgrind, of the measured operations alone.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "experiments/measure/counters.hpp"

/// Callgrind counts only inside this function, and writes a total after each call.
extern "C" void dynseq_counted_stretch(const std::function<void()>& operations);

namespace dynseq::bench {

/// The operations in one counted stretch. They are few, so that a rare long pause stands out.
inline constexpr std::size_t stretch_operations = 64;

inline constexpr std::uint64_t simulated_first_level_bytes = 32 << 10;
inline constexpr std::uint64_t simulated_last_level_bytes = 1 << 20;

/// glibc picks its memcpy and the like by the processor, which would move the counts by some
/// percent. With these it takes the forms that every x86-64 processor can run.
inline constexpr const char* simulated_tunables =
    "glibc.cpu.hwcaps=-AVX512F,-AVX512VL,-AVX2,-AVX,-AVX_Fast_Unaligned_Load,-ERMS,-FSRM,-RTM,"
    "-SSSE3,-SSE4_1,-SSE4_2,-Prefer_ERMS,-Prefer_FSRM:"
    "glibc.cpu.x86_non_temporal_threshold=0x1000000";

/// The start of a command line. Each process writes a file named after its pid into `folder`.
std::vector<std::string> callgrind_command(const std::filesystem::path& folder);

struct instruction_profile {
    miss_counts totals;
    std::vector<std::uint64_t> stretches;
    std::map<std::string, std::uint64_t> functions;  // each without the functions that it calls
};

/// Reads a file that callgrind wrote. Function names lose their arguments and template arguments.
instruction_profile read_profile(const std::filesystem::path& file);

}  // namespace dynseq::bench
