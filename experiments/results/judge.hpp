// All that follows from several cells together: ratios and their intervals, leads, targets and the
// spread over seeds. The reports show what is decided here.
#pragma once

#include <optional>
#include <vector>

#include "experiments/results/record.hpp"

namespace dynseq::bench {

using cell_list = std::vector<const cell_result*>;

enum class grouping : std::uint8_t { part, input, workload };

cell_list all_cells(const run_result& run);

/// Cuts the list wherever two neighbours differ in that, or in anything before it.
std::vector<cell_list> grouped(const cell_list& cells, grouping by);

/// One cell's time over the other's, round by round. It is empty unless both have times.
std::vector<double> time_ratios(const cell_result& cell, const cell_result& other);

struct lead {
    const cell_result* first;
    const cell_result* second;
    double ratio;  // how many times better the first is. Times are taken in pairs
    double low;    // of its interval, or of that over any other rival
    double high;

    [[nodiscard]] bool is_clear() const { return low > 1; }
};

/// Of one group: the greatest lead that a cell has over all the others. None if a figure is in
/// doubt.
std::optional<lead> leader(const cell_list& group, const declared_measure& measure);

/// Puts the cells in the order of the plan, and adds all that follows from them.
void judge(run_result& run);

/// Widens the intervals of times by what changes from one run to the next. Called again, it can
/// only widen them more. The cells from before the latest extension stay as they are.
void allow_for_drift(run_result& run);

}  // namespace dynseq::bench
