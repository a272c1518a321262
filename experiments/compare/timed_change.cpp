#include "experiments/compare/timed_change.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/judge.hpp"

namespace dynseq::bench {
namespace {

/// The factor allowed for what no probe shows: where a run's code and data lie in physical memory.
constexpr double between_runs = 1.02;

/// If the machine slows a probe by a factor f, it may slow a structure by up to f to this power.
constexpr double most_sensitivity = 2;

/// Rounds are alike if each probe's times differ by at most this factor.
constexpr double alike = 1.12;
constexpr std::size_t least_alike_rounds = 6;

using round_list = std::vector<std::size_t>;

constexpr const char* time_field = "/time/ns_per_op";

std::vector<double> in_rounds(const std::vector<double>& samples, const round_list& rounds) {
    std::vector<double> kept;
    for (const std::size_t round : rounds) {
        if (round < samples.size()) {
            kept.push_back(samples[round]);
        }
    }
    return rounds.empty() || kept.empty() ? samples : kept;
}

/// The rounds in which the machine was in `state`, by the readings both before and after them. It
/// gives none if they are few, as the machine may have been in that state only between the passes.
round_list rounds_like(const probe_reading& state, const std::vector<probe_reading>& readings) {
    const auto is_alike = [&state](const probe_reading& reading) {
        return std::ranges::equal(state, reading, [](double one, double other) {
            return one <= alike * other && other <= alike * one;
        });
    };
    round_list rounds;
    for (std::size_t round = 1; round < readings.size(); ++round) {
        if (is_alike(readings[round - 1]) && is_alike(readings[round])) {
            rounds.push_back(round);
        }
    }
    return rounds.size() >= std::max(least_alike_rounds, readings.size() / 5) ? rounds
                                                                              : round_list();
}

/// The least and the most by which the machine may have slowed a structure.
struct drift {
    double least;
    double most;
};

/// The rounds of each run that met the machine in the same state. If there are too few of those,
/// the lists are empty, which stands for all rounds.
struct matched_rounds {
    round_list before;
    round_list after;
    drift machine;
};

std::optional<matched_rounds> match_rounds(cell_pair cells, const char* family) {
    const auto& old_readings = cells.before->calibration.at(family);
    const auto& new_readings = cells.after->calibration.at(family);
    if (old_readings.empty() || new_readings.empty()) {
        return std::nullopt;
    }
    matched_rounds match{};
    std::size_t most_shared = 0;
    for (const probe_reading& state : old_readings) {
        const matched_rounds candidate{
            rounds_like(state, old_readings), rounds_like(state, new_readings), {}};
        if (const std::size_t shared = std::min(candidate.before.size(), candidate.after.size());
            shared > most_shared) {
            most_shared = shared;
            match = candidate;
        }
    }
    match.machine = {1, 1};
    for (std::size_t kind = 0; kind < probe_names.size(); ++kind) {
        const auto typical = [kind](const std::vector<probe_reading>& readings,
                                    const round_list& rounds) {
            std::vector<double> times(readings.size());
            std::ranges::transform(readings, times.begin(),
                                   [kind](const auto& each) { return each[kind]; });
            return typical_time(in_rounds(times, rounds));
        };
        const double ratio =
            typical(new_readings, match.after) / typical(old_readings, match.before);
        const double felt = std::pow(ratio, probe_names[kind] == "clock" ? 1 : most_sensitivity);
        match.machine = {std::min(match.machine.least, felt), std::max(match.machine.most, felt)};
    }
    match.machine = {match.machine.least / between_runs, match.machine.most * between_runs};
    return match;
}

ratio_estimate without(ratio_estimate change, drift machine) {
    change.ratio /= std::sqrt(machine.least * machine.most);  // the middle of its interval
    if (change.low && change.high) {
        *change.low /= machine.most;
        *change.high /= machine.least;
    }
    return change;
}

std::optional<timed_change> change_in_rounds(cell_pair cells, const std::string& field,
                                             double risk) {
    const std::vector<double>& before = cells.before->find(field)->rounds;
    const std::vector<double>& after = cells.after->find(field)->rounds;
    if (before.empty() || before.size() != after.size()) {
        return std::nullopt;
    }
    return timed_change{paired_ratio(before, after, risk), "rounds"};
}

timed_change calibrated_time(cell_pair cells, double risk) {
    const auto& before = cells.before->time;
    const auto& after = cells.after->time;
    const auto match = match_rounds(cells, "time");
    if (!match || !before || !after) {
        return {{exact_ratio(cells.before->find(time_field)->value,
                             cells.after->find(time_field)->value),
                 {},
                 {}},
                "none"};
    }
    return {without(unpaired_ratio(in_rounds(before->samples, match->before),
                                   in_rounds(after->samples, match->after), risk),
                    match->machine),
            "calibration"};
}

double interval_width(const ratio_estimate& change) {
    return change.low && change.high ? *change.high / *change.low
                                     : std::numeric_limits<double>::infinity();
}

}  // namespace

timed_change time_change(cell_pair cells, cell_pair reference, double risk) {
    if (const auto paired = change_in_rounds(cells, time_field, risk)) {
        return *paired;
    }
    timed_change calibrated = calibrated_time(cells, risk);
    const auto match = match_rounds(cells, "time");
    if (!match || reference.before == nullptr || reference.after == nullptr) {
        return calibrated;
    }
    // A reference that has itself changed would pass its change on to every other cell.
    const ratio_estimate of_reference = calibrated_time(reference, risk).estimate;
    if (of_reference.low.value_or(1) > 1 || of_reference.high.value_or(1) < 1) {
        return calibrated;
    }
    // A drift slows two structures nearly alike, so their ratio is allowed only its cube root.
    const double unlike = between_runs * std::cbrt(match->machine.most / match->machine.least);
    const ratio_estimate relative = without(
        unpaired_ratio(in_rounds(time_ratios(*cells.before, *reference.before), match->before),
                       in_rounds(time_ratios(*cells.after, *reference.after), match->after), risk),
        {1 / unlike, unlike});
    return interval_width(relative) < interval_width(calibrated.estimate)
               ? timed_change{relative, "reference"}
               : calibrated;
}

/// One run gives each figure once. Its range is from each operation's fastest replay to its second.
timed_change latency_change(cell_pair cells, const std::string& field, double risk) {
    if (const auto paired = change_in_rounds(cells, field, risk)) {
        return *paired;
    }
    const figure& before = *cells.before->find(field);
    const figure& after = *cells.after->find(field);
    const ratio_estimate raw{exact_ratio(before.value, after.value),
                             exact_ratio(before.high.value_or(before.value), after.value),
                             exact_ratio(before.value, after.high.value_or(after.value))};
    const auto match = match_rounds(cells, "latency");
    return match ? timed_change{without(raw, match->machine), "calibration"}
                 : timed_change{{raw.ratio, {}, {}}, "none"};
}

}  // namespace dynseq::bench
