#include "experiments/results/run_record.hpp"

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "experiments/results/cell_record.hpp"
#include "experiments/results/context.hpp"
#include "experiments/results/privacy.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/digest.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {

run_result new_record(const plan& whole, const plan_options& options, const std::string& shard,
                      bool builds_modules) {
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
    json context = context_record();
    for (const auto& [path, file] :
         prepare_code(builds_modules ? code_for(whole) : std::vector<code_request>())) {
        context["build"]["modules"].push_back(format_digest(file_digest(file)));
    }
    return read_run({{"format_version", result_format_version},
                     {"method", present_method},
                     {"name", whole.name},
                     {"complete", false},
                     {"filter", options.filter},
                     {"shard", shard},
                     {"overrides", overrides},
                     {"suite", public_suite(*whole.document)},
                     {"input_files", format_digest(whole.files_hash())},
                     {"left_out", left_out},
                     {"context", context},
                     {"planned", whole.cell_ids()},
                     {"thresholds", measure_declarations().at("thresholds")},
                     {"measures", measure_declarations().at("measures")},
                     {"cells", json::array()}});
}

void check_layout(const plan& whole, const plan_options& options) {
    const auto has_layout = [](const json& suite) {
        return suite.contains("figures") || suite.contains("tables") || suite.contains("titles");
    };
    if (!has_layout(*whole.document) &&
        std::ranges::none_of(whole.document->value("parts", json::array()), has_layout)) {
        return;
    }
    run_result run = new_record(whole, options, "", false);
    whole.for_each_group(
        [&run](const planned_part& part, const planned_input& input, const planned_group& group) {
            for (const planned_cell& cell : group.cells) {
                run.cells.push_back(planned_result(part, input, group, cell));
            }
        });
    run.is_complete = true;
    const scratch_space scratch;
    std::ofstream(scratch.path() / "results.json") << as_line(stored_form(run));
    const std::string report = executable_path().parent_path() / "dynseq-report";
    std::string printed;
    const int status = scratch.status_of(
        {"/usr/bin/env", report, "--check", options.suite, scratch.path()}, printed);
    if (status == 3) {
        throw user_error(printed.substr(0, printed.size() - 1));
    }
    if (status != 0) {  // a machine without Python can still measure
        fmt::print(stderr, "The layout is not checked. {}", printed);
    }
}

}  // namespace dynseq::bench
