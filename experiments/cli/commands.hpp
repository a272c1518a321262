// The subcommands of dynseq-bench. Each returns the exit status, or throws user_error.
#pragma once

#include <string>

namespace dynseq::bench {

inline constexpr int exit_ok = 0;
inline constexpr int exit_failed_cells = 1;
inline constexpr int exit_bad_input = 2;

struct suite_options {
    std::string suite;
    std::string filter;
};

struct run_options : suite_options {
    std::string out;
    bool overwrite = false;
};

int list_command();
int plan_command(const suite_options& options);
int run_command(const run_options& options);

}  // namespace dynseq::bench
