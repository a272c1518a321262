// Reads the values of parameters from a suite. A list in place of a value is a sweep.
#pragma once

#include <vector>

#include "workloads/settings.hpp"
#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// An integer may also be written 1e6, "1e6" or "2^20".
setting_value read_value(const json_node& node, const parameter& wanted);

/// Every combination of the values in `object`, the last parameter changing fastest. The object
/// may hold `other_keys` too, and nothing else.
std::vector<settings> read_sweep(const json_node& object, const parameter_list& parameters,
                                 const std::vector<std::string>& other_keys = {});

/// Reads one value for each parameter. Unlike read_sweep(), it refuses a list.
settings read_single(const json_node& object, const parameter_list& parameters,
                     const std::vector<std::string>& other_keys = {});

/// Fails at `node` if `count` things would make too many cells.
void check_cell_count(const json_node& node, std::uint64_t count);

json json_of(const setting_value& value);

/// The inverse of json_of().
setting_value setting_of(const json& value);

}  // namespace dynseq::bench
