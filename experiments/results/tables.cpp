// Every figure of a run, as plain text.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "experiments/results/exports.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/text_table.hpp"

namespace dynseq::bench {
namespace {

/// Beyond this many workloads a table goes on in another, to stay near a terminal's width.
constexpr std::size_t most_columns = 8;

void add_once(std::vector<std::string>& names, const std::string& name) {
    if (std::ranges::find(names, name) == names.end()) {
        names.push_back(name);
    }
}

std::string ratio_text(const figure& ratio) {
    if (!ratio.low || !ratio.high) {
        return format_figure(ratio.value);
    }
    return fmt::format("{} ±{:.0f}%", format_figure(ratio.value),
                       std::ceil(100 * margin_of(ratio)));
}

std::string figure_of(const cell_result& cell, const declared_measure& measure) {
    const figure* const measured = cell.find(measure.field);
    if (measured == nullptr) {
        return std::string(is_failure(cell.state) ? name_of(cell.state) : "-");
    }
    if (measure.key == "ratio") {
        return cell.time && cell.time->reference == cell.label() ? "reference"
                                                                 : ratio_text(*measured);
    }
    return format_figure(measured->value, measured->is_whole ? 1 : 3);
}

std::vector<table_row> measure_rows(const cell_list& cells, const declared_measure& measure,
                                    std::span<const std::string> workloads) {
    std::vector<table_row> rows{{}, {measure.label}};
    rows.back().insert(rows.back().end(), workloads.begin(), workloads.end());
    bool has_figure = false;
    for (const cell_result* cell : cells) {
        const auto column = std::ranges::find(workloads, cell->workload.name);
        if (column == workloads.end() || cell->state == status::unsupported) {
            continue;
        }
        const std::string name = "  " + cell->label() + cell->signs_on("structure");
        auto row = std::find_if(rows.begin() + 2, rows.end(),
                                [&](const table_row& each) { return each[0] == name; });
        if (row == rows.end()) {
            row = rows.emplace(row, workloads.size() + 1, "-");
            row->front() = name;
        }
        (*row)[1 + static_cast<std::size_t>(column - workloads.begin())] =
            figure_of(*cell, measure) + cell->signs_on(measure.key);
        has_figure = has_figure || cell->find(measure.field) != nullptr;
    }
    return has_figure ? rows : std::vector<table_row>();
}

bool is_shown(const declared_measure& measure, const cell_list& cells) {
    return measure.is_shown && std::ranges::any_of(cells, [&](const cell_result* cell) {
               return measure.shown_with.empty() || cell->workload.kind == measure.shown_with;
           });
}

std::string input_tables(const cell_list& cells, const std::string& prefix) {
    const auto& input = cells.front()->input;
    std::string text = fmt::format("\n== {}{}: n = {}, sigma = {}, H0 = {:.2f}\n", prefix,
                                   input.name, input.n, input.sigma, input.h0);
    std::vector<std::string> workloads;
    for (const cell_result* cell : cells) {
        add_once(workloads, cell->workload.name);
    }
    for (std::size_t first = 0; first < workloads.size(); first += most_columns) {
        const auto shown =
            std::span(workloads).subspan(first, std::min(most_columns, workloads.size() - first));
        std::vector<table_row> rows;
        for (const declared_measure& measure : declared_measures()) {
            if (is_shown(measure, cells)) {
                std::ranges::copy(measure_rows(cells, measure, shown), std::back_inserter(rows));
            }
        }
        text += format_table(rows, 1);
    }
    return text;
}

std::string section(const std::string& heading, const std::vector<std::string>& lines) {
    return lines.empty() ? "" : fmt::format("\n{}:\n  {}\n", heading, fmt::join(lines, "\n  "));
}

/// Cells with the same reason or mark share its text.
std::string notes_on_cells(const run_result& run) {
    std::map<std::string, std::vector<std::string>> by_reason;
    std::map<std::string, std::vector<std::string>> by_mark;
    std::vector<std::string> failures;
    for (const cell_result& cell : run.cells) {
        if (cell.state == status::unsupported) {
            add_once(by_reason[cell.message], cell.label());
        } else if (!cell.message.empty()) {
            failures.push_back(
                fmt::format("{}: {}: {}", cell.id, name_of(cell.state), cell.message));
        }
        for (const mark& each : cell.marks) {
            by_mark[each.sign + " " + each.text].push_back(cell.id);
        }
    }
    const auto joined = [](const auto& lists, const char* first, const char* between) {
        std::vector<std::string> lines(lists.size());
        std::ranges::transform(lists, lines.begin(), [=](const auto& each) {
            return fmt::format("{}{}{}", each.first, first, fmt::join(each.second, between));
        });
        return lines;
    };
    return section("Unsupported", joined(by_reason, ": ", ", ")) +
           section("Left out", run.left_out) + section("Failures and notes", failures) +
           section("Marks", joined(by_mark, "\n      ", "\n      "));
}

std::string target_table(const std::vector<target_verdict>& verdicts) {
    std::vector<table_row> rows{{"Targets", "figure", "measured", "target", "", ""}};
    for (const target_verdict& each : verdicts) {
        const char* shortfall = each.measured ? "MISSED" : "not measured";
        shortfall = each.is_unclear ? "unclear" : shortfall;
        const auto& most = each.asked.at_most;
        rows.push_back(
            {"  " + each.cell, each.asked.figure,
             each.measured ? format_figure(*each.measured, 4) + (most ? "" : "x") : "-",
             most ? fmt::format("<= {}", *most) : fmt::format(">= {}x", each.asked.times_better),
             each.is_met ? "met" : shortfall, each.best_rival});
    }
    return verdicts.empty() ? "" : "\n" + format_table(rows, 2);
}

std::string seed_table(const std::vector<seed_spread>& spreads) {
    std::vector<table_row> rows{
        {"Spread over the seeds", "figure", "seeds", "least", "median", "most"}};
    for (const seed_spread& each : spreads) {
        rows.push_back({"  " + each.cell, each.figure, std::to_string(each.seeds),
                        format_figure(each.least), format_figure(each.median),
                        format_figure(each.most)});
    }
    return spreads.empty() ? "" : "\n" + format_table(rows, 2);
}

std::string footnotes(const run_result& run) {
    std::vector<std::string> notes;
    for (const cell_result& cell : run.cells) {
        if (const figure* const ratio = cell.find("/time/ratio"); ratio != nullptr && ratio->high) {
            add_once(notes, "± gives the wider half of a ratio's interval.\n");
        }
        if (cell.workload.is_per_symbol) {
            add_once(notes, "For a build or a job, an op is one symbol.\n");
        }
        if (cell.is_timed_over_doubling) {
            add_once(
                notes,
                "A structure that rebuilds itself is timed over a whole doubling or halving.\n");
        }
        if (cell.miss_source == "hardware") {
            add_once(notes, "Misses are from the hardware's counters.\n");
        }
        if (cell.find("/latency/max_ns") != nullptr) {
            add_once(notes,
                     fmt::format("The worst case includes {} ns of the timer's.\n", run.timer_ns));
        }
    }
    return notes.empty() ? "" : fmt::format("\n{}", fmt::join(notes, ""));
}

}  // namespace

double margin_of(const figure& measured) {
    return std::max(measured.high.value_or(measured.value) / measured.value - 1,
                    1 - measured.low.value_or(measured.value) / measured.value);
}

std::string to_tables(const run_result& run) {
    std::string text;
    for (const cell_list& each : grouped(all_cells(run), grouping::input)) {
        text += input_tables(each, run.has_parts ? each.front()->part + ": " : "");
    }
    return text + target_table(run.verdicts) + seed_table(run.seeds) + notes_on_cells(run) +
           footnotes(run);
}

}  // namespace dynseq::bench
