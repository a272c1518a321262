#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "experiments/cli/commands.hpp"
#include "experiments/results/cell_record.hpp"
#include "experiments/results/context.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/results/run_record.hpp"
#include "experiments/run/runner.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// The figures that the gate judges. Nothing else is kept, so that the baseline's diff is short and
/// holds nothing of the machine.
json exact_figures(const cell_result& result) {
    const json cell = stored_form(result);
    json kept{{"id", cell.at("id")}, {"status", cell.at("status")}};
    if (cell.at("status") != "ok") {
        kept["message"] = cell.at("message");
        return kept;
    }
    kept["checksum"] = cell.at("checksum");
    if (const json::json_pointer state("/workload/settings/state"); cell.contains(state)) {
        kept[state] = cell.at(state);
    }
    for (const char* key : {"plugin_flags", "instructions", "misses"}) {
        if (cell.contains(key)) {
            kept[key] = cell.at(key);
        }
    }
    if (result.is_doubted("bits_per_symbol")) {
        kept["marks"] = cell.at("marks");
    }
    kept["space"] = {{"bytes", cell.at("space").at("bytes")},
                     {"peak_bytes", cell.at("space").at("peak_bytes")}};
    if (cell.contains("work")) {
        for (json& counter : kept["work"] = cell.at("work")) {
            counter.erase("timeline");
        }
    }
    return kept;
}

std::string one_cell_per_line(const json& record) {
    json head = record;
    head.erase("cells");
    std::string text = head.dump();
    text.back() = ',';
    text += "\"cells\":[";
    for (const json& cell : record.at("cells")) {
        text += (text.back() == '[' ? "\n" : ",\n") + cell.dump();
    }
    return text + "\n]}\n";
}

}  // namespace

int gate_command(const gate_options& options) {
    measured_set() = valgrind_set();  // so that a baseline holds on every machine
    plan_options wanted = options.cells;
    wanted.measures = {"space", "work"};
    wanted.allows_streams = false;
    plan whole = make_plan(wanted);
    if (std::error_code ignored;
        !options.accept && !std::filesystem::exists(options.baseline, ignored)) {
        throw user_error(
            fmt::format("there is no baseline {} yet. Run the same command with --accept to make "
                        "it, and commit it.",
                        options.baseline));
    }
    run_result record = new_record(whole, wanted);
    const run_result baseline = options.accept ? record : read_results(options.baseline);
    std::optional<result_folder> folder;
    if (!options.out.empty()) {
        folder.emplace(options.out).clear(options.overwrite);
    }
    for (planned_part& part : whole.parts) {
        part.source.measures.for_gate = true;
        part.source.measures.misses = true;
    }
    run_plan(whole, [&](const group_run& run) {
        std::ranges::copy(results_of(run), std::back_inserter(record.cells));
    });
    record.is_complete = true;
    judge(record);
    if (folder) {
        folder->finish(record, false);
    }
    json exact{{"format_version", result_format_version},
               {"method", present_method},
               {"context", {{"build", toolchain_record()}, {"machine", json::object()}}},
               {"cells", json::array()}};
    std::ranges::transform(record.cells, std::back_inserter(exact["cells"]), exact_figures);
    if (options.accept && record.has_failures()) {
        throw user_error("a cell has failed, so the baseline stays as it is.");
    }
    if (options.accept) {
        replace_file(options.baseline, one_cell_per_line(exact));
        fmt::print("The baseline is in {}\n", options.baseline);
        return exit_ok;
    }
    comparison found = compare_records(baseline, read_run(exact), options.limits);
    if (const std::string difference = difference_in(baseline.of_toolchain, record.of_toolchain);
        !difference.empty()) {
        found.notes.push_back("The baseline's build and this one differ in " + difference + ".");
    }
    return deliver(found, comparer::gate, options);
}

}  // namespace dynseq::bench
