#include "experiments/run/sweeps.hpp"

#include <algorithm>
#include <map>
#include <span>

namespace dynseq::bench {
namespace {

/// The fewest points that make a curve.
constexpr std::size_t least_points = 3;

// Limits on what is alive at once. A process takes three of the usual 1024 file descriptors.
constexpr double most_bytes = 0x1p31;
constexpr std::size_t most_processes = 192;

/// Whether the structures of so many groups fit side by side, at eight bytes per symbol.
bool fit_together(const planned_part& part, const sweep_batch& points) {
    double bytes = 0;
    std::size_t processes = 0;
    for (const auto& [input, group, lane] : points) {
        const auto cells = static_cast<std::size_t>(
            std::ranges::count(group->cells, "", &planned_cell::why_unsupported));
        const std::uint64_t steps =
            part.source.workloads[group->workload].length(input->shape.elements) +
            input->shape.traced_length;
        bytes += 8 * static_cast<double>(cells * input->shape.n) + 32 * static_cast<double>(steps);
        processes += cells * (part.source.measures.work ? 2 : 1);
    }
    return bytes <= most_bytes && processes <= most_processes;
}

/// How many of the first inputs have one source, and fit in memory together.
std::size_t inputs_of_a_sweep(const planned_part& part, std::span<const planned_input> inputs) {
    const auto source_of = [&part](const planned_input& each) {
        return part.source.inputs[each.input].source;
    };
    sweep_batch points;
    for (const planned_input& each : inputs) {
        if (!points.empty() && source_of(each) != source_of(inputs.front())) {
            break;
        }
        points.push_back(
            {&each,
             &*std::ranges::max_element(
                 each.groups, {}, [](const planned_group& group) { return group.cells.size(); }),
             0});
        if (!fit_together(part, points)) {
            points.pop_back();
            break;
        }
    }
    return points.size() >= least_points ? points.size() : 1;
}

/// A batch has one workload on all the inputs, and those after it of the same sweep while they fit.
std::vector<sweep_batch> batches_on(const planned_part& part, std::span<const planned_input> inputs,
                                    bool interleaves) {
    const std::vector<workload_spec>& workloads = part.source.workloads;
    std::map<std::size_t, sweep_batch> by_workload;
    for (const planned_input& each : inputs) {
        for (const planned_group& group : each.groups) {
            by_workload[group.workload].push_back({&each, &group, 0});
        }
    }
    std::vector<sweep_batch> batches;
    for (const auto& [index, points] : by_workload) {
        const std::string& entry = workloads[index].place;
        sweep_batch longer = batches.empty() ? sweep_batch() : batches.back();
        const bool joins = interleaves && !longer.empty() &&
                           workloads[longer.back().group->workload].place == entry &&
                           std::ranges::count(workloads, entry, &workload_spec::place) >=
                               std::ptrdiff_t{least_points};
        const unsigned lane = joins ? longer.back().lane + 1 : 0;
        for (const sweep_point& each : points) {
            longer.push_back({each.input, each.group, lane});
        }
        if (joins && fit_together(part, longer)) {
            batches.back() = longer;
        } else {
            batches.push_back(points);
        }
    }
    return batches;
}

}  // namespace

std::vector<std::vector<sweep_batch>> batches_of(const planned_part& part, bool interleaves) {
    std::vector<std::vector<sweep_batch>> all;
    for (std::span left(part.inputs); !left.empty();) {
        const std::size_t count = interleaves ? inputs_of_a_sweep(part, left) : 1;
        all.push_back(batches_on(part, left.first(count), interleaves));
        left = left.subspan(count);
    }
    return all;
}

}  // namespace dynseq::bench
