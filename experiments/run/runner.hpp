// Decides the order of the passes, so that the cells of a group take turns.
#pragma once

#include <functional>

#include "experiments/run/plan.hpp"
#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// Calls `finished` with the records of each group's cells, as a JSON list. Progress goes to
/// stderr.
void run_plan(const plan& whole, const std::function<void(const json& cells)>& finished);

}  // namespace dynseq::bench
