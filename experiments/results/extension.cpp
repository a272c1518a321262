#include "experiments/results/extension.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>

#include "experiments/loading/plugin_loader.hpp"
#include "experiments/results/cell_groups.hpp"
#include "experiments/results/cell_record.hpp"
#include "experiments/results/marks.hpp"
#include "experiments/results/run_record.hpp"
#include "workloads/digest.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// The new plan, with each cell that only the old one has after the cell that it followed there.
json joined_plans(const json& old_ids, const json& new_ids) {
    std::list<std::string> all(new_ids.begin(), new_ids.end());
    std::map<std::string, std::list<std::string>::iterator> places;
    for (auto each = all.begin(); each != all.end(); ++each) {
        places[*each] = each;
    }
    const auto group_of = [](const std::string& id) { return id.substr(id.find('/')); };
    for (auto before = all.begin(); const std::string id : old_ids) {
        if (const auto known = places.find(id); known != places.end()) {
            before = std::next(known->second);
        } else {
            // It must not part the cells of another group.
            const auto own = std::ranges::find(all, group_of(id), group_of);
            while (own == all.end() && before != all.end() && before != all.begin() &&
                   group_of(*before) == group_of(*std::prev(before))) {
                ++before;
            }
            all.insert(own != all.end() ? own : before, id);
        }
    }
    return all;
}

json of_parts(const json& suite) { return suite.value("parts", json::array({suite})); }

std::string difference_of_suites(const json& record, const json& fresh) {
    const bool has_parts = record.at("suite").contains("parts");
    if (has_parts != fresh.at("suite").contains("parts")) {
        return "whether the suite has parts";
    }
    const json parts = of_parts(fresh.at("suite"));
    for (const json& old : of_parts(record.at("suite"))) {
        const auto own = std::ranges::find_if(parts, [&](const json& each) {
            return !has_parts || each.at("name") == old.at("name");
        });
        if (own == parts.end()) {
            return fmt::format("the part {}", old.at("name").dump());
        }
        const json seed = old.value("seed", json(1));
        if (!seed.is_array() && seed != own->value("seed", json(1))) {
            return "the seed";
        }
        if (old.value("huge_pages", false) != own->value("huge_pages", false)) {
            return "huge_pages";
        }
    }
    return record.value("method", 1) != timing_method ? "the method of timing" : "";
}

void require_same_values(const std::string& refusal, const json& then, const json& now) {
    for (const auto& [key, value] : then.items()) {
        if (now.value(key, json()) != value) {
            throw user_error(fmt::format(
                R"({} was measured with "{}": {}. Give the changed entry another "name".)", refusal,
                key, value.dump()));
        }
    }
}

}  // namespace

extension::extension(json& record, const json& fresh, plan& whole, const std::string& folder)
    : refusal_(fmt::format("cannot extend {}: ", folder)),
      number_(record.value("extensions", json::array()).size() + 1),
      executable_(fresh.at("context").at("build").at("executable")) {
    if (!record.value("shard", "").empty()) {
        throw user_error(refusal_ + "that run is not whole. Merge its shards first.");
    }
    for (const std::string& difference :
         {machine_difference(record, fresh), difference_of_suites(record, fresh)}) {
        if (!difference.empty()) {
            throw user_error(fmt::format("{}it and this run differ in {}. Choose another --out.",
                                         refusal_, difference));
        }
    }
    for (const json& cell : record.at("cells")) {
        old_[cell.at("id")] = cell;
    }
    for (planned_part& part : whole.parts) {
        part.source.name = record.at("suite").contains("parts")
                               ? part.source.name
                               : record.at("name").get<std::string>();
        require_same_cells(part);
        keep_reference(part);
        for (planned_input& input : part.inputs) {
            for (planned_group& group : input.groups) {
                keep_new_cells(part, group);
            }
        }
    }
    whole.keep_groups([](std::size_t /*input*/, std::size_t /*number*/,
                         const planned_group& group) { return !group.cells.empty(); });
    json planned = json::array();  // what an interrupted extension never measured is forgotten
    std::ranges::copy_if(record.at("planned"), std::back_inserter(planned),
                         [this](const json& id) { return old_.contains(id); });
    record["planned"] = joined_plans(planned, fresh.at("planned"));
    for (const char* key : {"suite", "input_files", "left_out", "thresholds", "measures"}) {
        record[key] = fresh.at(key);
    }
    if (!whole.cells().empty()) {
        record["complete"] = false;
        record["extensions"].push_back({{"context", fresh.at("context")},
                                        {"filter", fresh.at("filter")},
                                        {"overrides", fresh.at("overrides")}});
    }
}

/// A name may stand for other values than it did.
void extension::require_same_cells(const planned_part& part) const {
    for (const planned_input& input : part.inputs) {
        for (const planned_group& group : input.groups) {
            const workload_spec& workload = part.source.workloads[group.workload];
            for (const planned_cell& cell : group.cells) {
                const auto old = old_.find(cell.id);
                if (old == old_.end()) {
                    continue;
                }
                for (const auto& [field, values] :
                     {std::pair{"/settings", &part.structures[cell.structure_index].params},
                      {"/input/settings", &part.source.inputs[input.input].values},
                      {"/workload/settings", &workload.values},
                      {"/workload/mix", &workload.weights}}) {
                    require_same_values(refusal_ + cell.id,
                                        old->second.at(json::json_pointer(field)),
                                        settings_record(*values));
                }
            }
        }
    }
}

/// The suite may list a new structure first, which would otherwise take over.
void extension::keep_reference(planned_part& part) const {
    const json::json_pointer field("/time/reference");
    for (const auto& [id, cell] : old_) {
        if (cell.at("part") == part.source.name && cell.contains(field)) {
            const auto found = std::ranges::find(part.structures, cell.at(field).get<std::string>(),
                                                 &configured_structure::label);
            const auto index = static_cast<std::size_t>(found - part.structures.begin());
            if (found == part.structures.end() ||
                (part.source.document.find("reference") && index != part.reference)) {
                throw user_error(fmt::format(
                    "{}its reference is {}. Keep that in the suite, and as its reference.",
                    refusal_, cell.at(field).dump()));
            }
            part.reference = index;
            return;
        }
    }
}

/// A filter may have left the reference out, which still must run beside the new cells.
void extension::keep_new_cells(const planned_part& part, planned_group& group) const {
    const planned_cell model = group.cells.front();
    const std::size_t prefix =
        model.id.starts_with(part.source.name + ":") ? part.source.name.size() + 1 : 0;
    const std::string rest =
        model.id.substr(prefix + part.structures[model.structure_index].label().size());
    std::erase_if(group.cells, [this](const planned_cell& cell) { return old_.contains(cell.id); });
    if (std::ranges::count(group.cells, "", &planned_cell::obstacle) == 0) {
        return;
    }
    for (std::size_t step = 0; step < part.structures.size(); ++step) {
        const std::size_t index = (part.reference + step) % part.structures.size();
        const std::string id = model.id.substr(0, prefix) + part.structures[index].label() + rest;
        if (const auto old = old_.find(id); old != old_.end() && old->second.at("status") == "ok") {
            const configured_structure& who = part.structures[index];
            if (old->second.value("code", "") != format_digest(code_hash(*who.kind, who.params))) {
                throw user_error(fmt::format(
                    "{}the code of {} has changed, so it cannot relate new times to its old ones. "
                    "Extend with its old code, or run the whole suite again.",
                    refusal_, who.label()));
            }
            group.cells.insert(group.cells.begin(), {index, id, ""});
            if (part.source.workloads[group.workload].chooses_length()) {
                group.fixed_length = old->second.at("workload").at("operations");
            }
            return;
        }
    }
}

json extension::new_cells(const group_run& run) const {
    json cells = cell_records(run);
    json then;
    json now;
    if (const auto old = old_.find(cells.front().at("id")); old != old_.end()) {
        then = old->second;
        now = cells.front();
        now["extension"] = number_;
        cells.erase(0);
        if (now.value("checksum", "") != then.value("checksum", "none")) {
            throw user_error(
                fmt::format("{}{} now {}. Choose another --out.", refusal_, old->first,
                            now.contains("checksum") ? "runs on another input or trace" : "fails"));
        }
    }
    for (json& cell : cells) {
        cell["extension"] = number_;
        cell["executable"] = executable_;
        if (cell.contains("time") && then.contains("time") && now.contains("time")) {
            const json& before = then.at("time");
            std::vector<double> bridged = time_ratios(cell, now);
            const std::vector<double> old_times =
                before.value("bridged_samples", before.at("samples"));
            for (std::size_t round = 0; round < bridged.size(); ++round) {
                bridged[round] *= old_times[round % old_times.size()];
            }
            cell["time"]["bridged_samples"] = bridged;
            cell["marks"] = marks_for(cell);
        }
    }
    return cells;
}

}  // namespace dynseq::bench
