#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "experiments/cli/commands.hpp"
#include "experiments/results/context.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/run/runner.hpp"
#include "experiments/run/status.hpp"

namespace dynseq::bench {

int plan_command(const suite_options& options) {
    const plan whole = make_plan(options.suite, options.filter);
    std::size_t unsupported = 0;
    for (const planned_input& planned : whole.inputs) {
        for (const planned_group& group : planned.groups) {
            for (const planned_cell& cell : group.cells) {
                fmt::print("{}{}{}\n", cell.id,
                           cell.obstacle.empty() ? "" : "  unsupported: ", cell.obstacle);
                unsupported += cell.obstacle.empty() ? 0U : 1U;
            }
        }
    }
    fmt::print("{} cells: {} to run, {} unsupported\n", whole.cell_count(),
               whole.cell_count() - unsupported, unsupported);
    return exit_ok;
}

int run_command(const run_options& options) {
    const plan whole = make_plan(options.suite, options.filter);
    const result_folder folder(options.out, options.overwrite);
    json record{{"format_version", result_format_version},
                {"name", whole.source.name},
                {"complete", false},
                {"filter", options.filter},
                {"suite", whole.source.document.value()},
                {"context", context_record()},
                {"cells", json::array()}};
    folder.write(record);
    run_plan(whole, [&](const json& cells) {
        record["cells"].insert(record["cells"].end(), cells.begin(), cells.end());
        record["complete"] = record["cells"].size() == whole.cell_count();
        folder.write(record);
    });
    fmt::print("{}Results are in {}\n", to_summary(record), options.out);
    const bool any_failed = std::ranges::any_of(record["cells"], [](const json& cell) {
        return is_failure(cell.at("status").get<std::string>());
    });
    return any_failed ? exit_failed_cells : exit_ok;
}

}  // namespace dynseq::bench
