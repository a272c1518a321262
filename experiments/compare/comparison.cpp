#include "experiments/compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "experiments/compare/timed_change.hpp"
#include "experiments/measure/statistics.hpp"
#include "experiments/results/judge.hpp"

namespace dynseq::bench {
namespace {

/// An interval whose ends are further apart than this factor comes of too few rounds.
constexpr double widest_shown = 10;

using cells_by_id = std::map<std::string, const cell_result*>;

/// The timed cell that another's ratio is to, by the other's id.
cells_by_id references_in(const run_result& run) {
    cells_by_id references;
    for (const cell_list& group : grouped(all_cells(run), grouping::workload)) {
        const auto reference = std::ranges::find_if(group, [](const cell_result* cell) {
            return cell->time && cell->time->reference == cell->label();
        });
        for (const cell_result* cell : group) {
            if (reference != group.end() && cell != *reference) {
                references[cell->id] = *reference;
            }
        }
    }
    return references;
}

/// Whether a plugin was compiled with other flags. Older records do not say.
bool differ_in_flags(const cell_result& before, const cell_result& after) {
    return before.plugin_flags && after.plugin_flags && before.plugin_flags != after.plugin_flags;
}

/// The functions whose own instructions per operation have changed most.
std::vector<changed_function> causes_of(const cell_result& before, const cell_result& after) {
    constexpr std::size_t most = 5;
    auto was = before.instructions_by_function;
    auto is = after.instructions_by_function;
    auto both = was;
    both.insert(is.begin(), is.end());
    std::multimap<double, changed_function, std::greater<>> by_change;
    for (const auto& [name, unused] : both) {
        by_change.emplace(std::abs(is[name] - was[name]),
                          changed_function{name, was[name], is[name]});
    }
    std::vector<changed_function> causes;
    for (const auto& [change, cause] : by_change) {
        // A change below 2% of the largest is not worth listing.
        if (causes.size() < most && change > by_change.begin()->first / 50) {
            causes.push_back(cause);
        }
    }
    return causes;
}

/// Decides which figures of two runs can be held against each other, and how.
class referee {
public:
    referee(const run_result& before, const run_result& after, comparison& out, double risk)
        : out_(out),
          risk_(risk),
          has_one_toolchain_(before.of_toolchain == after.of_toolchain),
          has_one_space_((before.method < 3) == (after.method < 3)),
          old_references_(references_in(before)),
          new_references_(references_in(after)) {
        for (const auto& [things, difference] :
             {std::pair{"machines", difference_in(before.of_machine, after.of_machine)},
              {"builds", difference_in(before.of_toolchain, after.of_toolchain)},
              {"runs", before.method != after.method ? "their method of timing" : ""}}) {
            judges_times_ = judges_times_ && difference.empty();
            if (!difference.empty() && out.intervals > 0) {
                out.note(
                    fmt::format("Times are not judged: the {} differ in {}.", things, difference));
            }
        }
        if (!has_one_space_) {
            out.note(
                "Space is not judged: one side is of an earlier method, which counted reserved "
                "pages.");
        }
    }

    /// `after` is null if the cell has vanished.
    [[nodiscard]] cell_change compare(const cell_result& before, const cell_result* after) const {
        if (after == nullptr) {
            return {before.id, before.state == status::ok ? verdict::worse : verdict::not_judged,
                    "vanished", before.state == status::unsupported};
        }
        const std::string states =
            fmt::format("was {}, is {}", name_of(before.state), name_of(after->state));
        if (after->state != before.state &&
            (before.state == status::ok || is_failure(after->state))) {
            return {before.id, verdict::worse, states + ": " + after->message};
        }
        if (after->state != status::ok || before.state != status::ok) {
            return {before.id, after->state == status::ok ? verdict::better : verdict::not_judged,
                    states, after->state == status::unsupported};
        }
        if (before.checksum != after->checksum ||
            before.workload.is_aged != after->workload.is_aged) {
            return {before.id, verdict::not_judged,
                    before.checksum != after->checksum ? "it ran on another input or trace"
                                                       : "it was aged in only one of the runs"};
        }
        cell_change cell{before.id};
        for (const declared_measure& measure : declared_measures()) {
            if (measure.verdict && before.find(measure.verdict->field) != nullptr) {
                const measure_change& row = cell.measures.emplace_back(
                    change_of(measure, *measure.verdict, before, *after));
                cell.found = std::min(cell.found, row.found);
                add_notes(row, before, *after, cell);
            }
        }
        return cell;
    }

private:
    [[nodiscard]] measure_change change_of(const declared_measure& measure,
                                           const verdict_rule& rule, const cell_result& before,
                                           const cell_result& after) const {
        const double was = before.find(rule.field)->value;
        if (after.find(rule.field) == nullptr) {
            return {&measure, was};
        }
        const double is = after.find(rule.field)->value;
        const double ratio = std::abs(is - was) <= rule.grain ? 1 : exact_ratio(was, is);
        measure_change row{&measure, was, is, {ratio, ratio, ratio}};
        const bool is_same_code = has_one_toolchain_ && !differ_in_flags(before, after);
        bool is_judged = measure.family() == "space" ? has_one_space_
                                                     : is_same_code || measure.family() == "work";
        if (measure.family() == "misses") {
            is_judged =
                is_judged && before.miss_source == "callgrind" && after.miss_source == "callgrind";
        } else if (measure.is_timed) {
            const timed_change found =
                measure.family() == "time"
                    ? time_change({&before, &after}, references_of(before), risk_)
                    : latency_change({&before, &after}, rule.field, risk_);
            is_judged = judges_times_ && before.workload.manner == after.workload.manner &&
                        (found.basis == "rounds" || !differ_in_flags(before, after));
            row.change = is_judged ? found.estimate : ratio_estimate{ratio, {}, {}};
            row.basis = is_judged ? found.basis : "none";
        }
        row.found =
            verdict_on(row.change, out_.limits.percent.at(rule.threshold), measure.is_lower_better);
        if (!is_judged || (row.found == verdict::better && after.is_doubted(measure.key))) {
            row.found = verdict::not_judged;
        }
        if (row.change.high.value_or(0) > widest_shown * row.change.low.value_or(0)) {
            row.change = {row.change.ratio, {}, {}};
        }
        return row;
    }

    /// Adds the explanations that a row needs, and the functions behind a change in instructions.
    void add_notes(const measure_change& row, const cell_result& before, const cell_result& after,
                   cell_change& cell) const {
        const std::string family = row.measure->family();
        if (row.found == verdict::not_judged && differ_in_flags(before, after)) {
            out_.note(cell.note = fmt::format("Instructions and times are not judged where a "
                                              "plugin's flags have changed, from `{}` to `{}`.",
                                              before.plugin_flags.value_or(""),
                                              after.plugin_flags.value_or("")));
        } else if (row.found == verdict::vanished) {
            out_.note(
                fmt::format("The measure \"{}\" has vanished from some cells.", label_of(row)));
        } else if (row.found == verdict::inconclusive && row.basis == "none") {
            out_.note(
                "Time is inconclusive: the runs record no calibration, so a change of the "
                "machine's "
                "speed cannot be told from one of the code. Run both again, or use `ab`.");
        } else if (family == "misses") {
            out_.note("Valgrind simulated the cache and branch misses that are judged.");
        } else if (family == "instructions" &&
                   (row.found == verdict::worse || row.found == verdict::better)) {
            cell.causes = causes_of(before, after);
        }
    }

    /// The cell's reference in each run, or nulls unless both runs have the same reference.
    [[nodiscard]] cell_pair references_of(const cell_result& cell) const {
        const auto before = old_references_.find(cell.id);
        const auto after = new_references_.find(cell.id);
        const bool is_shared = before != old_references_.end() && after != new_references_.end() &&
                               before->second->id == after->second->id;
        return is_shared ? cell_pair{before->second, after->second} : cell_pair{};
    }

    comparison& out_;
    double risk_;
    bool has_one_toolchain_;
    bool has_one_space_;  // before method 3, space included untouched pages
    bool judges_times_ = true;
    cells_by_id old_references_;
    cells_by_id new_references_;
};

}  // namespace

thresholds::thresholds()
    : percent(measure_declarations().at("thresholds").get<std::map<std::string, double>>()) {}

std::string name_of(verdict value) {
    constexpr std::array names{"worse", "inconclusive", "better", "same", "not judged", "vanished"};
    return names.at(static_cast<std::size_t>(value));
}

std::string label_of(const measure_change& row) {
    return row.measure->verdict ? row.measure->verdict->label : "";
}

bool comparison::has_regression() const {
    return std::ranges::count(cells, verdict::worse, &cell_change::found) > 0;
}

void comparison::note(const std::string& text) {
    notes.insert(notes.end(), std::ranges::count(notes, text) == 0 ? 1 : 0, text);
}

verdict verdict_on(const ratio_estimate& change, double threshold_percent, bool is_lower_better) {
    const double limit = 1 + threshold_percent / 100;
    if (!change.low || !change.high) {
        return verdict::inconclusive;
    }
    if (const bool has_risen = *change.low > limit; has_risen || *change.high < 1 / limit) {
        return has_risen == is_lower_better ? verdict::worse : verdict::better;
    }
    return *change.low >= 1 / limit && *change.high <= limit ? verdict::same
                                                             : verdict::inconclusive;
}

comparison compare_records(const run_result& before, const run_result& after,
                           const thresholds& limits, unsigned looks) {
    comparison out{before.commit, after.commit, limits};
    cells_by_id unmatched;
    for (const cell_result& cell : after.cells) {
        unmatched[cell.id] = &cell;
        for (const declared_measure& measure : declared_measures()) {
            out.intervals +=
                measure.is_timed && measure.verdict && cell.find(measure.field) != nullptr ? 1U
                                                                                           : 0U;
        }
    }
    const referee rules(before, after, out,
                        (1 - limits.confidence) / std::max(out.intervals, 1U) / looks);
    for (const cell_result& cell : before.cells) {
        const auto match = unmatched.extract(cell.id);
        out.cells.push_back(rules.compare(cell, match ? match.mapped() : nullptr));
    }
    for (const auto& [id, cell] : unmatched) {
        out.cells.push_back({id, is_failure(cell->state) ? verdict::worse : verdict::not_judged,
                             fmt::format("new, and {}", name_of(cell->state)),
                             cell->state == status::unsupported});
    }
    return out;
}

}  // namespace dynseq::bench
