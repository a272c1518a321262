// Two executables that build their structures once, and then take turns pass by pass.
//
// Each side runs `dynseq-bench serve-ab`, and speaks in lines of JSON on its standard streams:
//
//     side: {"protocol": 1, "groups": ..., "method": ..., "context": ...}, or {"refusal": ...}
//     for each group:
//         side: {"ready": true}
//         ab:   {"cells": [...], "measures": [...], "placement": ...}
//         side: {"cells": [their records], "is_placed": ...}, and so on
//         ab:   {"next": true}
#pragma once

#include <array>
#include <string>

#include "experiments/compare/comparison.hpp"
#include "experiments/run/plan.hpp"
#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {

/// Runs one side of the protocol, on the standard streams.
void serve_lockstep(plan_options options);

/// `commands` start the old and the new side. Throws user_error if a side does not speak the
/// protocol, or the two have different groups.
comparison compare_in_lockstep(const std::array<std::vector<std::string>, 2>& commands,
                               double seconds, const thresholds& limits,
                               const scratch_space& scratch);

}  // namespace dynseq::bench
