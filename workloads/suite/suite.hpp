// A suite, read and checked, with its sweeps written out.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "workloads/inputs/input.hpp"
#include "workloads/suite/json_file.hpp"
#include "workloads/suite/name_pattern.hpp"
#include "workloads/traces/workload.hpp"

namespace dynseq::bench {

struct measure_set {
    bool time = true;
    bool space = true;
    bool latency = true;
    bool work = false;
    bool misses = false;
    bool for_gate = false;  // the misses are simulated, and the instructions counted in stretches

    /// Needs one of measure_names().
    void add(const std::string& name);
};

std::vector<std::string> measure_names();

/// The names that may stand alone for a workload: operations, "update" and kinds.
std::vector<std::string> workload_names(problem task);

struct suite {
    json_node document;
    std::string name;
    settings values;  // of suite_parameters()
    problem task = problem::string;
    measure_set measures{};
    std::vector<std::uint64_t> seeds{};  // if it has a list, and then `values` has none
    std::vector<input_spec> inputs{};
    std::vector<workload_spec> workloads{};

    /// Cells whose id contains a match of any of these are not planned.
    std::vector<name_pattern> excluded{};

    /// Optional inputs that this machine lacks, each with the remedy.
    std::vector<std::string> left_out{};

    /// Left unread, as only the harness knows the structures. Empty for the usual ones.
    std::vector<json_node> structures{};

    /// A suite that gives "repetitions" and no "precision" gets exactly that many.
    [[nodiscard]] bool seeks_precision() const {
        return values.is_given("precision") || !values.is_given("repetitions");
    }

    [[nodiscard]] std::uint64_t replays() const {
        return values.is_given("replays") || !seeks_precision() ? values.integer("replays") : 7;
    }
};

/// The numbers at a suite's top level.
parameter_list suite_parameters();

/// Gives the problem of an entry of "structures", for a suite that names no problem.
using problem_guess = std::function<problem(const json_node&)>;

/// Throws user_error. Checks that input files exist, beside `path`, but does not read them.
suite read_suite(const json_node& root, const std::string& path, const problem_guess& guess = {});

/// The text under a key, or the fallback.
std::string text_or(const json_node& object, const std::string& key, const std::string& fallback);

/// Checks an object's "description", which may be empty or have several lines.
void check_description(const json_node& object);

}  // namespace dynseq::bench
