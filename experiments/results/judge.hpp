// All that follows from several cells together: ratios and their intervals, best rivals, targets
// and the spread over seeds. The reports show what is decided here.
#pragma once

#include <optional>
#include <vector>

#include "experiments/results/record.hpp"

namespace dynseq::bench {

using cell_list = std::vector<const cell_result*>;

enum class grouping : std::uint8_t { part, input, workload };

cell_list all_cells(const run_result& run);

/// Splits the list wherever two neighbours differ in `by`, or in a coarser grouping.
std::vector<cell_list> grouped(const cell_list& cells, grouping by);

/// One cell's time over the other's, round by round. It is empty unless both have times.
std::vector<double> time_ratios(const cell_result& cell, const cell_result& other);

/// How many times better one cell is than a rival in some measure. For time, it is the speed-up.
struct rival_ratio {
    const cell_result* first;
    const cell_result* second;
    double ratio;  // above 1 if `first` is better. Times are paired by round
    double low;    // the lower end of the interval, and the least over all rivals
    double high;

    [[nodiscard]] bool is_clear() const { return low > 1; }
};

/// The cell of a group that does best against its best rival. None if a figure is in doubt.
std::optional<rival_ratio> best_in_group(const cell_list& group, const declared_measure& measure);

/// Puts the cells in the order of the plan, and adds all that follows from them.
void judge(run_result& run);

/// Widens the intervals of times by what changes from one run to the next. Called again, it can
/// only widen them more. The cells from before the latest extension stay as they are.
void allow_for_drift(run_result& run);

}  // namespace dynseq::bench
