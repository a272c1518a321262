// The cells of a record that ran side by side, and who leads among them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiments/measure/statistics.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {

using cell_list = std::vector<const json*>;

enum class grouping : std::uint8_t { part, input, workload };

/// The ends of a figure that the cell has. A single round leaves them open.
std::pair<double, double> interval_of(const json& cell, const declared_measure& measure);

cell_list all_cells(const json& record);

/// Whether they agree in that, and in everything before it.
bool are_together(const json& one, const json& other, grouping by);

/// Cuts the list wherever two neighbours are not together.
std::vector<cell_list> grouped(const cell_list& cells, grouping by);

/// The structure with its parameters.
std::string label_of(const json& cell);

/// One cell's time over the other's, round by round. Both need times, and must be of one group.
std::vector<double> time_ratios(const json& cell, const json& other);

struct lead {
    const json* first;
    const json* second;
    double ratio;  // how many times better the first is. Times are taken in pairs
    double low;    // of its interval, or of that over any other rival
    double high;

    [[nodiscard]] bool is_clear() const { return low > 1; }
};

/// The one rule for the best rival: it is the one over which the cell leads by least. None unless
/// the cell and a rival have the figure, and none if a figure is in doubt. They must be of one
/// group.
std::optional<lead> lead_over(const json& cell, const cell_list& rivals,
                              const declared_measure& measure);

/// Of one group: the greatest lead that a cell has over all the others.
std::optional<lead> leader(const cell_list& group, const declared_measure& measure);

}  // namespace dynseq::bench
