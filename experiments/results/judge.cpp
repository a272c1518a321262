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

/// Too few rounds give it no interval.
figure time_over(const cell_result& cell, const cell_result& other) {
    const std::vector<double> ratios = time_ratios(cell, other);
    const auto range = median_interval(ratios);
    if (!range || range->confidence < 0.95 || !cell.time || !other.time) {
        return {median(ratios)};
    }
    const double wider = 1 + std::max(cell.time->drift, other.time->drift);
    return {median(ratios), range->low / wider, range->high * wider};
}

/// A single round leaves the ends of a timed figure open.
std::pair<double, double> ends_of(const figure& own, const declared_measure& measure) {
    const bool is_open = measure.is_timed && !own.high;
    return is_open ? std::pair(0.0, infinity)
                   : std::pair(own.low.value_or(own.value), own.high.value_or(own.value));
}

lead lead_of_pair(const cell_result& cell, const cell_result& rival,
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

/// The best rival is the one over which the cell leads by least. Part of a cycle of rebuilds never
/// gives a clear lead.
std::optional<lead> lead_over(const cell_result& cell, const cell_list& rivals,
                              const declared_measure& measure) {
    std::optional<lead> least;
    double low = cell.signs_on(measure.key).find("[c]") != std::string::npos ? 0 : infinity;
    for (const cell_result* rival : rivals) {
        if (cell.is_doubted(measure.key) || rival->is_doubted(measure.key)) {
            return std::nullopt;
        }
        if (cell.find(measure.field) != nullptr && rival->find(measure.field) != nullptr) {
            const lead own = lead_of_pair(cell, *rival, measure);
            least = least && least->ratio <= own.ratio ? *least : own;
            least->low = low = std::min(low, own.low);
        }
    }
    return least;
}

target_verdict verdict_of(const target& asked, const cell_result& cell, const cell_list& rivals) {
    const declared_measure& measure = *find_measure(asked.figure);
    if (const figure* own = cell.find(measure.field); asked.at_most && own != nullptr) {
        const auto [low, high] = ends_of(*own, measure);
        const bool is_met = high <= *asked.at_most && !cell.is_doubted(measure.key);
        return {cell.id, asked, own->value, "", is_met, !is_met && low <= *asked.at_most};
    }
    if (const auto found = asked.at_most ? std::nullopt : lead_over(cell, rivals, measure)) {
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
                if (const figure* own = cell->find(find_measure(key)->field)) {
                    values.push_back(own->value);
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

void add_standing(cell_result& cell, const cell_list& group, bool is_paired) {
    cell_list others = group;
    std::erase(others, &cell);
    for (const cell_result* other : others) {
        if (is_paired && cell.time && other->time) {
            cell.time->over[other->label()] = time_over(cell, *other);
        }
    }
    cell.leads.clear();
    for (const declared_measure& measure : declared_measures()) {
        if (const auto own =
                measure.is_contested ? lead_over(cell, others, measure) : std::nullopt) {
            const bool is_endless = own->ratio > 1 && cell.find(measure.field)->value == 0;
            cell.leads[measure.key] = {own->second->label(), is_endless ? infinity : own->ratio,
                                       own->is_clear()};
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

std::optional<lead> leader(const cell_list& group, const declared_measure& measure) {
    std::optional<lead> greatest;
    for (const cell_result* cell : group) {
        cell_list others = group;
        std::erase(others, cell);
        const auto own = lead_over(*cell, others, measure);
        greatest = own && (!greatest || own->ratio > greatest->ratio) ? own : greatest;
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
    auto next = run.cells.begin();
    for (const cell_list& group : groups) {
        for (std::size_t count = 0; count < group.size(); ++count) {
            add_standing(*next++, group, run.method > 1);  // the first took no rounds in pairs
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
