// A suite's cells: the product of its structures, inputs and workloads.
#pragma once

#include <string>
#include <vector>

#include "experiments/plugin/registry.hpp"
#include "workloads/suite/suite.hpp"

namespace dynseq::bench {

/// A structure with its parameters.
struct contender {
    const structure* kind;
    settings params;

    [[nodiscard]] std::string params_label() const { return params.label(settings::origin::given); }
    [[nodiscard]] std::string label() const { return labelled(kind->name, params_label()); }
};

struct planned_cell {
    std::size_t contender;
    std::string id;        // structure/input/n=.../sigma=.../workload
    std::string obstacle;  // why it is unsupported, or ""
};

/// The cells that are compared with each other, and therefore take turns.
struct planned_group {
    std::size_t workload;
    std::vector<planned_cell> cells;
};

struct planned_input {
    std::size_t input;
    input_shape shape;
    std::vector<planned_group> groups;
};

struct plan {
    suite source;
    std::vector<contender> contenders;
    std::vector<planned_input> inputs;

    [[nodiscard]] std::size_t cell_count() const;
};

/// Reads the suite and its input files, and keeps the cells whose id contains a match of `filter`.
/// Whatever is wrong with them is found here, and thrown as user_error.
plan make_plan(const std::string& suite_path, const std::string& filter = "");

}  // namespace dynseq::bench
