// How long a run will take, by a rough model that measures nothing.
#pragma once

#include "experiments/run/plan.hpp"

namespace dynseq::bench {

double estimated_seconds(const planned_part& part, const planned_input& input,
                         const planned_group& group);

/// The estimated duration of a run, without the time to compile its structures.
double estimated_seconds(const plan& whole);

}  // namespace dynseq::bench
