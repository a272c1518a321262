#include "experiments/compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "experiments/compare/timed_change.hpp"
#include "experiments/results/cell_groups.hpp"
#include "experiments/results/marks.hpp"
#include "experiments/results/run_record.hpp"
#include "experiments/run/status.hpp"

namespace dynseq::bench {
namespace {

using pointer = json::json_pointer;

/// An interval whose ends are further apart than this factor comes of too few rounds.
constexpr double widest_shown = 10;

/// The timed cell that another's ratio is to, by the other's id.
std::map<std::string, const json*> references_in(const json& record) {
    std::map<std::string, const json*> references;
    const pointer named("/time/reference");
    cell_list cells = all_cells(record);
    std::erase_if(cells, [&named](const json* cell) { return !cell->contains(named); });
    for (const cell_list& group : grouped(cells, grouping::workload)) {
        const auto reference = std::ranges::find_if(
            group, [&named](const json* cell) { return cell->at(named) == label_of(*cell); });
        for (const json* cell : group) {
            if (reference != group.end() && cell != *reference) {
                references[cell->at("id")] = *reference;
            }
        }
    }
    return references;
}

/// Whether a plugin was compiled with other flags. Older records do not say.
bool differ_in_flags(const json& before, const json& after) {
    return before.contains("plugin_flags") && after.contains("plugin_flags") &&
           before.at("plugin_flags") != after.at("plugin_flags");
}

/// The functions whose own instructions per operation have changed most.
json causes_of(const json& before, const json& after) {
    constexpr std::size_t most = 5;
    const pointer field("/instructions/functions");
    json causes = json::array();
    if (!before.contains(field) || !after.contains(field)) {
        return causes;
    }
    json both = before.at(field);
    both.update(after.at(field));
    std::multimap<double, json, std::greater<>> by_change;
    for (const auto& [name, unused] : both.items()) {
        const double was = before.at(field).value(name, 0.0);
        const double is = after.at(field).value(name, 0.0);
        by_change.emplace(std::abs(is - was), json{{"function", name}, {"old", was}, {"new", is}});
    }
    for (const auto& [change, cause] : by_change) {
        if (causes.size() < most && change > by_change.begin()->first / 50) {
            causes.push_back(cause);
        }
    }
    return causes;
}

bool counts_reserves(const json& record) { return record.value("method", 1) < 3; }

class judge {
public:
    judge(const json& old_record, const json& new_record, const thresholds& limits, double risk)
        : limits_(limits),
          risk_(risk),
          has_one_toolchain_(toolchain_difference(old_record, new_record).empty()),
          has_one_space_(counts_reserves(old_record) == counts_reserves(new_record)),
          old_references_(references_in(old_record)),
          new_references_(references_in(new_record)) {
        const std::string method = old_record.value("method", 1) != new_record.value("method", 1)
                                       ? "their method of timing"
                                       : "";
        for (const auto& [things, difference] :
             {std::pair{"machines", machine_difference(old_record, new_record)},
              {"builds", toolchain_difference(old_record, new_record)},
              {"runs", method}}) {
            if (!difference.empty()) {
                against_times_.push_back(
                    fmt::format("Times are not judged: the {} differ in {}.", things, difference));
            }
        }
    }

    [[nodiscard]] const std::vector<std::string>& against_times() const { return against_times_; }

    [[nodiscard]] json measures(const json& before, const json& after) const {
        json rows = json::array();
        for (const declared_measure& measure : declared_measures()) {
            if (!measure.verdict) {
                continue;
            }
            const pointer field(measure.verdict->field);
            if (before.contains(field) && after.contains(field)) {
                rows.push_back(row_of(measure, *measure.verdict, before, after));
            } else if (before.contains(field)) {
                rows.push_back({{"measure", measure.verdict->label},
                                {"old", before.at(field)},
                                {"verdict", "vanished"}});
            }
        }
        return rows;
    }

private:
    [[nodiscard]] json row_of(const declared_measure& measure, const verdict_rule& rule,
                              const json& before, const json& after) const {
        const pointer field(rule.field);
        json row{{"measure", rule.label}, {"old", before.at(field)}, {"new", after.at(field)}};
        const double was = before.at(field);
        const double is = after.at(field);
        const double ratio = std::abs(is - was) <= rule.grain ? 1 : exact_ratio(was, is);
        ratio_estimate change{ratio, ratio, ratio};
        const auto is_simulated = [](const json& cell) {
            return cell.at("misses").at("source") == "callgrind";
        };
        const bool is_same_code = has_one_toolchain_ && !differ_in_flags(before, after);
        bool is_judged = measure.family() == "misses"
                             ? is_same_code && is_simulated(before) && is_simulated(after)
                             : is_same_code || measure.family() != "instructions";
        is_judged = is_judged && (has_one_space_ || measure.family() != "space");
        if (measure.is_timed) {
            const timed_change found =
                measure.family() == "time"
                    ? time_change({&before, &after}, references_of(before), risk_)
                    : latency_change({&before, &after}, field.back(), risk_);
            is_judged =
                against_times_.empty() &&
                before.value("huge_pages", false) == after.value("huge_pages", false) &&
                manner_of(before) == manner_of(after) &&
                (std::string_view(found.basis) == "rounds" || !differ_in_flags(before, after));
            change = is_judged ? found.estimate : ratio_estimate{ratio, {}, {}};
            row["basis"] = is_judged ? found.basis : "none";
        }
        row["ratio"] = change.ratio;
        row["verdict"] = is_judged ? verdict_on(change, limits_.percent.at(rule.threshold),
                                                measure.is_lower_better)
                                   : "not judged";
        if (change.low && change.high && *change.high <= widest_shown * *change.low) {
            row["low"] = *change.low;
            row["high"] = *change.high;
        }
        if (row.at("verdict") == "better" && is_doubted(after, measure.key)) {
            row["verdict"] = "not judged";
        }
        return row;
    }

    /// The keys that change how a trace is run, and not its checksum.
    static json manner_of(const json& cell) {
        const json values = cell.value(pointer("/workload/settings"), json::object());
        return {values.value("cache", "warm"), values.value("independent", false),
                values.value("batch", 1)};
    }

    /// Nulls, unless both runs have the same one.
    [[nodiscard]] cell_pair references_of(const json& cell) const {
        const auto before = old_references_.find(cell.at("id"));
        const auto after = new_references_.find(cell.at("id"));
        const bool is_shared = before != old_references_.end() && after != new_references_.end() &&
                               before->second->at("id") == after->second->at("id");
        return is_shared ? cell_pair{before->second, after->second} : cell_pair{};
    }

    thresholds limits_;
    double risk_;
    bool has_one_toolchain_;
    bool has_one_space_;
    std::vector<std::string> against_times_;
    std::map<std::string, const json*> old_references_;
    std::map<std::string, const json*> new_references_;
};

/// What the rows alone would leave unsaid.
void add_notes(const json& cells, json& notes) {
    std::map<std::string, std::size_t> vanished;
    bool lacks_calibration = false;
    bool has_misses = false;
    for (const json& cell : cells) {
        if (const json& note = cell.at("note"); !cell.at("measures").empty() &&
                                                !note.get<std::string>().empty() &&
                                                std::ranges::count(notes, note) == 0) {
            notes.push_back(note);
        }
        for (const json& row : cell.at("measures")) {
            if (row.at("verdict") == "vanished") {
                ++vanished[row.at("measure")];
            }
            has_misses |= row.at("measure").get<std::string>().starts_with("misses");
            lacks_calibration |=
                row.at("verdict") == "inconclusive" && row.value("basis", "") == "none";
        }
    }
    if (has_misses) {
        notes.push_back("The misses that are judged are simulated.");
    }
    for (const auto& [measure, count] : vanished) {
        notes.push_back(
            fmt::format("The measure \"{}\" has vanished from {} of the cells.", measure, count));
    }
    if (lacks_calibration) {
        notes.push_back(
            "Time is inconclusive: the runs record no calibration, so a change of the machine's "
            "speed cannot be told from one of the code. Run both again, or use `ab`.");
    }
}

std::string commit_in(const json& record) {
    const json& context = record.at("context");
    return context.value("plugin_commit", context.at("build").value("commit", ""));
}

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
    } else if (const pointer state("/workload/settings/state");
               before.value(state, "built") != after->value(state, "built")) {
        cell["note"] = "it was aged in only one of the runs";
    } else {
        const json rows = cell["measures"] = rules.measures(before, *after);
        cell["verdict"] = overall(rows);
        for (const json& row : rows) {
            if (row.at("verdict") == "not judged" && differ_in_flags(before, *after)) {
                cell["note"] = fmt::format(
                    "Instructions and times are not judged where a plugin's flags "
                    "have changed, from `{}` to `{}`.",
                    before.at("plugin_flags").get<std::string>(),
                    after->at("plugin_flags").get<std::string>());
            }
            if (row.at("measure").get<std::string>().starts_with("instructions") &&
                (row.at("verdict") == "worse" || row.at("verdict") == "better")) {
                cell["causes"] = causes_of(before, *after);
            }
        }
    }
    return cell;
}

}  // namespace

thresholds::thresholds()
    : percent(measure_declarations().at("thresholds").get<std::map<std::string, double>>()) {}

std::string verdict_on(const ratio_estimate& change, double threshold_percent,
                       bool is_lower_better) {
    const double limit = 1 + threshold_percent / 100;
    if (!change.low || !change.high) {
        return "inconclusive";
    }
    if (const bool has_risen = *change.low > limit; has_risen || *change.high < 1 / limit) {
        return has_risen == is_lower_better ? "worse" : "better";
    }
    return *change.low >= 1 / limit && *change.high <= limit ? "same" : "inconclusive";
}

json compare_records(const json& old_record, const json& new_record, const thresholds& limits,
                     unsigned looks) {
    std::map<std::string, const json*> unmatched;
    unsigned intervals = 0;
    for (const json& cell : new_record.at("cells")) {
        unmatched[cell.at("id")] = &cell;
        for (const declared_measure& measure : declared_measures()) {
            intervals +=
                measure.is_timed && measure.verdict && cell.contains(measure.family()) ? 1U : 0U;
        }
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
    json notes = intervals > 0 ? json(rules.against_times()) : json::array();
    if (counts_reserves(old_record) != counts_reserves(new_record)) {
        notes.push_back(
            "Space is not judged: one side is of an earlier method, which counted reserved pages.");
    }
    add_notes(cells, notes);
    return {
        {"format_version", 1},
        {"old", commit_in(old_record)},
        {"new", commit_in(new_record)},
        {"regression", std::ranges::any_of(
                           cells, [](const json& cell) { return cell.at("verdict") == "worse"; })},
        {"confidence", limits.confidence},
        {"intervals", intervals},
        {"thresholds_percent", limits.percent},
        {"notes", notes},
        {"cells", cells}};
}

}  // namespace dynseq::bench
