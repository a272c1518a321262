// The processor's own counts of instructions and misses, where the kernel offers them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "experiments/system/descriptor.hpp"

namespace dynseq::bench {

struct miss_counts {
    std::uint64_t instructions = 0;
    std::uint64_t branches = 0;                  // mispredicted
    std::uint64_t last_level = 0;                // misses of that cache
    std::optional<std::uint64_t> first_level{};  // of data, which some processors do not count
};

/// Counts the events of the calling thread outside the kernel, from its construction on.
class hardware_counters {
public:
    hardware_counters();

    /// Whether they exist and count. Many virtual machines have none.
    static bool are_offered();

    /// Whether their `last_level` is the second of three, as on AMD's Zen.
    static bool counts_second_level();

    /// The counts since the last call. None if the kernel has lent the counters to others
    /// meanwhile.
    std::optional<miss_counts> take();

private:
    std::array<descriptor, 4> events_;  // in the order of miss_counts; the first leads the group
    // The last read of the group: 3 words of header, 4 counts.
    std::array<std::uint64_t, 7> last_{};
};

}  // namespace dynseq::bench
