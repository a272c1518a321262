#include <CLI/CLI.hpp>
#include <cstdio>
#include <dynseq/tuned/kernels/native.hpp>
#include <exception>
#include <string>

#include "experiments/cli/commands.hpp"
#include "experiments/results/build_info.hpp"

namespace dynseq::bench {
namespace {

void add_suite_options(CLI::App& command, suite_options& options) {
    command.add_option("suite", options.suite, "A JSON suite")->required()->type_name("FILE");
    command.add_option("--filter", options.filter, "Only the cells whose name contains a match")
        ->type_name("REGEX");
}

std::string version_line() {
    const build_info& build = this_build();
    return "dynseq-bench " + std::string(build.version) + " (commit " + std::string(build.commit) +
           ", " + std::string(kernels::native::name) + " kernels)";
}

int dispatch(int argc, char** argv) {
    CLI::App app("Benchmarks dynamic succinct strings: time, space and worst-case latency.",
                 "dynseq-bench");
    app.footer(
        "Exit status: 0 all well; 1 a cell failed or answered wrongly; 2 bad usage or input.");
    app.set_version_flag("--version", version_line());
    app.require_subcommand(0, 1);
    int exit_status = exit_bad_input;

    app.add_subcommand("list", "List the structures, inputs and workloads that a suite can name")
        ->callback([&] { exit_status = list_command(); });

    suite_options to_plan;
    auto* plan =
        app.add_subcommand("plan", "Check a suite and list its cells, without running them");
    add_suite_options(*plan, to_plan);
    plan->callback([&] { exit_status = plan_command(to_plan); });

    run_options to_run;
    auto* run = app.add_subcommand("run", "Run a suite and write its result files");
    add_suite_options(*run, to_run);
    run->add_option("--out", to_run.out, "The folder for the results")
        ->required()
        ->type_name("DIR");
    run->add_flag("--overwrite", to_run.overwrite, "Replace the results that the folder holds");
    run->callback([&] { exit_status = run_command(to_run); });

    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? exit_ok : exit_bad_input;
    }
    if (app.get_subcommands().empty()) {
        std::fputs(app.help().c_str(), stderr);
    }
    return exit_status;
}

}  // namespace
}  // namespace dynseq::bench

int main(int argc, char** argv) {
    try {
        return dynseq::bench::dispatch(argc, argv);
    } catch (const std::bad_alloc&) {
        std::fputs(
            "dynseq-bench: an input or its traces do not fit in memory. Lower \"n\" or "
            "\"operations\".\n",
            stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "dynseq-bench: %s\n", error.what());
    }
    return dynseq::bench::exit_bad_input;
}
