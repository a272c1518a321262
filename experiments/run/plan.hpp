// A suite's cells: the product of its structures, inputs and workloads.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "experiments/loading/plugin_loader.hpp"
#include "workloads/suite/suite.hpp"

namespace dynseq::bench {

/// A structure with its parameters.
struct configured_structure {
    const structure* kind;
    settings params;
    std::string title{};

    // On other alphabets it has no cell.
    std::uint64_t least_sigma = 0;
    std::uint64_t most_sigma = limits::sigma;

    [[nodiscard]] std::string params_label() const { return params.label(settings::origin::given); }
    [[nodiscard]] std::string label() const { return labelled(kind->name, params_label()); }
};

struct planned_cell {
    std::size_t structure_index;
    std::string id;               // [part:]structure/input/n=.../sigma=.../workload
    std::string why_unsupported;  // empty if it is supported
};

/// The cells that are compared with each other, and therefore take turns.
struct planned_group {
    std::size_t workload;
    std::vector<planned_cell> cells;
    std::uint64_t fixed_length = 0;  // of a mix that an earlier run has chosen
};

struct planned_input {
    std::size_t input;
    input_shape shape;
    std::vector<planned_group> groups;
};

/// The cells of one part of a suite file.
struct planned_part {
    suite source;
    std::vector<configured_structure> structures;
    std::size_t reference;  // among the structures
    std::vector<planned_input> inputs;
};

struct plan_options {
    std::string suite;  // a path, or the name of a bundled suite
    std::string filter;
    std::uint64_t repetitions = 0;      // unless 0, overrides the suite's
    std::vector<std::string> measures;  // unless empty, overrides the suite's
    double precision = 0;               // unless 0, overrides the suite's
    std::vector<std::string> plugins{};
    bool allows_streams = true;      // false where several processes read the inputs
    std::uint64_t most_symbols = 0;  // unless 0, for a first look at files of any size
};

struct plan {
    std::string name;
    std::shared_ptr<const json> document;
    std::vector<planned_part> parts;
    std::vector<std::string> left_out;

    using group_visitor =
        std::function<void(const planned_part&, const planned_input&, const planned_group&)>;
    void for_each_group(const group_visitor& visit) const;

    [[nodiscard]] std::vector<const planned_cell*> cells() const;
    [[nodiscard]] std::vector<std::string> cell_ids() const;

    /// A list of each planned input, such as its warnings, with each line once.
    [[nodiscard]] std::vector<std::string> notes(
        std::vector<std::string> input_shape::* list) const;

    /// A hash of the content of all input files.
    [[nodiscard]] std::uint32_t files_hash() const;

    /// Drops the groups for which keep(number of the input, number of the group, group) is false.
    /// Numbers run through all parts.
    void keep_groups(
        const std::function<bool(std::size_t, std::size_t, const planned_group&)>& keep);

    /// Keeps every count-th input, or if there are too few every count-th group.
    void keep_shard(std::size_t index, std::size_t count);
};

/// Whether its misses come from callgrind, and not from the hardware.
bool simulates_misses(const measure_set& measures);

/// The builds of its structures that it runs.
std::vector<code_request> code_for(const plan& whole);

/// Throws user_error if valgrind is missing.
void require_callgrind();

/// Loads the plugins if it is the first call, reads the suite and its input files, and keeps the
/// cells whose id contains a match of the filter. Whatever is wrong with them is found here, and
/// thrown as user_error.
plan make_plan(const plan_options& options);

}  // namespace dynseq::bench
