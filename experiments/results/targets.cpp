#include <nlohmann/json.hpp>
#include <set>

#include "experiments/results/cell_groups.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/marks.hpp"
#include "workloads/suite/name_pattern.hpp"

namespace dynseq::bench {
namespace {

std::string id_within_part(const json& cell, bool has_parts) {
    return cell.at("id").get<std::string>().substr(
        has_parts ? cell.at("part").get<std::string>().size() + 1 : 0);
}

/// The structures of a part that the target's "than" matches. Each is tried once, as in the plan.
std::set<std::string> rival_names(const json& target, const cell_list& cells) {
    std::set<std::string> names;
    if (target.contains("than")) {
        for (const json* cell : cells) {
            names.insert(cell->at("structure").get<std::string>());
        }
        const name_pattern than(target.at("than").get<std::string>(), R"(a target's "than")");
        std::erase_if(names, [&than](const std::string& name) { return !than.is_found_in(name); });
    }
    return names;
}

/// The cells of these structures that ran beside `cell`.
cell_list rivals_of(const json& cell, const cell_list& cells, const std::set<std::string>& names) {
    cell_list rivals;
    for (const json* other : cells) {
        if (are_together(cell, *other, grouping::workload) &&
            names.contains(other->at("structure").get<std::string>())) {
            rivals.push_back(other);
        }
    }
    return rivals;
}

json judge(const json& target, const json& cell, const cell_list& cells,
           const std::set<std::string>& names) {
    const declared_measure& measure = *find_measure(target.at("figure"));
    const json::json_pointer field(measure.field);
    json verdict{{"cell", cell.at("id")}, {"figure", target.at("figure")}, {"met", false}};
    if (target.contains("at_most")) {
        verdict["at_most"] = target.at("at_most");
        if (cell.contains(field)) {
            verdict["measured"] = cell.at(field);
            const auto [low, high] = interval_of(cell, measure);
            verdict["met"] = high <= verdict["at_most"] && !is_doubted(cell, measure.key);
            verdict["is_unclear"] = low <= verdict["at_most"] && !verdict["met"].get<bool>();
        }
        return verdict;
    }
    verdict["times_better"] = target.at("times_better");
    if (const auto found = lead_over(cell, rivals_of(cell, cells, names), measure)) {
        verdict["measured"] = found->ratio;
        verdict["than"] = label_of(*found->second);
        verdict["met"] = found->low >= verdict["times_better"];
        verdict["is_unclear"] =
            found->high >= verdict["times_better"] && !verdict["met"].get<bool>();
    }
    return verdict;
}

}  // namespace

json judge_targets(const json& record) {
    const json& file = record.at("suite");
    const bool has_parts = file.contains("parts");
    json verdicts = json::array();
    for (const json& part : has_parts ? file.at("parts") : json::array({file})) {
        cell_list cells;
        for (const json& cell : record.at("cells")) {
            if (!has_parts || cell.at("part") == part.at("name")) {
                cells.push_back(&cell);
            }
        }
        const json targets = part.value("targets", json::array());
        for (const json& target : targets.is_array() ? targets : json::array({targets})) {
            const name_pattern wanted(target.at("cells").get<std::string>(),
                                      R"(a target's "cells")");
            const std::set<std::string> rivals = rival_names(target, cells);
            for (const json* cell : cells) {
                if (wanted.is_found_in(id_within_part(*cell, has_parts))) {
                    verdicts.push_back(judge(target, *cell, cells, rivals));
                }
            }
        }
    }
    return verdicts;
}

}  // namespace dynseq::bench
