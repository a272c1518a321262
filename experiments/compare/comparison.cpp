#include "experiments/compare/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <dynseq/basics/work.hpp>
#include <map>
#include <nlohmann/json.hpp>

#include "experiments/results/run_record.hpp"
#include "experiments/run/status.hpp"

namespace dynseq::bench {
namespace {

using pointer = json::json_pointer;

struct exact_measure {
    std::string name;
    std::string field;
    double thresholds::* threshold;
};

std::vector<exact_measure> exact_measures() {
    std::vector<exact_measure> all{
        {"space", "/space/bytes", &thresholds::space},
        {"peak space", "/space/peak_bytes", &thresholds::space},
        {"instructions", "/instructions/mean", &thresholds::instructions},
        {"instructions, longest stretch", "/instructions/max", &thresholds::pause}};
    for (const std::string_view counter : work_names) {
        for (const char* figure : {"mean", "max"}) {
            all.push_back({fmt::format("work: {}, {}", counter, figure),
                           fmt::format("/work/{}/{}", counter, figure), &thresholds::work});
        }
    }
    return all;
}

class judge {
public:
    judge(const json& old_record, const json& new_record, const thresholds& limits, double risk)
        : limits_(limits),
          risk_(risk),
          toolchain_(toolchain_difference(old_record, new_record)),
          machine_(machine_difference(old_record, new_record)) {}

    [[nodiscard]] json notes(bool has_times) const {
        json all = json::array();
        if (has_times && !machine_.empty()) {
            all.push_back("Times are not judged: the machines differ in " + machine_ + ".");
        }
        if (has_times && !toolchain_.empty()) {
            all.push_back("Times are not judged: the builds differ in " + toolchain_ + ".");
        }
        return all;
    }

    [[nodiscard]] json measures(const json& before, const json& after) const {
        json rows = json::array();
        const auto both_have = [&](const std::string& field) {
            return before.contains(pointer(field)) && after.contains(pointer(field));
        };
        const auto add = [&](const std::string& name, const std::string& field,
                             const ratio_estimate& change, double threshold, bool is_judged) {
            json row{{"measure", name},
                     {"old", before.at(pointer(field))},
                     {"new", after.at(pointer(field))},
                     {"ratio", change.ratio}};
            if (change.low && change.high) {
                row["low"] = *change.low;
                row["high"] = *change.high;
            }
            row["verdict"] = is_judged ? verdict_on(change, threshold) : "not judged";
            rows.push_back(row);
        };
        const bool is_timed_alike = toolchain_.empty() && machine_.empty();
        if (both_have("/time/samples")) {
            add("time", "/time/ns_per_op", time_ratio(before.at("time"), after.at("time")),
                limits_.time, is_timed_alike);
        }
        if (both_have("/latency/max_ns")) {
            add("latency", "/latency/max_ns",
                latency_ratio(before.at("latency"), after.at("latency")), limits_.latency,
                is_timed_alike);
        }
        for (const auto& [name, field, threshold] : exact_measures()) {
            if (both_have(field)) {
                const double ratio =
                    exact_ratio(before.at(pointer(field)), after.at(pointer(field)));
                add(name, field, {ratio, ratio, ratio}, limits_.*threshold,
                    toolchain_.empty() || !name.starts_with("instructions"));
            }
        }
        return rows;
    }

private:
    static std::vector<double> numbers(const json& list) { return list.get<std::vector<double>>(); }

    static double exact_ratio(double before, double after) {
        constexpr double from_nothing = 1e6;  // JSON has no infinity
        if (before == after) {
            return 1;
        }
        return before == 0 ? from_nothing : after / before;
    }

    [[nodiscard]] ratio_estimate time_ratio(const json& before, const json& after) const {
        return before.contains("rounds")
                   ? paired_ratio(numbers(before.at("rounds")), numbers(after.at("rounds")), risk_)
                   : unpaired_ratio(numbers(before.at("samples")), numbers(after.at("samples")),
                                    risk_);
    }

    /// One run gives one worst case. Its range is from each operation's fastest replay to its
    /// second.
    [[nodiscard]] ratio_estimate latency_ratio(const json& before, const json& after) const {
        if (before.contains("rounds")) {
            return time_ratio(before, after);
        }
        const auto ratio = [&](const char* of_old, const char* of_new) {
            return exact_ratio(before.at(of_old), after.at(of_new));
        };
        return {ratio("max_ns", "max_ns"), ratio("max_ns_high", "max_ns"),
                ratio("max_ns", "max_ns_high")};
    }

    thresholds limits_;
    double risk_;
    std::string toolchain_;
    std::string machine_;
};

/// The gravest of its measures' verdicts.
std::string overall(const json& rows) {
    for (const char* verdict : {"worse", "inconclusive", "better", "same"}) {
        if (std::ranges::any_of(
                rows, [verdict](const json& row) { return row.at("verdict") == verdict; })) {
            return verdict;
        }
    }
    return "not judged";
}

/// `after` is null if the cell has vanished.
json compare_cell(const json& before, const json* after, const judge& rules) {
    const std::string was = before.at("status");
    const std::string is = after != nullptr ? after->at("status").get<std::string>() : "vanished";
    json cell{{"id", before.at("id")},
              {"verdict", "not judged"},
              {"note", ""},
              {"measures", json::array()}};
    if (is != was && (was == "ok" || (is_failure(is) && after != nullptr))) {
        cell["verdict"] = "worse";
        cell["note"] = after == nullptr
                           ? "vanished"
                           : fmt::format("was {}, is {}: {}", was, is, after->value("message", ""));
    } else if (is != "ok" || was != "ok") {
        cell["verdict"] = is == "ok" ? "better" : "not judged";
        cell["note"] = fmt::format("was {}, is {}", was, is);
    } else if (before.at("checksum") != after->at("checksum")) {
        cell["note"] = "it ran on another input or trace";
    } else {
        cell["measures"] = rules.measures(before, *after);
        cell["verdict"] = overall(cell["measures"]);
    }
    return cell;
}

}  // namespace

std::string verdict_on(const ratio_estimate& change, double threshold_percent) {
    const double limit = 1 + threshold_percent / 100;
    if (!change.low || !change.high) {
        return "inconclusive";
    }
    if (*change.low > limit) {
        return "worse";
    }
    if (*change.high < 1 / limit) {
        return "better";
    }
    return *change.low >= 1 / limit && *change.high <= limit ? "same" : "inconclusive";
}

json compare_records(const json& old_record, const json& new_record, const thresholds& limits,
                     unsigned looks) {
    std::map<std::string, const json*> unmatched;
    unsigned intervals = 0;
    for (const json& cell : new_record.at("cells")) {
        unmatched[cell.at("id")] = &cell;
        intervals += (cell.contains("time") ? 1U : 0U) + (cell.contains("latency") ? 1U : 0U);
    }
    const judge rules(old_record, new_record, limits,
                      (1 - limits.confidence) / std::max(intervals, 1U) / looks);
    json cells = json::array();
    for (const json& before : old_record.at("cells")) {
        const auto after = unmatched.extract(before.at("id"));
        cells.push_back(compare_cell(before, after ? after.mapped() : nullptr, rules));
    }
    for (const auto& [id, cell] : unmatched) {
        const std::string status = cell->at("status");
        cells.push_back({{"id", id},
                         {"verdict", is_failure(status) ? "worse" : "not judged"},
                         {"note", "new, and " + status},
                         {"measures", json::array()}});
    }
    return {
        {"format_version", 1},
        {"old", old_record.at("context").at("build").value("commit", "")},
        {"new", new_record.at("context").at("build").value("commit", "")},
        {"regression", std::ranges::any_of(
                           cells, [](const json& cell) { return cell.at("verdict") == "worse"; })},
        {"confidence", limits.confidence},
        {"intervals", intervals},
        {"thresholds_percent",
         {{"time", limits.time},
          {"latency", limits.latency},
          {"space", limits.space},
          {"work", limits.work},
          {"instructions", limits.instructions},
          {"pause", limits.pause}}},
        {"notes", rules.notes(intervals > 0)},
        {"cells", cells}};
}

}  // namespace dynseq::bench
