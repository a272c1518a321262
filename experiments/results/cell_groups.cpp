#include "experiments/results/cell_groups.hpp"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "experiments/results/marks.hpp"
#include "workloads/settings.hpp"

namespace dynseq::bench {
namespace {

lead lead_of_pair(const json& cell, const json& rival, const declared_measure& measure) {
    const auto [above, below] =
        measure.is_lower_better ? std::pair(&rival, &cell) : std::pair(&cell, &rival);
    if (measure.family() == "time") {
        const std::vector<double> ratios = time_ratios(*above, *below);
        const auto range = median_interval(ratios);
        const double drift =
            1 + std::max(cell.at("time").value("drift", 0.0), rival.at("time").value("drift", 0.0));
        const bool is_bounded = range && range->confidence >= 0.95;
        return {&cell, &rival, median(ratios), is_bounded ? range->low / drift : 0,
                is_bounded ? range->high * drift : std::numeric_limits<double>::infinity()};
    }
    const auto [above_low, above_high] = interval_of(*above, measure);
    const auto [below_low, below_high] = interval_of(*below, measure);
    const json::json_pointer field(measure.field);
    return {&cell, &rival, exact_ratio(below->at(field), above->at(field)),
            exact_ratio(below_high, above_low), exact_ratio(below_low, above_high)};
}

}  // namespace

std::pair<double, double> interval_of(const json& cell, const declared_measure& measure) {
    using pointer = json::json_pointer;
    const double value = cell.at(pointer(measure.field));
    if (!measure.is_timed) {
        return {value, value};
    }
    const bool is_bounded = cell.contains(pointer(measure.field + "_high"));
    return {cell.value(pointer(measure.field + "_low"), is_bounded ? value : 0),
            cell.value(pointer(measure.field + "_high"), std::numeric_limits<double>::infinity())};
}

cell_list all_cells(const json& record) {
    cell_list cells;
    for (const json& cell : record.at("cells")) {
        cells.push_back(&cell);
    }
    return cells;
}

bool are_together(const json& one, const json& other, grouping by) {
    return one.at("part") == other.at("part") &&
           (by < grouping::input || one.at("input") == other.at("input")) &&
           (by < grouping::workload ||
            one.at("workload").at("name") == other.at("workload").at("name"));
}

std::vector<cell_list> grouped(const cell_list& cells, grouping by) {
    std::vector<cell_list> groups;
    for (const json* cell : cells) {
        if (groups.empty() || !are_together(*groups.back().front(), *cell, by)) {
            groups.emplace_back();
        }
        groups.back().push_back(cell);
    }
    return groups;
}

std::string label_of(const json& cell) { return labelled(cell.at("structure"), cell.at("params")); }

std::vector<double> time_ratios(const json& cell, const json& other) {
    const auto samples_of = [key = cell.value("extension", 0) == other.value("extension", 0)
                                       ? "samples"
                                       : "bridged_samples"](const json& each) {
        const json& time = each.at("time");
        return time.at(time.contains(key) ? key : "samples").get<std::vector<double>>();
    };
    return paired_ratios(samples_of(cell), samples_of(other));
}

std::optional<lead> lead_over(const json& cell, const cell_list& rivals,
                              const declared_measure& measure) {
    const json::json_pointer field(measure.field);
    std::optional<lead> least;
    double low = is_transient(cell, measure.key) ? 0 : std::numeric_limits<double>::infinity();
    for (const json* rival : rivals) {
        if (is_doubted(cell, measure.key) || is_doubted(*rival, measure.key)) {
            return std::nullopt;
        }
        if (cell.contains(field) && rival->contains(field)) {
            const lead own = lead_of_pair(cell, *rival, measure);
            low = std::min(low, own.low);
            least = least && least->ratio <= own.ratio ? least : own;
            least->low = low;
        }
    }
    return least;
}

std::optional<lead> leader(const cell_list& group, const declared_measure& measure) {
    std::optional<lead> greatest;
    for (const json* cell : group) {
        cell_list others = group;
        std::erase(others, cell);
        const auto own = lead_over(*cell, others, measure);
        greatest = own && (!greatest || own->ratio > greatest->ratio) ? own : greatest;
    }
    return greatest;
}

}  // namespace dynseq::bench
