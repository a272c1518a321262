// Three fixed loops, timed in every round, that tell how fast the machine was just then. A result
// file keeps their times under "calibration".
//
// A machine slows in different ways: its clock drops, a neighbour shares the core, or others fill
// the caches. Each probe responds to one of these, and a structure to some mixture of them.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

namespace dynseq::bench {

inline constexpr std::array<std::string_view, 3> probe_names{"clock", "core", "memory"};

/// Nanoseconds per step of each probe, in the order of probe_names.
using probe_reading = std::array<double, probe_names.size()>;

/// Times the "core" probe alone, which takes a fifth of a millisecond.
double read_core_probe();

class timing_probes {
public:
    /// The memory that it reads at random is about as large as the input, so that it lies in the
    /// same level of the caches as the structures do.
    explicit timing_probes(std::uint64_t input_bytes);

    /// Takes about a millisecond.
    probe_reading read();

private:
    std::vector<std::uint64_t> table_;
    std::uint64_t state_ = 1;
};

}  // namespace dynseq::bench
