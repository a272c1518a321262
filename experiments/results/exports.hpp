// The other forms of a run's results.
#pragma once

#include <string>

#include "experiments/results/record.hpp"

namespace dynseq::bench {

/// The text of results.csv, from the content of results.json.
std::string to_csv(const json& record);

/// In Google Benchmark's format, written by its own reporter: each round and their median, or for
/// tools that know an entry by its name, only the median.
std::string to_benchmark_json(const run_result& run, bool has_only_medians);

/// The context that its reporter writes on this machine, kept in the record for that file's sake.
json benchmark_context();

/// As plain text: a table per input, the targets, and the cells that gave no figures.
std::string to_tables(const run_result& run);

/// For a terminal of 80 columns: the overview of each input, and what went wrong.
std::string to_summary(const run_result& run);

/// The wider half of a figure's interval, as a share of its value.
double margin_of(const figure& measured);

}  // namespace dynseq::bench
