#include <fmt/chrono.h>
#include <fmt/format.h>

#include <ranges>
#include <regex>
#include <set>

#include "experiments/cli/commands.hpp"
#include "experiments/results/continuation.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/results/run_record.hpp"
#include "experiments/run/estimate.hpp"
#include "experiments/run/runner.hpp"
#include "workloads/inputs/corpora.hpp"
#include "workloads/inputs/raw_file.hpp"
#include "workloads/suite/bundled_suites.hpp"
#include "workloads/suite/suite_file.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

void keep_shard(plan& whole, const std::string& shard) {
    if (shard.empty()) {
        return;
    }
    std::smatch numbers;
    if (!std::regex_match(shard, numbers, std::regex(R"((\d{1,9})/(\d{1,9}))")) ||
        std::stoul(numbers[1]) >= std::stoul(numbers[2])) {
        throw user_error(fmt::format("--shard {} is not I/N with I from 0 to N - 1.", shard));
    }
    whole.keep_shard(std::stoul(numbers[1]), std::stoul(numbers[2]));
}

/// The default folder for a run: in results/, and named after the suite and the time.
std::filesystem::path new_folder(const std::string& suite) {
    const std::string stem = fmt::format("results/{:.60}-{:%Y%m%d-%H%M%S}",
                                         std::regex_replace(suite, std::regex(R"([^\w.-]+)"), "-"),
                                         fmt::localtime(std::time(nullptr)));
    std::filesystem::path path = stem;
    std::error_code reported_later;
    for (int copy = 2; !create_directories(path, reported_later) && !reported_later; ++copy) {
        path = fmt::format("{}-{}", stem, copy);
    }
    return path;
}

}  // namespace

int plan_command(const run_options& options) {
    asked_plan asked(options, options.flags);
    plan& whole = asked.whole;
    check_layout(whole, options);
    keep_shard(whole, options.shard);
    for (const std::string& reading : whole.notes(&input_shape::readings)) {
        fmt::print("read {}\n", reading);
    }
    std::size_t unsupported = 0;
    for (const planned_cell* cell : whole.cells()) {
        fmt::print("{}{}{}\n", cell->id,
                   cell->why_unsupported.empty() ? "" : "  unsupported: ", cell->why_unsupported);
        unsupported += cell->why_unsupported.empty() ? 0U : 1U;
    }
    for (const std::string& note : whole.left_out) {
        fmt::print("left out: {}\n", note);
    }
    const std::size_t cells = whole.cell_ids().size();
    fmt::print("{}{} cells: {} to run, {} unsupported. The run should take about {}.\n",
               asked.notes, cells, cells - unsupported, unsupported,
               format_duration(estimated_seconds(whole)));
    return exit_ok;
}

int packages_command(const run_options& options) {
    std::set<std::string> named;
    if (options.flags.empty()) {
        named = corpora_named_in(find_suite(options.suite));
    } else if (options.flags.contains("corpus")) {
        for (const auto name : std::views::split(options.flags.at("corpus"), ',')) {
            named.emplace(name.begin(), name.end());
        }
    }
    std::set<std::string> packages;
    for (const corpus& each : corpora()) {
        if (named.contains(each.name) && !std::ranges::all_of(each.paths(), is_readable) &&
            packages.insert(each.package).second) {
            fmt::print("{}\n", each.package);
        }
    }
    return exit_ok;
}

int run_command(const run_options& options) {
    asked_plan asked(options, options.flags);
    plan& whole = asked.whole;
    if (options.shard.empty()) {  // a node may have no Python
        check_layout(whole, options);
    }
    if (options.extend) {
        (void)read_results(options.out);  // before the folder is made
    }
    const run_result fresh = new_record(whole, options, options.shard);
    keep_shard(whole, options.shard);
    const std::string out = options.out.empty() ? new_folder(whole.name).string() : options.out;
    result_folder folder(out);
    const bool goes_on = options.extend || (options.resume && folder.existing_file());
    if (!goes_on) {
        folder.clear(options.overwrite, "--resume, --extend or ");
    }
    run_result run = goes_on ? read_results(out) : fresh;
    const continuation rest(run, fresh, whole, out, options.extend);
    asked.keep_in(out);
    folder.write(run);
    run_plan(whole, [&](const group_run& group) { folder.add(run, rest.new_cells(group)); });
    run.is_complete = true;
    fmt::print("{}", folder.finish(run, options.tables, asked.notes));
    return run.has_failures() ? exit_failed : exit_ok;
}

}  // namespace dynseq::bench
