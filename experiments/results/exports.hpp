// The other forms of a record. Each is made from results.json's content alone.
#pragma once

#include <string>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

std::string to_csv(const json& record);

/// In Google Benchmark's format, written by its own reporter.
std::string to_benchmark_json(const json& record);

/// The context that its reporter writes on this machine, kept in the record for that file's sake.
json benchmark_context();

/// Each target of the suite beside its figure, as a list of {cell, figure, measured, target, met}.
json judge_targets(const json& record);

/// For the terminal: a table per input, then the cells that gave no figures.
std::string to_summary(const json& record);

}  // namespace dynseq::bench
