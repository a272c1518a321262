// A suite, read and checked, with its sweeps written out.
#pragma once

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
};

struct suite {
    json_node document;
    std::string name;
    settings values;  // of suite_parameters()
    measure_set measures{};
    std::vector<input_spec> inputs{};
    std::vector<workload_spec> workloads{};

    /// Left unread, as only the harness knows the structures.
    std::vector<json_node> structures{};
};

/// The numbers at a suite's top level.
parameter_list suite_parameters();

/// Throws user_error. Checks that input files exist, but does not read them.
suite read_suite(const std::string& path);

}  // namespace dynseq::bench
