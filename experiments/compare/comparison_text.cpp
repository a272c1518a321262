// A comparison on the terminal, as Markdown and as JSON.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "experiments/compare/outcome.hpp"
#include "experiments/results/text_table.hpp"

namespace dynseq::bench {
namespace {

/// Whether a row is printed: a cell's main measures always are, and others if they have changed.
bool is_shown(const measure_change& row) {
    const std::string label = label_of(row);
    return row.found != verdict::same || label == "time" || label == "space" ||
           label == "latency" || label == "instructions" || label == "work: words, mean";
}

/// The rows of the unchanged cells if `same`, and otherwise of all other cells.
std::vector<table_row> rows_of(const comparison& found, bool same) {
    std::vector<table_row> rows{
        {"cell", "measure", "verdict", "old", "new", "new/old", "interval"}};
    for (const cell_change& cell : found.cells) {
        if ((cell.found == verdict::same) != same) {
            continue;
        }
        std::string name = cell.id;
        if (cell.measures.empty()) {
            rows.push_back({name, cell.note, name_of(cell.found), "", "", "", ""});
        }
        for (const measure_change& row : cell.measures) {
            const auto& [ratio, low, high] = row.change;
            if (is_shown(row)) {
                rows.push_back({std::exchange(name, ""), label_of(row), name_of(row.found),
                                format_figure(row.before),
                                row.after ? format_figure(*row.after) : "",
                                row.after ? format_figure(ratio, 4) : "",
                                low && high && low != high
                                    ? format_figure(*low) + " to " + format_figure(*high)
                                    : ""});
            }
        }
    }
    return rows;
}

std::vector<table_row> cause_rows(const comparison& found) {
    std::vector<table_row> rows{{"cell", "function", "", "old", "new", "change", "in"}};
    for (const cell_change& cell : found.cells) {
        std::string name = cell.id;
        for (const auto& [function, was, is] : cell.causes) {
            rows.push_back({std::exchange(name, ""), function, "", format_figure(was),
                            format_figure(is), fmt::format("{:+.1f}", is - was),
                            "instructions/op"});
        }
    }
    return rows;
}

json row_form(const measure_change& row) {
    json stored{{"measure", label_of(row)}, {"old", row.before}, {"verdict", name_of(row.found)}};
    if (row.after) {
        stored.update({{"new", *row.after}, {"ratio", row.change.ratio}});
    }
    if (row.change.low && row.change.high) {
        stored.update({{"low", *row.change.low}, {"high", *row.change.high}});
    }
    if (!row.basis.empty()) {
        stored["basis"] = row.basis;
    }
    return stored;
}

std::string escaped(const std::string& text) {
    std::string safe;
    for (const char c : text) {
        if (std::string_view("\\`*_[]<>|&$~#@!").find(c) != std::string_view::npos) {
            safe += fmt::format("&#{};", int{c});
        } else {
            safe += c == '\n' || c == '\r' ? ' ' : c;
        }
    }
    return safe;
}

std::string markdown_table(const std::vector<table_row>& rows) {
    std::string text;
    for (const table_row& row : rows) {
        for (const std::string& field : row) {
            text += field == "worse" ? "| **worse** " : "| " + escaped(field) + " ";
        }
        text += &row == &rows.front() ? "|\n|---|---|---|--:|--:|--:|--:|\n" : "|\n";
    }
    return rows.size() > 1 ? text + "\n" : "";
}

}  // namespace

std::string as_text(const comparison& found, const outcome& whole) {
    std::vector<table_row> rows = rows_of(found, true);
    const std::vector<table_row> changed = rows_of(found, false);
    rows.insert(rows.end(), changed.begin() + 1, changed.end());  // last, to stay on screen
    std::string text = format_table(rows, 3) + "\n";
    if (const auto causes = cause_rows(found); causes.size() > 1) {
        text += format_table(causes, 3) + "\n";
    }
    for (const std::string& note : found.notes) {
        text += note + "\n";
    }
    return text + whole.text + "\n";
}

std::string as_markdown(const comparison& found, const outcome& whole) {
    std::string text = "**" + whole.text + "**\n\n";
    for (const std::string& note : found.notes) {
        text += "> " + escaped(note) + "\n\n";
    }
    text += markdown_table(rows_of(found, false)) + markdown_table(cause_rows(found));
    const std::string same = markdown_table(rows_of(found, true));
    return same.empty() ? text
                        : text + "<details><summary>Cells that are the same</summary>\n\n" + same +
                              "</details>\n";
}

std::string as_json(const comparison& found) {
    json stored{{"format_version", 1},
                {"old", found.old_commit},
                {"new", found.new_commit},
                {"regression", found.has_regression()},
                {"confidence", found.limits.confidence},
                {"intervals", found.intervals},
                {"rounds", found.rounds},
                {"thresholds_percent", found.limits.percent},
                {"notes", found.notes},
                {"cells", json::array()}};
    for (const cell_change& cell : found.cells) {
        json cell_entry{{"id", cell.id},
                        {"verdict", name_of(cell.found)},
                        {"note", cell.note},
                        {"measures", json::array()}};
        std::ranges::transform(cell.measures, std::back_inserter(cell_entry["measures"]), row_form);
        for (const auto& [function, was, is] : cell.causes) {
            cell_entry["causes"].push_back({{"function", function}, {"old", was}, {"new", is}});
        }
        stored["cells"].push_back(cell_entry);
    }
    return stored.dump(1, ' ', false, json::error_handler_t::replace) + "\n";
}

}  // namespace dynseq::bench
