#include "experiments/results/run_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "experiments/results/context.hpp"
#include "experiments/results/drift.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/privacy.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/run/status.hpp"
#include "workloads/digest.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {
namespace {

std::string first_difference(const json& first, const json& second, const std::string& parent,
                             std::initializer_list<const char*> keys) {
    for (const char* key : keys) {
        const json::json_pointer field = json::json_pointer(parent) / key;
        // Unordered, so that the order of a suite's keys does not count.
        const nlohmann::json one = first.contains(field) ? first.at(field) : json();
        const nlohmann::json other = second.contains(field) ? second.at(field) : json();
        if (one != other) {
            const bool is_short = one.dump().size() + other.dump().size() < 200;
            return is_short ? fmt::format("{} ({} and {})", key, one.dump(), other.dump()) : key;
        }
    }
    return "";
}

}  // namespace

json new_record(const plan& whole, const plan_options& options, const std::string& shard) {
    json overrides = json::object();
    if (options.repetitions > 0) {
        overrides["repetitions"] = options.repetitions;
    }
    if (options.precision > 0) {
        overrides["precision"] = options.precision;
    }
    if (!options.measures.empty()) {
        overrides["measure"] = options.measures;
    }
    json left_out = json::array();
    std::ranges::transform(whole.left_out, std::back_inserter(left_out), without_folders);
    return {{"format_version", result_format_version},
            {"method", timing_method},
            {"name", whole.name},
            {"complete", false},
            {"filter", options.filter},
            {"shard", shard},
            {"overrides", overrides},
            {"suite", public_suite(*whole.document)},
            {"input_files", format_digest(whole.files_hash())},
            {"left_out", left_out},
            {"context", context_record()},
            {"planned", whole.cell_ids()},
            {"thresholds", measure_declarations().at("thresholds")},
            {"measures", measure_declarations().at("measures")},
            {"cells", json::array()}};
}

std::string plan_difference(const json& first, const json& second) {
    return first_difference(first, second, "",
                            {"suite", "filter", "overrides", "input_files", "planned"});
}

std::string toolchain_difference(const json& first, const json& second) {
    return first_difference(first, second, "/context/build", {"compiler", "flags", "kernels"});
}

std::string code_difference(const json& first, const json& second) {
    return first_difference(first, second, "/context/build",
                            {"version", "commit", "executable", "plugins"});
}

std::string build_difference(const json& first, const json& second) {
    for (const auto find : {toolchain_difference, code_difference}) {
        if (std::string difference = find(first, second); !difference.empty()) {
            return difference;
        }
    }
    return first_difference(first, second, "/context/build", {"libraries"});
}

std::string machine_difference(const json& first, const json& second) {
    if (first.contains("machines") || second.contains("machines")) {
        return "machines (a merge of several)";
    }
    return first_difference(first, second, "/context/machine",
                            {"cpu", "architecture", "cores", "caches"});
}

void sort_cells(json& record) {
    std::map<std::string, std::size_t> places;
    for (const json& id : record.value("planned", json::array())) {
        places.emplace(id, places.size());
    }
    std::ranges::sort(record.at("cells").get_ref<json::array_t&>(), {},
                      [&places](const json& cell) { return places[cell.at("id")]; });
}

void complete(json& record) {
    sort_cells(record);
    allow_for_drift(record);
    record["complete"] = true;
    record["targets"] = judge_targets(record);
    record["seeds"] = seed_spreads(record);
}

std::set<std::string> finished_cells(const json& record) {
    std::set<std::string> ids;
    for (const json& cell : record.at("cells")) {
        ids.insert(cell.at("id").get<std::string>());
    }
    return ids;
}

bool has_failures(const json& record) {
    return std::ranges::any_of(record.at("cells"), [](const json& cell) {
        return is_failure(cell.at("status").get<std::string>());
    });
}

}  // namespace dynseq::bench
