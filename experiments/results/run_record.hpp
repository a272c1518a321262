// The record of a whole run, and what decides whether two records may be joined or compared.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "experiments/run/plan.hpp"

namespace dynseq::bench {

/// Times and space of different methods do not compare. docs/formats.md says what each one is.
inline constexpr int timing_method = 3;

/// A record without cells, for a plan that is not yet cut into shards.
json new_record(const plan& whole, const plan_options& options, const std::string& shard);

// Each of these names the first difference between two records, or gives "".

/// In the suite, the options, the cells or the input files.
std::string plan_difference(const json& first, const json& second);

/// In the compiler, the flags or the kernels.
std::string toolchain_difference(const json& first, const json& second);

/// In the commit, the executable or the plugins.
std::string code_difference(const json& first, const json& second);

/// In any of those, or in the system's libraries.
std::string build_difference(const json& first, const json& second);

/// In the processor, its caches or its number of cores.
std::string machine_difference(const json& first, const json& second);

/// Puts its cells in the order of its plan, which is not that of their measuring.
void sort_cells(json& record);

/// Says that all cells are there, and adds what follows from them together.
void complete(json& record);

/// The ids of the cells that it holds.
std::set<std::string> finished_cells(const json& record);

/// Whether any cell has failed or answered wrongly.
bool has_failures(const json& record);

}  // namespace dynseq::bench
