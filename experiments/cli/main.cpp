#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>
#include <exception>
#include <string>

#include "experiments/cli/commands.hpp"
#include "experiments/run/process_protocol.hpp"
#include "experiments/system/build_info.hpp"

namespace dynseq::bench {
namespace {

void add_plugin_option(CLI::App& command, plan_options& options) {
    command
        .add_option(
            "--plugin", options.plugins,
            "Structures of your own: a C++ or C source, a JSON description, or a shared object")
        ->allow_extra_args(false)
        ->type_name("FILE");
}

void add_cell_options(CLI::App& command, plan_options& options) {
    add_plugin_option(command, options);
    command.add_option("--filter", options.filter, "Only the cells whose name contains a match")
        ->type_name("REGEX");
}

CLI::Option* add_suite_argument(CLI::App& command, plan_options& options) {
    return command.add_option("suite", options.suite, "A JSON suite, or the name of a bundled one")
        ->type_name("SUITE");
}

/// Adds the arguments that say what to measure: a suite, or the flags that stand for one.
void add_question(CLI::App& command, run_options& options) {
    add_suite_argument(command, options);
    for (const auto& [key, help, is_basic] : known_suite_flags()) {
        command
            .add_option_function<std::string>(
                flag_for(key),
                [&options, key = key](const std::string& text) { options.flags[key] = text; }, help)
            ->group(is_basic ? "In place of a suite, where a comma makes a sweep" : "");
    }
    command.footer("Every other key of an input is a flag too. `dynseq-bench list` has them all.");
    add_cell_options(command, options);
}

void add_suite_options(CLI::App& command, plan_options& options) {
    add_suite_argument(command, options)->required();
    add_cell_options(command, options);
}

void add_shard_option(CLI::App& command, run_options& options) {
    command.add_option("--shard", options.shard, "Only share I of N, counting from 0")
        ->type_name("I/N");
}

CLI::Option* add_folder_options(CLI::App& command, std::string& out, bool& overwrite) {
    command.add_option("--out", out, "The folder for the results")->type_name("DIR");
    return command.add_flag("--overwrite", overwrite, "Replace the results that the folder holds");
}

void add_verdict_options(CLI::App& command, verdict_options& options, bool is_timed) {
    const auto add = [&](std::initializer_list<std::string> names) {
        for (const std::string& name : names) {
            command
                .add_option("--" + name + "-threshold", options.limits.percent.at(name),
                            "A change in " + name + " that counts, in percent")
                ->check(CLI::Range(0.0, 1e6))
                ->capture_default_str();
        }
    };
    add({"space", "work", "misses"});
    if (is_timed) {
        add({"time", "latency", "percentile"});
        command
            .add_option("--confidence", options.limits.confidence,
                        "That all intervals hold at once")
            ->check(CLI::Range(0.5, 0.9999))
            ->capture_default_str();
    } else {
        add({"instructions", "pause"});
    }
    command.add_option("--format", options.format, "Of standard output")
        ->check(CLI::IsMember({"text", "markdown", "json"}))
        ->capture_default_str();
    command.add_option("--markdown", options.markdown, "Also write Markdown, for a pull request")
        ->type_name("FILE");
    command.add_option("--json", options.json_file, "Also write JSON")->type_name("FILE");
}

/// Adds a subcommand that fills in its Options and then runs.
template <class Options, class Declare>
void add_command(CLI::App& app, const char* name, const char* help, int (*command)(const Options&),
                 int& exit_status, Declare declare) {
    auto options = std::make_shared<Options>();
    CLI::App& added = *app.add_subcommand(name, help);
    declare(added, *options);
    added.callback([options, command, &exit_status] { exit_status = command(*options); });
}

void add_run_commands(CLI::App& app, int& exit_status) {
    add_command(app, "plan", "Check a suite, list its cells and estimate its duration",
                plan_command, exit_status, [](CLI::App& command, run_options& options) {
                    add_question(command, options);
                    add_shard_option(command, options);
                });
    add_command(
        app, "run", "Measure the structures on a file or by a suite, and write the results",
        run_command, exit_status, [](CLI::App& command, run_options& options) {
            add_question(command, options);
            CLI::Option* overwrite = add_folder_options(command, options.out, options.overwrite);
            command
                .add_flag("--resume", options.resume,
                          "Go on with the run that the folder holds, if any")
                ->excludes(overwrite)
                ->needs("--out");
            add_shard_option(command, options);
            command
                .add_flag("--extend", options.extend,
                          "Measure only the cells that the finished run in the folder lacks")
                ->excludes("--overwrite", "--resume", "--shard")
                ->needs("--out");
            command
                .add_option("--repetitions", options.repetitions,
                            "Exactly so many rounds, or with --precision at least")
                ->check(CLI::Range(1, 1000));
            command.add_option("--precision", options.precision, "Instead of the suite's")
                ->check(CLI::Range(0.0001, 1.0));
            command.add_flag("--tables", options.tables, "Print every figure before the summary");
            command
                .add_option("--measure", options.measures,
                            "Instead of the suite's, with commas between")
                ->allow_extra_args(false)
                ->delimiter(',')
                ->check(CLI::IsMember(measure_names()));
        });
    add_command(app, "trace", "Write the operations of one cell, with their answers", trace_command,
                exit_status, [](CLI::App& command, run_options& options) {
                    add_suite_options(command, options);
                    command
                        .add_option("--out", options.out, "For the trace, or - for standard output")
                        ->required()
                        ->type_name("FILE");
                });
    add_command(app, "modules", "", modules_command, exit_status,
                [](CLI::App& command, modules_options& options) {
                    add_cell_options(*command.group(""), options);
                    command.add_option("suite", options.suite);
                    add_shard_option(command, options);
                    command.add_option("--kernels", options.kernels)->delimiter(',');
                    command.add_option("--out", options.out);
                });
    add_command(app, "record", "", record_command, exit_status,
                [](CLI::App& command, merge_options& options) {
                    command.group("")->add_option("folder", options.folders)->required();
                });
    app.add_subcommand("catalog")->group("")->callback([&] { exit_status = catalog_command(); });
    add_command(app, "packages", "Name the Debian packages of the corpora that a suite lacks",
                packages_command, exit_status, [](CLI::App& command, run_options& options) {
                    add_question(*command.allow_extras(), options);
                });
    add_command(app, "merge", "Join the shards of one run", merge_command, exit_status,
                [](CLI::App& command, merge_options& options) {
                    command.add_option("folders", options.folders, "The shards' result folders")
                        ->required()
                        ->type_name("DIR");
                    add_folder_options(command, options.out, options.overwrite);
                    command.get_option("--out")->required();
                    command.add_flag("--mixed-hardware", options.mixed_hardware,
                                     "Allow different machines, and label each cell with its own");
                });
}

void add_tracking_commands(CLI::App& app, int& exit_status) {
    add_command(app, "compare", "Judge each cell of one run against another", compare_command,
                exit_status, [](CLI::App& command, compare_options& options) {
                    command.add_option("old", options.old_results, "A result folder")
                        ->required()
                        ->type_name("DIR");
                    command.add_option("new", options.new_results, "A result folder")
                        ->required()
                        ->type_name("DIR");
                    add_verdict_options(command, options, true);
                });
    add_command(
        app, "ab", "Measure two revisions, executables or plugins in turn, and judge the second",
        ab_command, exit_status, [](CLI::App& command, ab_options& options) {
            command
                .add_option("old", options.old_side,
                            "A git revision, a dynseq-bench executable, or a plugin")
                ->required();
            command
                .add_option("new", options.new_side, "The revision, executable or plugin to judge")
                ->required();
            command
                .add_option("--suite", options.cells.suite,
                            "A JSON suite, or the name of a bundled one")
                ->capture_default_str();
            add_cell_options(command, options.cells);
            command.add_option("--repository", options.repository, "Where the revisions are")
                ->type_name("DIR")
                ->capture_default_str();
            command
                .add_option("--cmake", options.cmake_options,
                            "An option for both builds, as --cmake=-DNAME=VALUE")
                ->allow_extra_args(false);
            command
                .add_option("--seconds", options.seconds,
                            "No round starts later than this after the builds")
                ->check(CLI::Range(1.0, 1e6))
                ->capture_default_str();
            add_verdict_options(command, options, true);
        });
    add_command(
        app, "gate", "Judge bytes, work and instructions against a baseline, with no clock",
        gate_command, exit_status, [](CLI::App& command, gate_options& options) {
            add_suite_options(command, options.cells);
            command.add_option("--baseline", options.baseline, "The file of accepted figures")
                ->required()
                ->type_name("FILE");
            command.add_flag("--accept", options.accept, "Make the present figures the baseline");
            add_folder_options(command, options.out, options.overwrite);
            add_verdict_options(command, options, false);
        });
    add_command(app, "serve-ab", "", serve_ab_command, exit_status,
                [](CLI::App& command, plan_options& options) {
                    add_suite_options(*command.group(""), options);
                });
}

std::string version_line() {
    const build_info& build = this_build();
    return "dynseq-bench " + std::string(build.version) + " (commit " + std::string(build.commit) +
           ", " + measured_set().kernels() + " kernels)";
}

int dispatch(int argc, char** argv) {
    CLI::App app("Benchmarks dynamic succinct strings: time, space and worst-case latency.",
                 "dynseq-bench");
    app.footer(
        "To start, try: dynseq-bench run --file my.txt\n\n"
        "Exit status: 0 all well; 1 a cell failed or answered wrongly, or a regression; 2 bad "
        "usage or input; 3 a comparison could not tell.");
    app.set_version_flag("--version", version_line());
    app.require_subcommand(0, 1);
    int exit_status = exit_bad_input;

    add_command(app, "list", "List the structures, inputs and workloads that a suite can name",
                list_command, exit_status, add_plugin_option);
    app.add_subcommand("schema", "Print the JSON Schema of a suite")->callback([&] {
        exit_status = schema_command();
    });
    app.add_subcommand("calibrate",
                       "Measure subjects whose answers are known, and print each error")
        ->callback([&] { exit_status = calibrate_command(); });
    add_run_commands(app, exit_status);
    add_tracking_commands(app, exit_status);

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
    if (argc == 2 && std::string_view(argv[1]) == dynseq::bench::structure_process_argument) {
        dynseq::bench::run_as_structure_process();
    }
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on file size then gives an error like a full disk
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
