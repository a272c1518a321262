// How a time has changed between two runs, when the machine's speed may have changed too.
#pragma once

#include <string>

#include "experiments/compare/ratio.hpp"
#include "experiments/results/record.hpp"

namespace dynseq::bench {

/// A cell of each run.
struct cell_pair {
    const cell_result* before;
    const cell_result* after;
};

struct timed_change {
    ratio_estimate estimate;  // has no interval if the machine's change of speed is unknown

    /// "rounds", "reference", "calibration" or "none".
    std::string basis;
};

/// `reference` holds the reference's cells, or nulls. `risk` is the chance that the interval
/// misses.
timed_change time_change(cell_pair cells, cell_pair reference, double risk);

/// `field` is that of the worst case, or of a percentile.
timed_change latency_change(cell_pair cells, const std::string& field, double risk);

}  // namespace dynseq::bench
