// What a run says of each input at a glance: one table, and a few sentences. The terminal and the
// report both show this.
#pragma once

#include <vector>

#include "experiments/results/record.hpp"

namespace dynseq::bench {

/// One overview for each input. The cells must be in the order of the plan, and have their ratios.
std::vector<overview> overviews_of(const run_result& run);

}  // namespace dynseq::bench
