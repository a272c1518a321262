// The figures of a cell, as measures.json declares them. docs/formats.md explains its keys.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

/// How `compare`, `ab` and `gate` judge a measure.
struct verdict_rule {
    std::string label;
    std::string threshold;
    std::string field;
    double grain;  // a difference up to this is none
};

struct declared_measure {
    std::string key;
    std::string label;  // its title and unit
    std::string field;  // a JSON pointer into a cell
    bool is_lower_better;
    bool is_timed;
    bool is_shown;
    std::string shown_with;  // a kind of workload, or "" for any
    std::optional<verdict_rule> verdict;

    /// The key of a cell that holds it, such as "latency".
    [[nodiscard]] std::string family() const { return field.substr(1, field.find('/', 1) - 1); }
};

/// The whole file, which every result file repeats.
const json& measure_declarations();

const std::vector<declared_measure>& declared_measures();
std::vector<std::string> measure_keys();

/// Null if there is none.
const declared_measure* find_measure(const std::string& key);

}  // namespace dynseq::bench
