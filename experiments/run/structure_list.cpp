#include "experiments/run/structure_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "workloads/suite/structure_notes.hpp"
#include "workloads/suite/sweep.hpp"

namespace dynseq::bench {
namespace {

std::vector<configured_structure> read_entry(const json_node& entry, problem task) {
    const structure& kind = structure_of(entry);
    if (kind.task != task) {
        entry.fail(fmt::format(
            R"({} is for the problem "{}", and this suite's is "{}". Give it a suite of its own.)",
            kind.name, info_of(kind.task).name, info_of(task).name));
    }
    const auto params = entry.value().is_object() ? entry.find("params") : std::nullopt;
    const std::string title = entry.value().is_object() ? text_or(entry, "title", "") : "";
    if (!params) {
        return {{&kind, settings::defaults(kind.parameters), title}};
    }
    std::vector<configured_structure> structures;
    for (const settings& values : read_sweep(*params, kind.parameters)) {
        structures.push_back({&kind, values, title});
    }
    return structures;
}

/// The structures of a suite that names none. Plugins come first, as the user asks about them.
std::vector<configured_structure> usual_structures() {
    std::vector<configured_structure> structures;
    const auto& all = registered_structures();
    for (const structure& each : all) {
        if (plugin_of(each) != nullptr && each.task == problem::string) {
            structures.push_back({&each, settings::defaults(each.parameters)});
        }
    }
    for (const structure_notes& notes : all_structure_notes()) {
        if (notes.most_usual_sigma > 0) {
            const structure& kind = *std::ranges::find(all, notes.name, &structure::name);
            structures.push_back({&kind, settings::defaults(kind.parameters), "",
                                  notes.least_usual_sigma, notes.most_usual_sigma});
        }
    }
    return structures;
}

}  // namespace

const structure& structure_of(const json_node& entry) {
    const bool is_object = entry.value().is_object();
    if (is_object) {
        entry.allow_only({"name", "title", "params"});
    }
    const auto& all = registered_structures();
    const json_node name = is_object ? entry.require("name", R"("tuned", say)") : entry;
    std::vector<std::string> names;
    for (const structure& each : all) {
        if (each.is_listed || each.name == name.text()) {
            names.push_back(each.name);
        }
    }
    return *std::ranges::find(all, name.one_of("structure", names), &structure::name);
}

std::vector<configured_structure> read_structures(const suite& source) {
    if (source.structures.empty()) {
        return usual_structures();
    }
    std::vector<configured_structure> structures;
    std::set<std::string> labels;
    for (const json_node& entry : source.structures) {
        for (const configured_structure& each : read_entry(entry, source.task)) {
            if (!labels.insert(each.label()).second) {
                entry.fail(fmt::format("{} is listed twice. Remove one.", each.label()));
            }
            structures.push_back(each);
        }
        check_cell_count(entry, structures.size() * source.inputs.size() * source.workloads.size());
    }
    return structures;
}

std::size_t find_reference(const suite& source,
                           const std::vector<configured_structure>& structures) {
    const auto wanted = source.document.find("reference");
    if (!wanted) {
        return 0;
    }
    std::vector<std::string> labels(structures.size());
    std::ranges::transform(structures, labels.begin(), &configured_structure::label);
    const auto named =
        std::ranges::find(structures, wanted->text(),
                          [](const configured_structure& each) { return each.kind->name; });
    if (named != structures.end() && std::ranges::count(labels, wanted->text()) == 0) {
        return static_cast<std::size_t>(named - structures.begin());
    }
    const std::string label = wanted->one_of("structure of this suite", labels);
    return static_cast<std::size_t>(std::ranges::find(labels, label) - labels.begin());
}

}  // namespace dynseq::bench
