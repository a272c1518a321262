// How many rounds a group goes through.
#pragma once

#include <optional>
#include <vector>

#include "experiments/run/group_run.hpp"

namespace dynseq::bench {

/// The cell that the others' ratios are narrowed against: the suite's reference, or if that has no
/// times here, the first cell that has.
std::optional<std::size_t> anchor_of(const group_run& run);

/// Whether its operations take less than the fixed cost of a pass varies by, which is about a
/// sixteenth. Such a cell has no time.
bool is_too_short(const group_run& run, std::size_t cell);

/// Runs every round that the suite asks for. The groups, which are of one part, take turns round by
/// round. `since_start` began before they were prepared.
void run_rounds(std::vector<group_run*> runs, const stopwatch& since_start);

}  // namespace dynseq::bench
