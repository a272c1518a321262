#include "experiments/results/continuation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>
#include <nlohmann/json.hpp>

#include "experiments/loading/plugin_loader.hpp"
#include "experiments/results/cell_record.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/marks.hpp"
#include "workloads/digest.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// The new plan, with each cell that only the old one has after the cell that it followed there.
std::vector<std::string> joined_plans(const std::vector<std::string>& old_ids,
                                      const std::vector<std::string>& new_ids) {
    std::list<std::string> all(new_ids.begin(), new_ids.end());
    std::map<std::string, std::list<std::string>::iterator> places;
    for (auto each = all.begin(); each != all.end(); ++each) {
        places[*each] = each;
    }
    const auto group_of = [](const std::string& id) { return id.substr(id.find('/')); };
    for (auto before = all.begin(); const std::string& id : old_ids) {
        if (const auto known = places.find(id); known != places.end()) {
            before = std::next(known->second);
        } else {
            // A cell joins its group if the plan has that, and otherwise goes between two groups.
            const auto group_start = std::ranges::find(all, group_of(id), group_of);
            while (group_start == all.end() && before != all.end() && before != all.begin() &&
                   group_of(*before) == group_of(*std::prev(before))) {
                ++before;
            }
            all.insert(group_start != all.end() ? group_start : before, id);
        }
    }
    return {all.begin(), all.end()};
}

json of_parts(const json& suite) { return suite.value("parts", json::array({suite})); }

std::string difference_of_suites(const json& record, const json& fresh) {
    const bool has_parts = record.at("suite").contains("parts");
    if (has_parts != fresh.at("suite").contains("parts")) {
        return "whether the suite has parts";
    }
    const json parts = of_parts(fresh.at("suite"));
    for (const json& old : of_parts(record.at("suite"))) {
        const auto new_part = std::ranges::find_if(parts, [&](const json& each) {
            return !has_parts || each.at("name") == old.at("name");
        });
        if (new_part == parts.end()) {
            return fmt::format("the part {}", old.at("name").dump());
        }
        const json seed = old.value("seed", json(1));
        if (!seed.is_array() && seed != new_part->value("seed", json(1))) {
            return "the seed";
        }
        if (old.value("huge_pages", false) != new_part->value("huge_pages", false)) {
            return "huge_pages";
        }
    }
    return record.value("method", 1) != present_method ? "the method of timing" : "";
}

/// The old run under the new plan. What an interrupted extension never measured is forgotten.
run_result extended(const run_result& old, const run_result& fresh, bool adds_cells) {
    json record = stored_form(old);
    for (const char* key : {"suite", "input_files", "left_out", "thresholds", "measures"}) {
        record[key] = fresh.stored->at(key);
    }
    if (adds_cells) {
        record["complete"] = false;
        record["extensions"].push_back({{"context", fresh.stored->at("context")},
                                        {"filter", fresh.stored->at("filter")},
                                        {"overrides", fresh.stored->at("overrides")}});
    }
    std::vector<std::string> measured(old.cells.size());
    std::ranges::transform(old.cells, measured.begin(), &cell_result::id);
    record["planned"] = joined_plans(measured, fresh.planned);
    return read_run(record);
}

}  // namespace

continuation::continuation(run_result& run, const run_result& fresh, plan& whole,
                           const std::string& folder, bool extends)
    : refusal_(fmt::format("cannot {} {}: ", extends ? "extend" : "resume", folder)),
      extension_(run.extensions + (extends ? 1 : 0)) {
    if (extends && !run.shard.empty()) {
        throw user_error(refusal_ + "that run is not whole. Merge its shards first.");
    }
    if (!extends && run.extensions > 0 && !run.is_complete) {
        throw user_error(fmt::format("{} was being extended. Go on with --extend.", folder));
    }
    if (extends) {
        require_same(difference_of_suites(*run.stored, *fresh.stored));
    } else {
        for (const auto facts : {&run_result::of_plan, &run_result::of_toolchain,
                                 &run_result::of_harness, &run_result::of_code}) {
            require_same(difference_in(run.*facts, fresh.*facts));
        }
        require_same(run.shard != fresh.shard ? "shard" : "");
    }
    require_same(difference_in(run.of_machine, fresh.of_machine));
    judge(run);
    for (const cell_result& cell : run.cells) {
        old_.emplace(cell.id, cell);
    }
    require_same_cells(whole);
    for (planned_part& part : whole.parts) {
        part.source.name = run.has_parts ? part.source.name : run.name;
        keep_reference(part);
        for (planned_input& input : part.inputs) {
            for (planned_group& group : input.groups) {
                keep_new_cells(part, group);
            }
        }
    }
    whole.keep_groups([](std::size_t /*input*/, std::size_t /*number*/,
                         const planned_group& group) { return !group.cells.empty(); });
    if (extends) {
        run = extended(run, fresh, !whole.cells().empty());
    }
}

void continuation::require_same(const std::string& difference) const {
    if (!difference.empty()) {
        throw user_error(
            fmt::format("{}it and this run differ in {}. Run as before, or choose another --out.",
                        refusal_, difference));
    }
}

/// Refuses a plan in which an old cell's name now stands for other settings.
void continuation::require_same_cells(const plan& whole) const {
    whole.for_each_group([this](const planned_part& part, const planned_input& input,
                                const planned_group& group) {
        for (const planned_cell& cell : group.cells) {
            const auto old = old_.find(cell.id);
            if (old == old_.end()) {
                continue;
            }
            auto now = planned_result(part, input, group, cell).settings;
            for (const auto& [key, value] : old->second.settings) {
                if (now[key] != value) {
                    throw user_error(fmt::format(
                        R"({}{} was measured with {}: {}. Give the changed entry another "name".)",
                        refusal_, cell.id, key.substr(key.find('"')), value));
                }
            }
        }
    });
}

/// Keeps the old run's reference, even if the suite now lists a new structure first.
void continuation::keep_reference(planned_part& part) const {
    for (const auto& [id, cell] : old_) {
        if (cell.part == part.source.name && cell.time && !cell.time->reference.empty()) {
            const auto found = std::ranges::find(part.structures, cell.time->reference,
                                                 &configured_structure::label);
            const auto index = static_cast<std::size_t>(found - part.structures.begin());
            if (found == part.structures.end() ||
                (part.source.document.find("reference") && index != part.reference)) {
                throw user_error(fmt::format(
                    R"({}its reference is "{}". Keep that in the suite, and as its reference.)",
                    refusal_, cell.time->reference));
            }
            part.reference = index;
            return;
        }
    }
}

/// A filter may have left the reference out, which still must run beside the new cells.
void continuation::keep_new_cells(const planned_part& part, planned_group& group) const {
    const planned_cell model = group.cells.front();
    const std::size_t prefix =
        model.id.starts_with(part.source.name + ":") ? part.source.name.size() + 1 : 0;
    const std::string rest =
        model.id.substr(prefix + part.structures[model.structure_index].label().size());
    std::erase_if(group.cells, [this](const planned_cell& cell) { return old_.contains(cell.id); });
    if (std::ranges::count(group.cells, "", &planned_cell::why_unsupported) == 0) {
        return;
    }
    for (std::size_t step = 0; step < part.structures.size(); ++step) {
        const std::size_t index = (part.reference + step) % part.structures.size();
        const std::string id = model.id.substr(0, prefix) + part.structures[index].label() + rest;
        if (const auto old = old_.find(id); old != old_.end() && old->second.state == status::ok) {
            const configured_structure& who = part.structures[index];
            if (old->second.code != format_digest(code_hash({who.kind, who.params}))) {
                throw user_error(fmt::format(
                    "{}the code of {} has changed, so it cannot relate new times to its old ones. "
                    "Extend with its old code, or run the whole suite again.",
                    refusal_, who.label()));
            }
            group.cells.insert(group.cells.begin(), {index, id, ""});
            if (part.source.workloads[group.workload].chooses_length()) {
                group.fixed_length = old->second.workload.operations;
            }
            return;
        }
    }
}

std::vector<cell_result> continuation::new_cells(const group_run& run) const {
    std::vector<cell_result> cells = results_of(run);
    for (cell_result& cell : cells) {
        cell.extension = extension_;
    }
    const auto old = old_.find(cells.front().id);
    if (old == old_.end()) {
        return cells;
    }
    const cell_result bridge = cells.front();
    cells.erase(cells.begin());
    if (bridge.checksum != old->second.checksum) {
        throw user_error(
            fmt::format("{}{} now {}. Choose another --out.", refusal_, bridge.id,
                        bridge.checksum.empty() ? "fails" : "runs on another input or trace"));
    }
    for (cell_result& cell : cells) {
        if (const auto& then = old->second.time; cell.time && then && bridge.time) {
            const auto& old_times =
                then->bridged_samples.empty() ? then->samples : then->bridged_samples;
            std::vector<double>& bridged = cell.time->bridged_samples = time_ratios(cell, bridge);
            for (std::size_t round = 0; round < bridged.size(); ++round) {
                bridged[round] *= old_times[round % old_times.size()];
            }
            cell.marks.push_back(measured_later());
        }
    }
    return cells;
}

}  // namespace dynseq::bench
