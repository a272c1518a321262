// What a run ends with on the terminal.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <regex>
#include <set>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/text_table.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/suite/structure_notes.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t most_listed = 3;  // of each kind of trouble

using cells_by_id = std::map<std::string, const cell_result*>;

/// The lines of a column's heading. A workload's long name breaks before each of its values.
std::vector<std::string> heading_of(const overview::column& column) {
    if (column.measure == "bits_per_symbol") {
        return {"bits per", "symbol"};
    }
    if (column.measure == "max_ns") {
        return {"slowest", column.title.substr(column.title.find(' ') + 1) + ", µs"};
    }
    static const std::regex joints(R"((\(|,) *)");
    return lines_of(std::regex_replace(wrapped(column.title, 24), joints, "$1\n") + "ns");
}

std::string entry_of(const cell_result* cell, const declared_measure& measure) {
    const figure* const found = cell != nullptr ? cell->find(measure.field) : nullptr;
    if (found == nullptr) {
        return std::string(cell != nullptr && is_failure(cell->state) ? name_of(cell->state) : "-");
    }
    return format_figure(found->value / (measure.key == "max_ns" ? 1000 : 1)) +
           cell->signs_on(measure.key);
}

/// The headings of the columns [first, end), which all end on the last line.
std::vector<table_row> heading_rows(const overview& input, std::size_t first, std::size_t end) {
    std::size_t depth = 0;
    for (std::size_t column = first; column < end; ++column) {
        depth = std::max(depth, heading_of(input.columns[column]).size());
    }
    std::vector<table_row> rows(depth, table_row(1 + end - first));
    for (std::size_t column = first; column < end; ++column) {
        const std::vector<std::string> heading = heading_of(input.columns[column]);
        for (std::size_t line = 0; line < heading.size(); ++line) {
            rows[depth - heading.size() + line][1 + column - first] = heading[line];
        }
    }
    return rows;
}

/// The table of the columns [first, end). Adds the meanings of its signs to `signs`.
std::string table_of(const overview& input, std::size_t first, std::size_t end,
                     const cells_by_id& cells, std::set<std::string>& signs) {
    std::vector<table_row> rows = heading_rows(input, first, end);
    for (const overview::row& row : input.rows) {
        table_row& line = rows.emplace_back(1);
        std::string after_name;
        for (std::size_t column = first; column < end; ++column) {
            const cell_result* const cell =
                row.cells[column].empty() ? nullptr : cells.at(row.cells[column]);
            const std::string& key = input.columns[column].measure;
            line.push_back(entry_of(cell, *find_measure(key)));
            for (const mark& each : cell != nullptr ? cell->marks : std::vector<mark>()) {
                after_name = each.on.front() == "structure" ? " " + each.sign : after_name;
                if (each.on.front() == "structure" || std::ranges::count(each.on, key) > 0) {
                    signs.insert(fmt::format(
                        "{} {}\n", each.sign,
                        measure_declarations().at("marks").value(each.name, each.text)));
                }
            }
        }
        // A long name takes further lines, and is never cut.
        const auto name = lines_of(wrapped(row.title + after_name, screen_width / 2));
        line.front() = name.front();
        std::ranges::transform(name | std::views::drop(1), std::back_inserter(rows),
                               [](const std::string& rest) { return table_row{"  " + rest}; });
    }
    return format_table(rows, 1);
}

/// Columns that do not fit go on in a further table.
std::string text_of(const overview& input, const cells_by_id& cells) {
    std::set<std::string> signs;
    const auto fits = [&](std::size_t first, std::size_t end) {
        return std::ranges::all_of(
            lines_of(table_of(input, first, end, cells, signs)),
            [](const std::string& line) { return width_of(line) <= screen_width; });
    };
    std::string text = wrapped(input.heading);
    for (std::size_t first = 0, end = 1; first < input.columns.size(); first = end++) {
        for (; end < input.columns.size() && fits(first, end + 1); ++end) {
        }
        text += table_of(input, first, end, cells, signs);
    }
    text += wrapped(fmt::format("{}", fmt::join(signs, "")));
    return text + (input.sentences.empty() ? "" : "\n") +
           wrapped(fmt::format("{}", fmt::join(input.sentences, "\n"))) + "\n";
}

std::string names_in_suites(const run_result& run) {
    std::vector<table_row> rows{{"Structure", "Name in suites and flags"}};
    for (const overview& input : run.overviews) {
        for (const overview::row& row : input.rows) {
            const std::string name = row.structure.substr(0, row.structure.find('('));
            const std::string usual = notes_on(name).title;
            const table_row pair = row.title.starts_with(usual)
                                       ? table_row{usual, name}
                                       : table_row{row.title, row.structure};
            if (pair[0] != pair[1] && std::ranges::count(rows, pair) == 0) {
                rows.push_back(pair);
            }
        }
    }
    return rows.size() == 1 ? "" : wrapped(format_table(rows, 2)) + "\n";
}

std::string listed(const std::string& heading, const std::vector<std::string>& items) {
    std::string text;
    for (std::size_t index = 0; index < std::min(items.size(), most_listed); ++index) {
        const bool has_more = index + 1 == most_listed && items.size() > most_listed;
        text +=
            fmt::format("{}: {}{}\n", heading, items[index],
                        has_more ? fmt::format("; and {} more", items.size() - most_listed) : "");
    }
    return text;
}

std::string seed_line(const run_result& run) {
    std::map<std::string, double> widest;
    for (const seed_spread& each : run.seeds) {
        double& most = widest[find_measure(each.figure)->family()];
        most = std::max(most, exact_ratio(each.least, each.most));
    }
    std::string text;
    for (const auto& [family, spread] : widest) {
        text += fmt::format("{} {}-fold in {}",
                            text.empty() ? "Over the seeds, a cell's figures spread by up to" : ",",
                            format_figure(spread), family);
    }
    return text.empty() ? "" : text + ".\n";
}

std::string trouble(const run_result& run) {
    std::vector<std::string> failures;
    std::vector<std::string> notes;
    std::set<std::string> unsupported;
    std::string printed;
    for (const cell_result& cell : run.cells) {
        if (cell.state == status::unsupported) {
            unsupported.insert(cell.label() + ": " + cell.message);
        }
        if (cell.has_printed && printed.empty()) {
            printed = fmt::format(
                "{} has printed. The end of that is under \"printed\" in results.json.\n",
                cell.label());
        }
        if (is_failure(cell.state)) {
            failures.push_back(
                fmt::format("{}: {}: {}", cell.id, name_of(cell.state), cell.message));
        } else if (cell.state == status::ok && !cell.message.empty()) {
            notes.push_back(cell.id + " " + cell.message);
        }
    }
    std::vector<std::string> missed;
    for (const target_verdict& each : run.verdicts) {
        if (!each.is_met && !each.is_unclear && each.measured) {
            missed.push_back(each.cell + ", " + each.asked.figure);
        }
    }
    const auto met = std::ranges::count(run.verdicts, true, &target_verdict::is_met);
    const std::string targets =
        run.verdicts.empty() ? ""
                             : fmt::format("Targets: {} of {} met.\n", met, run.verdicts.size());
    return wrapped(targets + listed("MISSED", missed) + listed("Left out", run.left_out) +
                   listed("Unsupported", {unsupported.begin(), unsupported.end()}) +
                   listed("Note", notes) + printed + seed_line(run)) +
           listed("Failed", failures);
}

std::string precision_line(const std::vector<cell_result>& cells) {
    std::vector<double> margins;
    for (const cell_result& cell : cells) {
        const figure* const ratio = cell.find("/time/ratio");
        if (ratio != nullptr && margin_of(*ratio) > 0) {
            margins.push_back(margin_of(*ratio));
        }
    }
    return margins.empty()
               ? ""
               : fmt::format("The ratio of two times has a typical margin of error of ±{}%.\n",
                             format_figure(100 * median(margins), 2));
}

std::string closing_line(const run_result& run) {
    std::map<std::string, std::size_t> counts;
    for (const cell_result& cell : run.cells) {
        ++counts[std::string(name_of(cell.state))];
    }
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [name, count] : counts) {
        parts.push_back(fmt::format("{} {}", count, name));
    }
    return fmt::format("Cells: {}. Kernels: {}.\n", fmt::join(parts, ", "), run.kernels);
}

}  // namespace

std::string to_summary(const run_result& run) {
    cells_by_id cells;
    for (const cell_result& cell : run.cells) {
        cells[cell.id] = &cell;
    }
    std::string text = names_in_suites(run);
    for (const overview& input : run.overviews) {
        text += text_of(input, cells);
    }
    return text + precision_line(run.cells) + trouble(run) + closing_line(run);
}

}  // namespace dynseq::bench
