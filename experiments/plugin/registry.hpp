// The structures that suites can name. Each adapter adds its own; the harness knows none by name.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "experiments/plugin/subject.hpp"
#include "workloads/limits.hpp"
#include "workloads/settings.hpp"
#include "workloads/traces/operation.hpp"

namespace dynseq::bench {

/// What a structure is built from.
struct source {
    std::uint64_t sigma;

    /// The content to start with: the input, or nothing for growth from empty.
    std::span<const std::uint32_t> symbols;

    /// The whole input, for a structure that needs frequencies in advance. Inserted symbols come
    /// from it unless it is empty.
    std::span<const std::uint32_t> text;

    const settings& params;
};

struct structure_info {
    std::string name;
    std::string description;
    op_set operations = string_operations;
    std::uint64_t max_sigma = limits::sigma;
    parameter_list parameters{};
};

struct structure : structure_info {
    std::function<std::unique_ptr<subject>(const source&)> build;
};

/// Define one as a constant at namespace scope, and the structure is in every command.
class registration {
public:
    registration(structure_info info, decltype(structure::build) build);
};

/// Sorted by name. Throws user_error if two have the same.
const std::vector<structure>& registered_structures();

}  // namespace dynseq::bench
