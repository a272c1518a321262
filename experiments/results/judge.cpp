#include "experiments/results/judge.hpp"

#include <algorithm>
#include <limits>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/overview.hpp"
#include "workloads/suite/name_pattern.hpp"

namespace dynseq::bench {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

bool are_together(const cell_result& one, const cell_result& other, grouping by) {
    return one.part == other.part && (by < grouping::input || one.input == other.input) &&
           (by < grouping::workload || one.workload.name == other.workload.name);
}

/// The ratio of two cells' times, with an interval if they have enough rounds for 95% confidence.
figure time_over(const cell_result& cell, const cell_result& other) {
    const std::vector<double> ratios = time_ratios(cell, other);
    const auto range = median_interval(ratios);
    if (!range || range->confidence < 0.95 || !cell.time || !other.time) {
        return {median(ratios)};
    }
    const double wider = 1 + std::max(cell.time->drift, other.time->drift);
    return {median(ratios), range->low / wider, range->high * wider};
}

/// The ends of a figure's interval. A timed figure from a single round gets 0 and infinity.
std::pair<double, double> ends_of(const figure& measured, const declared_measure& measure) {
    const bool is_open = measure.is_timed && !measured.high;
    return is_open ? std::pair(0.0, infinity)
                   : std::pair(measured.low.value_or(measured.value),
                               measured.high.value_or(measured.value));
}

rival_ratio ratio_to_rival(const cell_result& cell, const cell_result& rival,
                           const declared_measure& measure) {
    const auto [above, below] =
        measure.is_lower_better ? std::pair(&rival, &cell) : std::pair(&cell, &rival);
    if (measure.family() == "time") {
        const figure ratio = time_over(*above, *below);
        return {&cell, &rival, ratio.value, ratio.low.value_or(0), ratio.high.value_or(infinity)};
    }
    const figure& top = *above->find(measure.field);
    const figure& bottom = *below->find(measure.field);
    return {&cell, &rival, exact_ratio(bottom.value, top.value),
            exact_ratio(ends_of(bottom, measure).second, ends_of(top, measure).first),
            exact_ratio(ends_of(bottom, measure).first, ends_of(top, measure).second)};
}

/// Compares a cell with the rival against which it does worst. A cell that was timed over only part
/// of a cycle of rebuilds, which has the mark [c], never wins clearly.
std::optional<rival_ratio> ratio_to_best_rival(const cell_result& cell, const cell_list& rivals,
                                               const declared_measure& measure) {
    std::optional<rival_ratio> least;
    double low = cell.signs_on(measure.key).find("[c]") != std::string::npos ? 0 : infinity;
    for (const cell_result* rival : rivals) {
        if (cell.is_doubted(measure.key) || rival->is_doubted(measure.key)) {
            return std::nullopt;
        }
        if (cell.find(measure.field) != nullptr && rival->find(measure.field) != nullptr) {
            const rival_ratio over_rival = ratio_to_rival(cell, *rival, measure);
            least = least && least->ratio <= over_rival.ratio ? *least : over_rival;
            least->low = low = std::min(low, over_rival.low);
        }
    }
    return least;
}

target_verdict verdict_of(const target& asked, const cell_result& cell, const cell_list& rivals) {
    const declared_measure& measure = *find_measure(asked.figure);
    if (const figure* measured = cell.find(measure.field); asked.at_most && measured != nullptr) {
        const auto [low, high] = ends_of(*measured, measure);
        const bool is_met = high <= *asked.at_most && !cell.is_doubted(measure.key);
        return {cell.id, asked, measured->value, "", is_met, !is_met && low <= *asked.at_most};
    }
    if (const auto found =
            asked.at_most ? std::nullopt : ratio_to_best_rival(cell, rivals, measure)) {
        const bool is_met = found->low >= asked.times_better;
        return {cell.id,      asked,
                found->ratio, found->second->label(),
                is_met,       !is_met && found->high >= asked.times_better};
    }
    return {cell.id, asked};
}

void judge_target(const target& asked, const std::vector<cell_list>& groups, run_result& run) {
    const name_pattern wanted(asked.cells, R"(a target's "cells")");
    const name_pattern than(asked.than, R"(a target's "than")");
    for (const cell_list& group : groups) {
        cell_list rivals = group;
        std::erase_if(rivals,
                      [&](const cell_result* each) { return !than.is_found_in(each->structure); });
        for (const cell_result* cell : group) {
            if ((!run.has_parts || cell->part == asked.part) &&
                wanted.is_found_in(cell->id.substr(run.has_parts ? asked.part.size() + 1 : 0))) {
                run.verdicts.push_back(verdict_of(asked, *cell, rivals));
            }
        }
    }
}

std::vector<seed_spread> seed_spreads(const run_result& run) {
    std::vector<std::string> names;
    std::map<std::string, cell_list> families;  // the cells that differ in their seed alone
    for (const cell_result& cell : run.cells) {
        if (!cell.input.family.empty()) {
            std::string name = cell.id;
            name.replace(name.find("/" + cell.input.name + "/") + 1, cell.input.name.size(),
                         cell.input.family);
            names.insert(names.end(), families.contains(name) ? 0 : 1, name);
            families[name].push_back(&cell);
        }
    }
    std::vector<seed_spread> spreads;
    for (const std::string& name : names) {
        for (const char* key : {"ns_per_op", "ratio", "bits_per_symbol", "max_ns"}) {
            std::vector<double> values;
            for (const cell_result* cell : families[name]) {
                if (const figure* measured = cell->find(find_measure(key)->field)) {
                    values.push_back(measured->value);
                }
            }
            if (values.size() > 1) {
                const auto [least, most] = std::ranges::minmax(values);
                spreads.push_back({name, key, values.size(), least, median(values), most});
            }
        }
    }
    return spreads;
}

void add_time_ratios(cell_result& cell, const cell_list& group) {
    for (const cell_result* other : group) {
        if (other != &cell && cell.time && other->time) {
            cell.time->over[other->label()] = time_over(cell, *other);
        }
    }
}

}  // namespace

cell_list all_cells(const run_result& run) {
    cell_list cells;
    for (const cell_result& cell : run.cells) {
        cells.push_back(&cell);
    }
    return cells;
}

std::vector<cell_list> grouped(const cell_list& cells, grouping by) {
    std::vector<cell_list> groups;
    for (const cell_result* cell : cells) {
        if (groups.empty() || !are_together(*groups.back().front(), *cell, by)) {
            groups.emplace_back();
        }
        groups.back().push_back(cell);
    }
    return groups;
}

std::vector<double> time_ratios(const cell_result& cell, const cell_result& other) {
    const auto samples_of = [is_bridged =
                                 cell.extension != other.extension](const time_rounds& time) {
        return is_bridged && !time.bridged_samples.empty() ? time.bridged_samples : time.samples;
    };
    return cell.time && other.time ? paired_ratios(samples_of(*cell.time), samples_of(*other.time))
                                   : std::vector<double>();
}

std::optional<rival_ratio> best_in_group(const cell_list& group, const declared_measure& measure) {
    std::optional<rival_ratio> greatest;
    for (const cell_result* cell : group) {
        cell_list others = group;
        std::erase(others, cell);
        const auto over_best = ratio_to_best_rival(*cell, others, measure);
        greatest =
            over_best && (!greatest || over_best->ratio > greatest->ratio) ? over_best : greatest;
    }
    return greatest;
}

void judge(run_result& run) {
    std::map<std::string, std::size_t> places;
    for (const std::string& id : run.planned) {
        places.emplace(id, places.size());
    }
    std::ranges::sort(run.cells, {},
                      [&places](const cell_result& cell) { return places[cell.id]; });
    allow_for_drift(run);
    const std::vector<cell_list> groups = grouped(all_cells(run), grouping::workload);
    if (run.method > 1) {  // method 1 did not pair rounds
        auto next = run.cells.begin();
        for (const cell_list& group : groups) {
            for (std::size_t count = 0; count < group.size(); ++count) {
                add_time_ratios(*next++, group);
            }
        }
    }
    run.verdicts.clear();
    for (const target& each : run.targets) {
        judge_target(each, groups, run);
    }
    run.seeds = seed_spreads(run);
    run.overviews = overviews_of(run);
}

}  // namespace dynseq::bench
