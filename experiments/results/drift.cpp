#include "experiments/results/drift.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "experiments/measure/statistics.hpp"

namespace dynseq::bench {
namespace {

// docs/architecture.md has the measurements behind these two.

/// How far a ratio moves between runs on a quiet machine.
constexpr double least_drift = 0.03;

/// How much of a slowdown of the core a ratio feels. A time feels twice as much.
constexpr double sensitivity = 0.5;

/// A cell has at least so many rounds, unless they are slow.
constexpr std::size_t rounds_in_a_spell = 12;

/// The root mean square of how much slower the core was in each spell than at its best.
double unsteadiness(const std::vector<json*>& times) {
    std::vector<double> all;
    std::vector<double> spells;
    for (const json* time : times) {
        const std::vector<double> own = time->at("calibration").at("core");
        all.insert(all.end(), own.begin(), own.end());
        for (std::span left(own); !left.empty();) {
            const auto spell = left.first(std::min(rounds_in_a_spell, left.size()));
            spells.push_back(median({spell.begin(), spell.end()}));
            left = left.subspan(spell.size());
        }
    }
    std::ranges::sort(all);
    double sum = 0;
    for (const double each : spells) {
        sum += std::pow(std::log(each / all[all.size() / 20]), 2);
    }
    return std::sqrt(sum / static_cast<double>(spells.size()));
}

}  // namespace

void allow_for_drift(json& record) {
    const std::size_t extensions = record.contains("extensions") ? record["extensions"].size() : 0;
    std::vector<json*> times;
    for (json& cell : record.at("cells")) {
        if (cell.contains("time") && cell.value("extension", 0U) == extensions) {
            times.push_back(&cell["time"]);
        }
    }
    if (times.empty() || record.value("method", 1) < 3) {
        return;
    }
    const double drift =
        std::round(1000 * (least_drift + sensitivity * unsteadiness(times))) / 1000;
    for (json* time : times) {
        const double before = time->value("drift", 0.0);
        const double factor =
            (1 + ((*time)["drift"] = std::max(before, drift)).get<double>()) / (1 + before);
        for (const auto& [figure, by] :
             {std::pair<std::string, double>{"ratio", factor}, {"ns_per_op", factor * factor}}) {
            const bool is_reference =
                time->value(figure + "_low", 0.0) == 1 && time->at(figure + "_high") == 1;
            if (time->contains(figure + "_low") && !is_reference) {
                (*time)[figure + "_low"] = time->at(figure + "_low").get<double>() / by;
                (*time)[figure + "_high"] = time->at(figure + "_high").get<double>() * by;
            }
        }
    }
}

}  // namespace dynseq::bench
