// The result of a run before it has any cell.
#pragma once

#include "experiments/results/record.hpp"
#include "experiments/run/plan.hpp"

namespace dynseq::bench {

/// For a plan that is not yet cut into shards. It builds the plan's modules, to note their hashes.
run_result new_record(const plan& whole, const plan_options& options, const std::string& shard = "",
                      bool builds_modules = true);

/// Has the report's own code try the suite's layout, so that a mistake shows before the run.
/// Throws user_error.
void check_layout(const plan& whole, const plan_options& options);

}  // namespace dynseq::bench
