#include "experiments/compare/outcome.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

namespace dynseq::bench {
namespace {

bool is_unjudged(const json& row) {
    return row.at("verdict") == "not judged" || row.at("verdict") == "vanished";
}

/// Whether it ran, and some figure of it was not held against an old one.
bool has_gap(const json& cell) {
    return cell.at("measures").empty()
               ? !cell.at("note").get<std::string>().ends_with("unsupported") &&
                     cell.at("verdict") != "worse"
               : std::ranges::any_of(cell.at("measures"), is_unjudged);
}

bool has_verdict(const json& cell) {
    return cell.at("measures").empty()
               ? cell.at("verdict") != "not judged"
               : std::ranges::any_of(cell.at("measures"), [](const json& row) {
                     return !is_unjudged(row) && row.value("basis", "") != "none";
                 });
}

std::string cell_counts(const json& comparison) {
    std::map<std::string, std::size_t> counts;
    for (const json& cell : comparison.at("cells")) {
        ++counts[cell.at("verdict")];
    }
    std::string text = " Cells:";
    for (const auto& [verdict, count] : counts) {
        text += fmt::format(" {} {},", count, verdict);
    }
    text.back() = '.';
    if (comparison.at("intervals") > 0) {
        text += fmt::format(" All intervals of time hold together with {:g}% confidence.",
                            100 * comparison.at("confidence").get<double>());
    }
    return text;
}

}  // namespace

outcome outcome_of(const json& comparison) {
    using enum outcome::type;
    const json& cells = comparison.at("cells");
    const std::string counts = cell_counts(comparison);
    std::string failure = comparison.at("regression").get<bool>() ? "Regression." + counts : "";
    if (const auto gaps = std::ranges::count_if(cells, has_gap);
        gaps > 0 && comparison.contains("is_gate")) {
        failure += fmt::format(
            "{}The gate fails, as the baseline cannot judge {} of the {} cells. Undo the change "
            "that "
            "is named above, or if it is intended, run the gate with --accept and commit the "
            "baseline.",
            failure.empty() ? "" : " ", gaps, cells.size());
    }
    if (!failure.empty()) {
        return {failed, failure};
    }
    if (std::ranges::none_of(cells, has_verdict) && !comparison.contains("is_ab")) {
        return {failed,
                "Nothing could be judged. Compare two runs of one suite and seed, by one method."};
    }
    std::size_t times = 0;
    std::size_t open = 0;
    for (const json& cell : cells) {
        const json& rows = cell.at("measures");
        const auto time =
            std::ranges::find(rows, "time", [](const json& row) { return row.at("measure"); });
        if (time != rows.end() || (rows.empty() && has_gap(cell))) {
            ++times;
            open +=
                time == rows.end() || is_unjudged(*time) || time->at("verdict") == "inconclusive"
                    ? 1U
                    : 0U;
        }
    }
    if ((open == times && times > 0) || std::ranges::none_of(cells, has_verdict)) {
        return {
            unknown,
            "Could not tell whether any time has changed. Remove any cause that is named above, "
            "or measure for longer on a quieter machine." +
                counts};
    }
    return {passed, open == 0
                        ? "No regression." + counts
                        : fmt::format("No regression in {} of the {} times, and could not tell "
                                      "of the others.{}",
                                      times - open, times, counts)};
}

}  // namespace dynseq::bench
