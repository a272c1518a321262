// Verdicts on the cells of one record against those of another. docs/tracking.md has the rules.
#pragma once

#include <map>
#include <string>

#include "experiments/compare/ratio.hpp"
#include "experiments/results/record.hpp"

namespace dynseq::bench {

struct thresholds {
    thresholds();

    std::map<std::string, double> percent;  // the least change that counts, by a threshold's name
    double confidence = 0.95;
};

/// The most serious verdict comes first.
enum class verdict : std::uint8_t { worse, inconclusive, better, same, not_judged, vanished };

std::string name_of(verdict value);

struct measure_change {
    const declared_measure* measure;
    double before;
    std::optional<double> after{};
    ratio_estimate change{};
    verdict found = verdict::vanished;
    std::string basis{};  // of a time, as in timed_change
};

std::string label_of(const measure_change& row);

struct changed_function {
    std::string name;
    double before;
    double after;
};

struct cell_change {
    std::string id;
    verdict found = verdict::not_judged;
    std::string note{};
    bool is_unsupported = false;
    std::vector<measure_change> measures{};
    std::vector<changed_function> causes{};  // of a change in its instructions
};

struct comparison {
    std::string old_commit;
    std::string new_commit;
    thresholds limits;
    unsigned intervals = 0;
    unsigned rounds = 0;  // of `ab`
    std::vector<std::string> notes{};
    std::vector<cell_change> cells{};

    [[nodiscard]] bool has_regression() const;
    void note(const std::string& text);  // adds a note, unless it is there already
};

verdict verdict_on(const ratio_estimate& change, double threshold_percent,
                   bool is_lower_better = true);

/// `looks` is how often the same growing samples are judged; each look takes a share of the risk.
comparison compare_records(const run_result& before, const run_result& after,
                           const thresholds& limits, unsigned looks = 1);

}  // namespace dynseq::bench
