// Verdicts on the cells of one record against those of another. docs/tracking.md has the rules.
#pragma once

#include <map>
#include <string>

#include "experiments/compare/ratio.hpp"
#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

struct thresholds {
    thresholds();

    std::map<std::string, double> percent;  // the least change that counts, by a threshold's name
    double confidence = 0.95;
};

/// "better", "same", "worse" or "inconclusive".
std::string verdict_on(const ratio_estimate& change, double threshold_percent,
                       bool is_lower_better = true);

/// `looks` is how often the same growing samples are judged; each look takes a share of the risk.
/// The "rounds" of a figure, where both records have them, are its values in pairs.
json compare_records(const json& old_record, const json& new_record, const thresholds& limits,
                     unsigned looks = 1);

std::string comparison_as_text(const json& comparison);
std::string comparison_as_markdown(const json& comparison);

}  // namespace dynseq::bench
