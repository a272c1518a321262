// The subcommands of dynseq-bench. Each returns the exit status, or throws user_error.
#pragma once

#include <string>
#include <vector>

#include "experiments/cli/suite_flags.hpp"
#include "experiments/compare/outcome.hpp"

namespace dynseq::bench {

inline constexpr int exit_ok = 0;
inline constexpr int exit_failed = 1;  // a cell or a comparison has failed
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_unknown = 3;  // a comparison could not tell

struct run_options : plan_options {
    suite_flags flags;
    std::string out;
    std::string shard;
    bool overwrite = false;
    bool resume = false;
    bool extend = false;
    bool tables = false;
};

struct modules_options : run_options {
    std::vector<std::string> kernels;  // by default, any that this build may be asked for
};

struct merge_options {
    std::vector<std::string> folders;
    std::string out;
    bool overwrite = false;
    bool mixed_hardware = false;
};

/// How a comparison is judged, and where it is written besides the terminal.
struct verdict_options {
    thresholds limits;
    std::string format = "text";
    std::string markdown;
    std::string json_file;
};

struct compare_options : verdict_options {
    std::string old_results;
    std::string new_results;
};

struct ab_options : verdict_options {
    std::string old_side;  // a git revision, an executable or a plugin
    std::string new_side;
    plan_options cells{.suite = "ab", .filter = "", .measures = {}};
    std::string repository = ".";
    std::vector<std::string> cmake_options;
    double seconds = 240;
};

struct gate_options : verdict_options {
    plan_options cells;
    std::string baseline;
    std::string out;  // may be empty
    bool overwrite = false;
    bool accept = false;
};

int list_command(const plan_options& options);
int schema_command();
int calibrate_command();
int packages_command(const run_options& options);
int plan_command(const run_options& options);
int run_command(const run_options& options);
int merge_command(const merge_options& options);

/// Prints all that a folder holds as one record of today's form, for dynseq-report.
int record_command(const merge_options& options);
int compare_command(const compare_options& options);
int ab_command(const ab_options& options);
int gate_command(const gate_options& options);
int trace_command(const run_options& options);

/// Builds the modules of a suite, or all bundled ones, and copies them to `out` if that is given.
/// With a shard, `out` is the folder of a run on Slurm, and is refused if it holds another run.
int modules_command(const modules_options& options);

int catalog_command();

/// What `ab` runs on each side.
int serve_ab_command(const plan_options& options);

/// Prints and writes a comparison, and gives its exit status.
int deliver(const comparison& found, comparer by, const verdict_options& options);

}  // namespace dynseq::bench
