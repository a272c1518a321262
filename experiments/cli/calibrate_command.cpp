#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "experiments/calibration/known_answers.hpp"
#include "experiments/cli/commands.hpp"
#include "experiments/results/cell_record.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/results/run_record.hpp"
#include "experiments/results/text_table.hpp"
#include "experiments/run/runner.hpp"
#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {
namespace {

/// Formats `amount` as a percentage of the known answer, or in the row's unit if that is 0.
std::string deviation(const calibration_row& row, double amount, const char* sign) {
    return row.known == 0 ? fmt::format("{}{:.2f} {}", sign, amount, row.unit)
                          : fmt::format("{}{:.1f}%", sign, 100 * amount / row.known);
}

}  // namespace

int calibrate_command() {
    const scratch_space scratch;
    plan_options options;
    options.suite = scratch.path() / "calibration.json";
    replace_file(options.suite, calibration_suite(largest_cache_bytes()).dump());
    const plan whole = make_plan(options);
    run_result record = new_record(whole, options);
    run_plan(whole, [&](const group_run& run) {
        std::ranges::copy(results_of(run), std::back_inserter(record.cells));
    });
    if (record.has_failures()) {
        fmt::print("The harness is off: a subject has failed.\n");
        return exit_failed;
    }
    std::vector<table_row> table{{"subject", "unit", "known", "measured", "error", "allowed", ""}};
    bool is_off = false;
    for (const calibration_row& row : calibration_rows(stored_form(record).at("cells"))) {
        const double error = row.measured - row.known;
        table.push_back({row.subject, row.unit, format_figure(row.known),
                         format_figure(row.measured), deviation(row, error, error < 0 ? "" : "+"),
                         deviation(row, row.allowed, ""), row.is_off() ? "OFF" : "ok"});
        is_off = is_off || row.is_off();
    }
    fmt::print("{}\nReading the clock takes {} ns, which each latency includes.\n{}\n",
               format_table(table, 2), record.timer_ns,
               is_off ? "The harness is off on this machine. Stop other work, and try again."
                      : "The harness measures truly on this machine.");
    return is_off ? exit_failed : exit_ok;
}

}  // namespace dynseq::bench
