// A cell's rounds lie within a few seconds and one placement of its memory. The machine's state
// lasts longer than that, and slows some structures more than others.
#include <algorithm>
#include <cmath>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/judge.hpp"

namespace dynseq::bench {
namespace {

/// How far a ratio moves between runs on a quiet machine. On shared AMD EPYCs, 2% was enough for
/// 99% of the intervals to hold the median of four other runs.
constexpr double least_drift = 0.03;

/// The share of a slowdown of the core that shows in a ratio. A time shows twice as much. On those
/// machines it was 0.3 to 0.4 at the median, and 0.5 to 0.9 for one cell in ten.
constexpr double sensitivity = 0.5;

/// Rounds are judged in spells of this many, which is the least that a cell has unless it is slow.
constexpr std::size_t rounds_in_a_spell = 12;

/// The root mean square of how much slower the core was in each spell than at its best.
double unsteadiness(const std::vector<cell_result*>& cells) {
    std::vector<double> all;
    std::vector<double> spells;
    for (const cell_result* cell : cells) {
        std::vector<double> core_times;
        for (const auto& [clock, core, memory] : cell->calibration.at("time")) {
            core_times.push_back(core);
        }
        all.insert(all.end(), core_times.begin(), core_times.end());
        for (std::span left(core_times); !left.empty();) {
            const auto spell = left.first(std::min(rounds_in_a_spell, left.size()));
            spells.push_back(median({spell.begin(), spell.end()}));
            left = left.subspan(spell.size());
        }
    }
    std::ranges::sort(all);
    double sum = 0;
    for (const double each : spells) {
        // The 5th percentile stands for the core at its best.
        sum += std::pow(std::log(each / all[all.size() / 20]), 2);
    }
    return std::sqrt(sum / static_cast<double>(spells.size()));
}

}  // namespace

void allow_for_drift(run_result& run) {
    std::vector<cell_result*> cells;
    for (cell_result& cell : run.cells) {
        if (cell.time && cell.extension == run.extensions && run.method >= 3) {
            cells.push_back(&cell);
        }
    }
    if (cells.empty()) {
        return;
    }
    const double drift =
        std::round(1000 * (least_drift + sensitivity * unsteadiness(cells))) / 1000;
    for (cell_result* cell : cells) {
        time_rounds& time = cell->time.value();  // NOLINT(bugprone-unchecked-optional-access)
        const double factor = (1 + std::max(time.drift, drift)) / (1 + time.drift);
        time.drift = std::max(time.drift, drift);
        const double of_ratio = time.reference == cell->label() ? 1 : factor;
        for (auto& [field, estimate] : cell->figures) {
            if (field.starts_with("/time/") && estimate.low && estimate.high) {
                *estimate.low /= field == "/time/ratio" ? of_ratio : factor * factor;
                *estimate.high *= field == "/time/ratio" ? of_ratio : factor * factor;
            }
        }
    }
}

}  // namespace dynseq::bench
