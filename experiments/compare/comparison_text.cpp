// A comparison for people: on the terminal, and as Markdown.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "experiments/compare/comparison.hpp"
#include "experiments/compare/outcome.hpp"
#include "experiments/results/text_table.hpp"

namespace dynseq::bench {
namespace {

/// A cell's main measures always, and the others where they have changed.
bool is_shown(const json& row) {
    const std::string measure = row.at("measure");
    return row.at("verdict") != "same" || measure == "time" || measure == "space" ||
           measure == "latency" || measure == "instructions" || measure == "work: words, mean";
}

/// The rows of the cells that are, or are not, simply the same.
std::vector<table_row> rows_of(const json& comparison, bool same) {
    std::vector<table_row> rows{
        {"cell", "measure", "verdict", "old", "new", "new/old", "interval"}};
    for (const json& cell : comparison.at("cells")) {
        if ((cell.at("verdict") == "same") != same) {
            continue;
        }
        std::string name = cell.at("id");
        if (cell.at("measures").empty()) {
            rows.push_back({name, cell.at("note"), cell.at("verdict"), "", "", "", ""});
        }
        for (const json& row : cell.at("measures")) {
            if (is_shown(row)) {
                const bool has_range = row.contains("low") && row.at("low") != row.at("high");
                rows.push_back({std::exchange(name, ""), row.at("measure"), row.at("verdict"),
                                format_figure(row.at("old")),
                                row.contains("new") ? format_figure(row.at("new")) : "",
                                row.contains("ratio") ? format_figure(row.at("ratio"), 4) : "",
                                has_range ? format_figure(row.at("low")) + " to " +
                                                format_figure(row.at("high"))
                                          : ""});
            }
        }
    }
    return rows;
}

std::vector<table_row> cause_rows(const json& comparison) {
    std::vector<table_row> rows{{"cell", "function", "", "old", "new", "change", "in"}};
    for (const json& cell : comparison.at("cells")) {
        std::string name = cell.at("id");
        for (const json& cause : cell.value("causes", json::array())) {
            const double was = cause.at("old");
            const double is = cause.at("new");
            rows.push_back({std::exchange(name, ""), cause.at("function"), "", format_figure(was),
                            format_figure(is), fmt::format("{:+.1f}", is - was),
                            "instructions/op"});
        }
    }
    return rows;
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

std::string comparison_as_text(const json& comparison) {
    std::vector<table_row> rows = rows_of(comparison, true);
    const std::vector<table_row> changed = rows_of(comparison, false);
    rows.insert(rows.end(), changed.begin() + 1, changed.end());  // last, where the eye lands
    std::string text = format_table(rows, 3) + "\n";
    if (const auto causes = cause_rows(comparison); causes.size() > 1) {
        text += format_table(causes, 3) + "\n";
    }
    for (const json& note : comparison.at("notes")) {
        text += note.get<std::string>() + "\n";
    }
    return text + outcome_of(comparison).text + "\n";
}

std::string comparison_as_markdown(const json& comparison) {
    std::string text = "**" + outcome_of(comparison).text + "**\n\n";
    for (const json& note : comparison.at("notes")) {
        text += "> " + escaped(note) + "\n\n";
    }
    text += markdown_table(rows_of(comparison, false)) + markdown_table(cause_rows(comparison));
    const std::string same = markdown_table(rows_of(comparison, true));
    return same.empty() ? text
                        : text + "<details><summary>Cells that are the same</summary>\n\n" + same +
                              "</details>\n";
}

}  // namespace dynseq::bench
