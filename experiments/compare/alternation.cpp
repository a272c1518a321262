#include "experiments/compare/alternation.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "experiments/measure/statistics.hpp"

namespace dynseq::bench {
namespace {

/// The numbers of rounds after which the verdicts are checked. Each check takes a share of the
/// risk, so that stopping early raises no false alarm. They are multiples of four, as four
/// placements give each function all its alignments.
constexpr std::array<unsigned, 9> look_rounds{12, 16, 24, 40, 64, 104, 168, 272, 544};

/// The passes in a round. A new placement costs a link and a build, and a pass little. Cells that
/// stay unclear for long are mostly noisy, so later rounds get more passes.
constexpr unsigned passes_in(unsigned round) { return std::min(4 * (1 + round / 16), 16U); }

/// Adds a pass to the figures of one side's first record. The passes of a round do the same work
/// from the same state, and the machine's other load can only slow them, so the fastest varies
/// least.
void add_pass(const run_result& pass, bool is_new_round, run_result& side) {
    if (side.cells.empty()) {
        side = pass;
    }
    for (const cell_result& cell : pass.cells) {
        cell_result& merged = *std::ranges::find(side.cells, cell.id, &cell_result::id);
        if (cell.state != status::ok) {
            merged = cell;
        }
        for (const declared_measure& measure : declared_measures()) {
            const figure* const found = cell.find(measure.field);
            if (measure.is_timed && measure.verdict && found != nullptr &&
                merged.find(measure.field) != nullptr) {
                figure& all = merged.figures.at(measure.field);
                if (is_new_round || all.rounds.empty()) {
                    all.rounds.push_back(found->value);
                }
                all.rounds.back() = std::min(all.rounds.back(), found->value);
                all.value = median(all.rounds);
            }
        }
    }
}

/// Asks for the cells and measures that are still unclear. False if there are none.
bool narrow(const comparison& found, round_request& request) {
    std::set<std::string> measures;
    request.cells.clear();
    for (const cell_change& cell : found.cells) {
        for (const measure_change& row : cell.measures) {
            if (row.found == verdict::inconclusive && cell.found != verdict::worse) {
                measures.insert(row.measure->family());
                request.cells.push_back(cell.id);
            }
        }
    }
    request.cells.erase(std::unique(request.cells.begin(), request.cells.end()),
                        request.cells.end());
    request.measures.assign(measures.begin(), measures.end());
    return !measures.empty();
}

void measure_round(const std::function<run_result(const round_request&)>& measure,
                   const round_request& request, unsigned round, std::array<run_result, 2>& sides) {
    const bool repeats =
        request.measures.empty() || std::ranges::count(request.measures, "time") > 0;
    round_request pass = request;
    for (unsigned turn = 0; turn < (repeats ? 2 * passes_in(round) : 2); ++turn) {
        // Old new, new old: a steady drift cancels out.
        pass.is_new_side = (round + turn + turn / 2) % 2 == 1;
        pass.measures = turn < 2 ? request.measures : std::vector<std::string>{"time"};
        add_pass(measure(pass), turn < 2, sides[pass.is_new_side ? 1 : 0]);
    }
}

}  // namespace

comparison alternate(const std::function<run_result(const round_request&)>& measure,
                     const std::function<bool()>& has_time, const thresholds& limits) {
    std::array<run_result, 2> sides;
    round_request request{};
    comparison found;
    unsigned rounds = 0;
    for (const unsigned look : look_rounds) {
        for (; rounds < look && (rounds == 0 || has_time()); ++rounds) {
            request.placement = rounds + 1;
            measure_round(measure, request, rounds, sides);
            // Exact measures are taken only once, and one round gives no verdict on the timed ones.
            if (rounds == 0) {
                found = compare_records(sides[0], sides[1], limits);
                if (!narrow(found, request)) {
                    return found;
                }
            }
        }
        found = compare_records(sides[0], sides[1], limits, look_rounds.size());
        if (!narrow(found, request) || !has_time()) {
            break;
        }
    }
    found.rounds = rounds;
    return found;
}

}  // namespace dynseq::bench
