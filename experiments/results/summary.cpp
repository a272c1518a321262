// The one screen that a run ends with.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <regex>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/text_table.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t screen_lines = 24;
constexpr std::size_t verdict_width = 42;  // so that a row stays within 120 columns
constexpr std::size_t most_listed = 3;     // failures, misses or inputs left out

/// Keeps both ends, as names often differ only in their last parameter. Whole characters stay.
std::string shortened(const std::string& text, std::size_t width) {
    if (text.size() <= width) {
        return text;
    }
    const auto character_start = [&text](std::size_t at) {
        for (; at > 0 && (text[at] & 0xc0) == 0x80; --at) {
        }
        return at;
    };
    return text.substr(0, character_start(width / 2)) + ".." +
           text.substr(character_start(text.size() - (width - 2 - width / 2)));
}

/// With the values of its parameters, but not their names.
std::string name_in_row(const cell_result& cell) {
    static const std::regex name_of_value(R"(\w+=)");
    return shortened(std::regex_replace(cell.label(), name_of_value, ""), 20) +
           cell.signs_on("structure");
}

std::string single_verdict(const lead& found, const char* key) {
    return fmt::format("{}{}{} {}x {}{}", name_in_row(*found.first), found.first->signs_on(key),
                       found.is_clear() ? "" : "?", format_figure(found.ratio),
                       name_in_row(*found.second), found.second->signs_on(key));
}

/// Of several groups: the structures that lead most often, each with its median lead.
std::string verdict(const cell_list& cells, const char* key, std::size_t most_names) {
    std::vector<lead> leads;
    for (const cell_list& group : grouped(cells, grouping::workload)) {
        if (const auto found = leader(group, *find_measure(key))) {
            leads.push_back(*found);
        }
    }
    if (leads.size() < 2) {
        return leads.empty() ? "-" : single_verdict(leads.front(), key);
    }
    std::map<std::string, std::vector<double>> wins;
    for (const lead& each : leads) {
        if (each.is_clear()) {
            wins[name_in_row(*each.first)].push_back(each.ratio);
        }
    }
    std::vector<std::string> texts;
    while (!wins.empty() && texts.size() < most_names) {
        const auto most =
            std::ranges::max_element(wins, {}, [](const auto& each) { return each.second.size(); });
        texts.push_back(fmt::format("{} {}x {}/{}", most->first,
                                    format_figure(median(most->second)), most->second.size(),
                                    leads.size()));
        wins.erase(most);
    }
    if (texts.size() > 1 && texts[0].size() + texts[1].size() > verdict_width) {
        texts.pop_back();
    }
    return texts.empty() ? "no clear lead" : fmt::format("{}", fmt::join(texts, ", "));
}

std::string title_of(const cell_result& cell, grouping detail, bool shows_shape) {
    if (detail == grouping::part) {
        return cell.part;
    }
    std::string title = cell.input.name;
    if (shows_shape) {
        title += fmt::format(" {}/{}", cell.input.n, cell.input.sigma);
    }
    return detail == grouping::input ? title : title + ": " + cell.workload.name;
}

std::vector<table_row> part_rows(const cell_list& cells, grouping detail) {
    const std::vector<cell_list> inputs = grouped(cells, grouping::input);
    const bool names_repeat = std::ranges::any_of(inputs, [&](const cell_list& input) {
        return std::ranges::count_if(inputs, [&](const cell_list& other) {
                   return other.front()->input.name == input.front()->input.name;
               }) > 1;
    });
    std::vector<table_row> rows;
    for (const cell_list& own : grouped(cells, detail)) {
        table_row row{shortened(title_of(*own.front(), detail, names_repeat), 22),
                      verdict(own, "ns_per_op", 2), verdict(own, "bits_per_symbol", 1)};
        if (row[1] != "-" || row[2] != "-") {
            rows.push_back(row);
        }
    }
    return rows;
}

/// A row for each part. As long as there is room, the first parts get a row for each workload, or
/// else for each input.
std::string lead_table(const run_result& run, std::size_t room) {
    const std::vector<cell_list> parts = grouped(all_cells(run), grouping::part);
    std::vector<table_row> rows{{"Leads", "fastest", "smallest"}};
    for (std::size_t index = 0; index < parts.size(); ++index) {
        const std::size_t later = parts.size() - index - 1;
        for (const grouping detail : {grouping::workload, grouping::input, grouping::part}) {
            const bool has_heading = parts.size() > 1 && detail != grouping::part;
            if (detail != grouping::part &&
                rows.size() + (has_heading ? 1 : 0) + grouped(parts[index], detail).size() + later >
                    room) {
                continue;
            }
            const auto own = part_rows(parts[index], detail);
            if (has_heading && !own.empty()) {
                rows.push_back({shortened(parts[index].front()->part, 24)});
            }
            for (const table_row& row : own) {
                rows.push_back(row);
                rows.back().front().insert(0, has_heading ? "  " : "");
            }
            break;
        }
    }
    if (rows.size() > room) {
        rows.resize(room);
        rows.back() = {"and more"};
    }
    return rows.size() == 1 ? ""
                            : format_table(rows, 3) +
                                  "A lead is the next best's figure over the best's; 3/5 is in 3 "
                                  "workloads of 5; ? is not clear.\n";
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
    std::map<std::string, std::string> doubts;  // by structure
    std::map<std::string, std::size_t> marked;
    std::string printed;
    for (const cell_result& cell : run.cells) {
        for (const mark& each : cell.marks) {
            if (each.on.front() == "bits_per_symbol") {
                doubts.emplace(cell.label(), cell.label() + ": " + each.text);
            } else {
                ++marked[fmt::format("{} {}", each.sign, each.name)];
            }
        }
        if (cell.has_printed && printed.empty()) {
            printed = fmt::format(
                "{} has printed. The end of that is under \"printed\" in results.json.\n",
                cell.label());
        }
        if (is_failure(cell.state)) {
            failures.push_back(
                fmt::format("{}: {}: {}", cell.id, name_of(cell.state), cell.message));
        }
    }
    const auto& targets = run.verdicts;
    const auto met = std::ranges::count(targets, true, &target_verdict::is_met);
    const std::string target_line =
        targets.empty() ? ""
                        : fmt::format("Targets: {} of {} met{}.\n", met, targets.size(),
                                      met < std::ssize(targets)
                                          ? "; the others are MISSED, unclear or not measured"
                                          : "");
    std::string marks;
    for (const auto& [name, count] : marked) {
        marks += fmt::format("{} {} {}",
                             marks.empty() ? "Marked cells, which tables.txt explains:" : ",",
                             count, name);
    }
    const auto texts = std::views::values(doubts);
    return target_line + listed("Left out", run.left_out) + listed("Failed", failures) +
           listed("In doubt", {texts.begin(), texts.end()}) + marks + (marks.empty() ? "" : ".\n") +
           printed + seed_line(run);
}

std::string precision_line(const std::vector<cell_result>& cells) {
    std::vector<double> margins;
    for (const cell_result& cell : cells) {
        const figure* const ratio = cell.find("/time/ratio");
        if (ratio != nullptr && margin_of(*ratio) > 0) {
            margins.push_back(margin_of(*ratio));
        }
    }
    return margins.empty() ? ""
                           : fmt::format("Ratios of time hold within {}% at the median.\n",
                                         format_figure(100 * median(margins), 2));
}

std::string closing_line(const run_result& run) {
    std::map<std::string, std::size_t> counts;
    std::map<std::string, double> seconds;
    for (const cell_result& cell : run.cells) {
        ++counts[std::string(name_of(cell.state))];
        for (const auto& [use, spent] : cell.seconds) {
            seconds[use] += spent;
        }
    }
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [name, count] : counts) {
        parts.push_back(fmt::format("{} {}", count, name));
    }
    std::string text = fmt::format("Cells: {}. Kernels: {}.", fmt::join(parts, ", "), run.kernels);
    if (seconds["measuring"] > 0) {
        text += fmt::format(" Construction aside, {:.0f}% of the time was measuring.",
                            100 * seconds["measuring"] / (seconds["total"] - seconds["building"]));
    }
    return text + "\n";
}

}  // namespace

std::string to_summary(const run_result& run) {
    const std::string end = trouble(run) + precision_line(run.cells) + closing_line(run);
    // The key to the table, the line that names the folder, and the report's.
    const auto taken = static_cast<std::size_t>(std::ranges::count(end, '\n')) + 3;
    return lead_table(run, screen_lines - taken) + end;
}

}  // namespace dynseq::bench
