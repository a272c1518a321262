// Sums up the counted work of a trace, one operation at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <dynseq/basics/work.hpp>

namespace dynseq::bench {

/// A trace is cut into at most this many stretches, to show a measure along it.
inline constexpr std::size_t timeline_points = 128;

constexpr std::size_t timeline_window(std::size_t operations) {
    return std::max<std::size_t>((operations + timeline_points - 1) / timeline_points, 1);
}

/// Plain data, so that a pass can send it as bytes.
struct work_tally {
    work_counts total{};
    work_counts most{};  // in one operation
    // The most that one operation migrated, in each stretch of the trace.
    std::array<std::uint64_t, timeline_points> migrated_by_stretch{};

    void add(const work_counts& counts, std::size_t stretch) {
        for (std::size_t kind = 0; kind < counts.size(); ++kind) {
            total[kind] += counts[kind];
            most[kind] = std::max(most[kind], counts[kind]);
        }
        migrated_by_stretch[stretch] = std::max(migrated_by_stretch[stretch],
                                                counts[static_cast<std::size_t>(work::migrated)]);
    }
};

}  // namespace dynseq::bench
