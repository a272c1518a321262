#include "experiments/compare/outcome.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace dynseq::bench {
namespace {

bool is_unjudged(const measure_change& row) { return row.found >= verdict::not_judged; }

/// Whether the cell ran, but one of its figures could not be compared with an old one.
bool has_gap(const cell_change& cell) {
    return cell.measures.empty() ? !cell.is_unsupported && cell.found != verdict::worse
                                 : std::ranges::any_of(cell.measures, is_unjudged);
}

bool has_verdict(const cell_change& cell) {
    return cell.measures.empty()
               ? cell.found != verdict::not_judged
               : std::ranges::any_of(cell.measures, [](const measure_change& row) {
                     return !is_unjudged(row) && row.basis != "none";
                 });
}

std::string cell_counts(const comparison& found) {
    std::map<std::string, std::size_t> counts;
    for (const cell_change& cell : found.cells) {
        ++counts[name_of(cell.found)];
    }
    std::string text = " Cells:";
    for (const auto& [name, count] : counts) {
        text += fmt::format(" {} {},", count, name);
    }
    text.back() = '.';
    if (found.intervals > 0) {
        text += fmt::format(" All intervals of time hold together with {:g}% confidence.",
                            100 * found.limits.confidence);
    }
    return text;
}

/// The cells that have a time or could not be judged at all, and those of them without a verdict on
/// it.
std::pair<std::size_t, std::size_t> count_times(const comparison& found) {
    std::size_t times = 0;
    std::size_t open = 0;
    for (const cell_change& cell : found.cells) {
        const auto time = std::ranges::find(cell.measures, "time", label_of);
        const bool has_time = time != cell.measures.end();
        if (has_time || (cell.measures.empty() && has_gap(cell))) {
            ++times;
            open +=
                !has_time || is_unjudged(*time) || time->found == verdict::inconclusive ? 1U : 0U;
        }
    }
    return {times, open};
}

}  // namespace

outcome outcome_of(const comparison& found, comparer by) {
    using enum outcome::type;
    const std::string counts = cell_counts(found);
    std::string failure = found.has_regression() ? "Regression." + counts : "";
    if (const auto gaps = std::ranges::count_if(found.cells, has_gap);
        gaps > 0 && by == comparer::gate) {
        failure += fmt::format(
            "{}The gate fails, as the baseline cannot judge {} of the {} cells. Undo the change "
            "that "
            "is named above, or if it is intended, run the gate with --accept and commit the "
            "baseline.",
            failure.empty() ? "" : " ", gaps, found.cells.size());
    }
    if (!failure.empty()) {
        return {failed, failure};
    }
    const bool is_groundless = std::ranges::none_of(found.cells, has_verdict);
    if (is_groundless && by != comparer::ab) {
        return {failed,
                "Nothing could be judged. Compare two runs of one suite and seed, by one method."};
    }
    const auto [times, open] = count_times(found);
    if (is_groundless || (open == times && times > 0)) {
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
