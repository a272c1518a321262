// Turns what the passes have found into a cell's result.
#pragma once

#include "experiments/results/record.hpp"
#include "experiments/run/group_run.hpp"

namespace dynseq::bench {

/// What is known of a cell before it runs.
cell_result planned_result(const planned_part& part, const planned_input& input,
                           const planned_group& group, const planned_cell& cell);

cell_result result_of(const group_run& run, std::size_t cell);
std::vector<cell_result> results_of(const group_run& run);

}  // namespace dynseq::bench
