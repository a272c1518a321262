// Widens the intervals of times by what changes from one run to the next.
//
// A cell's rounds lie within a few seconds and one placement of its memory. The machine's state
// lasts longer than that, and slows some structures more than others.
#pragma once

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// Gives the timed cells their "drift", and moves the ends of their intervals out by it. Called
/// again, it can only raise that. The cells from before the latest extension stay as they are.
void allow_for_drift(json& record);

}  // namespace dynseq::bench
