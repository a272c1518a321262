#include "experiments/loading/catalog.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "experiments/loading/modules.hpp"
#include "experiments/system/build_info.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/suite/sweep.hpp"

namespace dynseq::bench {
namespace {

/// Calls visit(key, member) for what a catalog keeps of a structure as it is.
template <class Info, class Visit>
void for_each_fact(Info& info, Visit visit) {
    visit("name", info.name);
    visit("adapter", info.adapter);
    visit("description", info.description);
    visit("task", info.task);
    visit("max_sigma", info.max_sigma);
    visit("reads_packed", info.reads_packed);
    visit("queries_write", info.queries_write);
    visit("is_listed", info.is_listed);
    visit("is_reconstruction", info.is_reconstruction);
    visit("is_ageless", info.is_ageless);
    visit("counts_work", info.counts_work);
}

json parameter_entry(const parameter& key) {
    json choices = json::array();
    std::ranges::transform(key.choices, std::back_inserter(choices), json_of);
    return {key.name,         key.help,
            key.kind,         key.fallback ? json_of(*key.fallback) : json(),
            json_of(key.min), json_of(key.max),
            choices,          key.is_compiled};
}

parameter parameter_in(const json& entry) {
    parameter key{entry.at(0),
                  entry.at(1),
                  entry.at(2),
                  {},
                  setting_of(entry.at(4)),
                  setting_of(entry.at(5))};
    key.fallback = entry.at(3).is_null() ? std::nullopt : std::optional(setting_of(entry.at(3)));
    std::ranges::transform(entry.at(6), std::back_inserter(key.choices), setting_of);
    key.is_compiled = entry.at(7);
    return key;
}

}  // namespace

std::vector<std::string> bundled_adapters() {
    std::vector<std::string> all;
    for (const std::string folder : {"baselines/adapters/", "experiments/adapters/"}) {
        for (const auto& file : std::filesystem::directory_iterator(source_folder() / folder)) {
            if (file.path().extension() == ".cpp") {
                all.push_back(folder + file.path().filename().string());
            }
        }
    }
    std::ranges::sort(all);
    return all;
}

std::string missing_for(const std::string& adapter) {
    for (const auto& [start, packages] : this_build().missing) {
        if (std::filesystem::path(adapter).filename().string().starts_with(start)) {
            return std::string(packages);
        }
    }
    return "";
}

std::vector<std::string> register_catalog() {
    std::vector<std::string> unknown = bundled_adapters();
    for (const json& entry :
         json::parse(file_content(source_folder() / "experiments/adapters/catalog.json"))) {
        structure_info info{.name = "", .description = "", .operations = {}};
        for_each_fact(info,
                      [&entry](const char* key, auto& member) { entry.at(key).get_to(member); });
        for (const std::string name : entry.at("operations")) {
            info.operations.add(
                static_cast<op>(std::ranges::find(op_names, name) - op_names.begin()));
        }
        std::ranges::transform(entry.at("parameters"), std::back_inserter(info.parameters),
                               parameter_in);
        if (const std::string packages = missing_for(info.adapter); !packages.empty()) {
            info.obstacle = [packages](const settings& /*params*/) {
                return "is not in this build; install " + packages + " and build again";
            };
        }
        std::erase(unknown, info.adapter);
        // A test's executable may have its own structure of that name.
        if (std::ranges::count(registered_structures(), info.name, &structure::name) == 0) {
            const registration described(info, {});
        }
    }
    return unknown;
}

std::string catalog_entry(const structure& kind) {
    json entry;
    for_each_fact(kind, [&entry](const char* key, const auto& member) { entry[key] = member; });
    entry["operations"] = kind.operations.names();
    entry["parameters"] = json::array();
    std::ranges::transform(kind.parameters, std::back_inserter(entry["parameters"]),
                           parameter_entry);
    return entry.dump();
}

}  // namespace dynseq::bench
