// Every figure of a run, as plain text.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <span>

#include "experiments/results/cell_groups.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/marks.hpp"
#include "experiments/results/text_table.hpp"
#include "experiments/run/status.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {
namespace {

/// Beyond this many workloads a table goes on in another, to stay near a terminal's width.
constexpr std::size_t most_columns = 8;

/// A figure whose interval spans more than this factor is no figure, and only its ends are given.
constexpr double widest_interval = 3;

std::string workload_of(const json& cell) { return cell.at("workload").at("name"); }
std::string status_of(const json& cell) { return cell.at("status"); }

void add_once(std::vector<std::string>& names, const std::string& name) {
    if (std::ranges::find(names, name) == names.end()) {
        names.push_back(name);
    }
}

std::string ratio_text(const json& cell) {
    const json& time = cell.at("time");
    if (time.at("reference") == label_of(cell)) {
        return "reference";
    }
    if (time.contains("ratio_low") &&
        time.at("ratio_high") > widest_interval * time.at("ratio_low").get<double>()) {
        return format_figure(time.at("ratio_low")) + " to " + format_figure(time.at("ratio_high"));
    }
    const std::string margin =
        time.contains("ratio_low")
            ? fmt::format(" +-{:.0f}%", std::ceil(100 * margin_of(time, "ratio")))
            : "";
    return format_figure(time.at("ratio")) + margin;
}

std::string figure_of(const json& cell, const declared_measure& measure) {
    if (const json::json_pointer field(measure.field); cell.contains(field)) {
        const json& value = cell.at(field);
        if (field.back() == "ratio") {
            return ratio_text(cell);
        }
        return value.is_number_integer() ? value.dump() : format_figure(value);
    }
    return is_failure(status_of(cell)) ? status_of(cell) : "-";
}

std::vector<table_row> measure_rows(const cell_list& cells, const declared_measure& measure,
                                    std::span<const std::string> workloads) {
    std::vector<table_row> rows{{}, {measure.label}};
    rows.back().insert(rows.back().end(), workloads.begin(), workloads.end());
    bool has_figure = false;
    for (const json* cell : cells) {
        const auto column = std::ranges::find(workloads, workload_of(*cell));
        if (column == workloads.end() || status_of(*cell) == name_of(status::unsupported)) {
            continue;
        }
        const std::string name = "  " + label_of(*cell) + signs_on(*cell, "structure");
        auto row = std::find_if(rows.begin() + 2, rows.end(),
                                [&](const table_row& each) { return each[0] == name; });
        if (row == rows.end()) {
            row = rows.emplace(row, workloads.size() + 1, "-");
            row->front() = name;
        }
        (*row)[1 + static_cast<std::size_t>(column - workloads.begin())] =
            figure_of(*cell, measure) + signs_on(*cell, measure.key);
        has_figure = has_figure || cell->contains(json::json_pointer(measure.field));
    }
    return has_figure ? rows : std::vector<table_row>();
}

bool is_shown(const declared_measure& measure, const cell_list& cells) {
    return measure.is_shown &&
           (measure.shown_with.empty() || std::ranges::any_of(cells, [&](const json* cell) {
                return cell->at("workload").at("kind") == measure.shown_with;
            }));
}

std::string input_tables(const cell_list& cells, const std::string& prefix) {
    const json& input = cells.front()->at("input");
    std::string text = fmt::format("\n== {}{}: n = {}, sigma = {}, H0 = {:.2f}\n", prefix,
                                   input.at("name").get<std::string>(), input.at("n").dump(),
                                   input.at("sigma").dump(), input.at("h0").get<double>());
    std::vector<std::string> workloads;
    for (const json* cell : cells) {
        add_once(workloads, workload_of(*cell));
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

std::string unsupported_list(const json& cells) {
    std::map<std::string, std::vector<std::string>> by_reason;
    for (const json& cell : cells) {
        if (status_of(cell) == name_of(status::unsupported)) {
            add_once(by_reason[cell.at("message")], label_of(cell));
        }
    }
    std::string text = by_reason.empty() ? "" : "\nUnsupported:\n";
    for (const auto& [reason, structures] : by_reason) {
        text += fmt::format("  {}: {}\n", reason, fmt::join(structures, ", "));
    }
    return text;
}

std::string failure_list(const json& cells) {
    std::string text;
    for (const json& cell : cells) {
        if (status_of(cell) != name_of(status::unsupported) &&
            !cell.at("message").get<std::string>().empty()) {
            text += fmt::format("  {}: {}: {}\n", cell.at("id").get<std::string>(), status_of(cell),
                                cell.at("message").get<std::string>());
        }
    }
    return text.empty() ? "" : "\nFailures and notes:\n" + text;
}

/// Cells with the same mark share its text.
std::string mark_list(const json& cells) {
    std::map<std::string, std::vector<std::string>> by_text;
    for (const json& cell : cells) {
        for (const json& each : cell.value("marks", json::array())) {
            by_text[each.at("sign").get<std::string>() + " " + each.at("text").get<std::string>()]
                .push_back(cell.at("id"));
        }
    }
    std::string text = by_text.empty() ? "" : "\nMarks:\n";
    for (const auto& [meaning, ids] : by_text) {
        text += fmt::format("  {}\n      {}\n", meaning, fmt::join(ids, "\n      "));
    }
    return text;
}

std::string target_table(const json& verdicts) {
    std::vector<table_row> rows{{"Targets", "figure", "measured", "target", "", ""}};
    for (const json& each : verdicts) {
        const bool is_ratio = each.contains("times_better");
        const char* shortfall = each.contains("measured") ? "MISSED" : "not measured";
        shortfall = each.value("is_unclear", false) ? "unclear" : shortfall;
        const std::string unit = is_ratio ? "x" : "";
        rows.push_back(
            {"  " + each.at("cell").get<std::string>(), each.at("figure"),
             each.contains("measured") ? format_figure(each.at("measured").get<double>(), 4) + unit
                                       : "-",
             fmt::format("{} {}{}", is_ratio ? ">=" : "<=",
                         each.at(is_ratio ? "times_better" : "at_most").get<double>(), unit),
             each.at("met").get<bool>() ? "met" : shortfall, each.value("than", "")});
    }
    return verdicts.empty() ? "" : "\n" + format_table(rows, 2);
}

std::string seed_table(const json& spreads) {
    std::vector<table_row> rows{
        {"Spread over the seeds", "figure", "seeds", "least", "median", "most"}};
    for (const json& each : spreads) {
        rows.push_back({"  " + each.at("cell").get<std::string>(), each.at("figure"),
                        each.at("seeds").dump(), format_figure(each.at("least")),
                        format_figure(each.at("median")), format_figure(each.at("most"))});
    }
    return spreads.empty() ? "" : "\n" + format_table(rows, 2);
}

std::string left_out_list(const json& notes) {
    std::string text;
    for (const json& note : notes) {
        text += "  " + note.get<std::string>() + "\n";
    }
    return text.empty() ? "" : "\nLeft out:\n" + text;
}

std::string footnotes(const json& record) {
    const auto any_has = [&record](const char* field, const auto& test) {
        return std::ranges::any_of(record.at("cells"), [&](const json& cell) {
            return cell.contains(json::json_pointer(field)) &&
                   test(cell.at(json::json_pointer(field)));
        });
    };
    std::string text;
    if (any_has("/workload/unit", [](const json& unit) { return unit == "symbol"; })) {
        text += "For a build or a job, an op is one symbol.\n";
    }
    if (any_has("/timed_over", [](const json& /*value*/) { return true; })) {
        text += "A structure that rebuilds itself is timed over a whole doubling or halving.\n";
    }
    if (any_has("/misses/source", [](const json& source) { return source == "hardware"; })) {
        text += "Misses are from the hardware's counters.\n";
    }
    if (any_has("/latency", [](const json& /*value*/) { return true; })) {
        text += fmt::format("The worst case includes {} ns of the timer's.\n",
                            record.at("context").at("timer").at("p50_ns").dump());
    }
    return text.empty() ? "" : "\n" + text;
}

}  // namespace

double margin_of(const json& part, const std::string& figure) {
    const double value = part.at(figure);
    return std::max(part.at(figure + "_high").get<double>() / value - 1,
                    1 - part.at(figure + "_low").get<double>() / value);
}

std::string to_tables(const json& record) {
    const json& cells = record.at("cells");
    const bool has_parts = record.at("suite").contains("parts");
    std::string text;
    for (const cell_list& each : grouped(all_cells(record), grouping::input)) {
        text +=
            input_tables(each, has_parts ? each.front()->at("part").get<std::string>() + ": " : "");
    }
    return text + target_table(record.value("targets", json::array())) +
           seed_table(record.value("seeds", json::array())) + unsupported_list(cells) +
           left_out_list(record.at("left_out")) + failure_list(cells) + mark_list(cells) +
           footnotes(record);
}

}  // namespace dynseq::bench
