#include "workloads/traces/workload.hpp"

#include <algorithm>

#include "workloads/limits.hpp"
#include "workloads/traces/positions.hpp"

namespace dynseq::bench {
namespace {

std::vector<workload_kind_info> make_kinds() {
    parameter_list mix{
        parameter::integer("operations", 100'000, 1, limits::operations, "length of the trace"),
        parameter::integer(
            "prior_inserts", 0, 0, limits::operations,
            "random inserts before the trace, unmeasured, to leave a fresh build's state"),
        parameter::choice("symbols", "text", {"text", "uniform"},
                          "distribution of the symbols of rank and select"),
        parameter::flag("independent", false,
                        "let an operation start before the last has answered"),
    };
    const parameter_list positions = position_parameters();
    mix.insert(mix.end(), positions.begin(), positions.end());
    return {
        {workload_kind::mix, "mix", "a weighted mix of operations on the built input", mix},
        {workload_kind::build, "build", "bulk construction; times are per symbol", {}},
        {workload_kind::grow, "grow", "insert the input's symbols, from empty", positions},
        {workload_kind::drain, "drain", "erase the built input until it is empty", positions},
    };
}

}  // namespace

const std::vector<workload_kind_info>& workload_kinds() {
    static const std::vector<workload_kind_info> all = make_kinds();
    return all;
}

parameter_list mix_parameters() {
    parameter_list weights;
    for (const std::string_view name : op_names) {
        weights.push_back(parameter::real(std::string(name), 0, 0, 1e9, "weight"));
    }
    return weights;
}

const std::string& workload_spec::kind_name() const {
    return std::ranges::find(workload_kinds(), kind, &workload_kind_info::kind)->name;
}

double workload_spec::weight(op which) const {
    if (kind == workload_kind::mix) {
        return weights.real(name_of(which));
    }
    const bool is_used = (kind == workload_kind::grow && which == op::insert) ||
                         (kind == workload_kind::drain && which == op::erase);
    return is_used ? 1 : 0;
}

op_set workload_spec::operations() const {
    op_set used;
    for (std::size_t index = 0; index < op_names.size(); ++index) {
        if (weight(static_cast<op>(index)) > 0) {
            used.add(static_cast<op>(index));
        }
    }
    return used;
}

std::string workload_spec::obstacle(std::uint64_t n) const {
    if (n == 0 && (kind != workload_kind::mix || weight(op::insert) == 0)) {
        return "the input is empty";
    }
    if (kind != workload_kind::build && length(n) > limits::operations) {
        return "the trace would be longer than " + std::to_string(limits::operations);
    }
    return "";
}

std::uint64_t workload_spec::length(std::uint64_t n) const {
    return kind == workload_kind::mix
               ? values.integer("prior_inserts") + values.integer("operations")
               : n;
}

}  // namespace dynseq::bench
