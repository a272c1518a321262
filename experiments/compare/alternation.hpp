// Measures two sides in turn, until each cell's verdict is clear or the time is up.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "experiments/compare/comparison.hpp"

namespace dynseq::bench {

struct round_request {
    bool is_new_side;
    std::vector<std::string> cells;     // empty for all
    std::vector<std::string> measures;  // empty for the suite's
    unsigned placement;                 // each round has its own, from 1 on
};

/// `measure` gives the record of one run. Returns the comparison.
comparison alternate(const std::function<run_result(const round_request&)>& measure,
                     const std::function<bool()>& has_time, const thresholds& limits);

}  // namespace dynseq::bench
