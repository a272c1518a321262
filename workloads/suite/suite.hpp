// A suite, read and checked, with its sweeps written out.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "workloads/inputs/input.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/traces/workload.hpp"

namespace dynseq::bench {

struct measure_set {
    bool time = true;
    bool space = true;
    bool latency = true;
    bool work = false;
};

struct suite {
    json_node document;
    std::string name;
    settings values;  // of suite_parameters()
    problem task = problem::string;
    measure_set measures{};
    std::vector<input_spec> inputs{};
    std::vector<workload_spec> workloads{};

    /// Left unread, as only the harness knows the structures.
    std::vector<json_node> structures{};
};

/// The numbers at a suite's top level.
parameter_list suite_parameters();

/// Gives the problem of an entry of "structures", for a suite that names no problem.
using problem_guess = std::function<problem(const json_node&)>;

/// Throws user_error. Checks that input files exist, but does not read them.
suite read_suite(const std::string& path, const problem_guess& guess = {});

}  // namespace dynseq::bench
