// How long a mix is where the suite does not say.
#include <algorithm>
#include <cmath>

#include "workloads/traces/workload.hpp"

namespace dynseq::bench {
namespace {

/// Aged leaves split and merge at a steady rate, and this many updates meet dozens of the largest.
constexpr double enough_operations = 1 << 18;

/// The fewest operations of a steady mix, so that the time to read the clock does not count.
constexpr double least_steady_operations = 4096;

/// The most operations of a trace that is lengthened for a structure's rebuilds. They take 1.5 GiB.
constexpr double most_operations = 1 << 26;

template <class Figure>
double mean_over(const workload_spec& mix, Figure figure) {
    double sum = 0;
    double weights = 0;
    for (const op kind : all_ops) {
        sum += mix.weight(kind) > 0 ? mix.weight(kind) * figure(kind) : 0;
        weights += mix.weight(kind);
    }
    return sum / weights;
}

/// The elements that a mean operation inserts, erases or replaces.
double updates_of(const workload_spec& mix) {
    return mean_over(mix, [&mix](op kind) {
        return kind == op::replace ? 1 : static_cast<double>(std::abs(mix.step_of(kind)));
    });
}

/// Whether n updates leave the length within a tenth of n.
bool is_steady(const workload_spec& mix) { return 10 * std::abs(mix.growth()) <= updates_of(mix); }

std::uint64_t whole(double operations) {
    return std::max<std::uint64_t>(static_cast<std::uint64_t>(operations), 1);
}

}  // namespace

std::int64_t workload_spec::step_of(op which) const {
    const effect does = info_of(which).does;
    if (does != effect::adds && does != effect::removes) {
        return 0;
    }
    const bool is_bulk = op_set{op::insert_run, op::insert_range, op::erase_range}.has(which);
    return (does == effect::adds ? 1 : -1) *
           static_cast<std::int64_t>(is_bulk ? values.integer("range_length") : 1);
}

double workload_spec::growth() const {
    return mean_over(*this, [this](op which) { return static_cast<double>(step_of(which)); });
}

bool workload_spec::chooses_length() const {
    return kind == workload_kind::mix && !values.has("operations");
}

std::uint64_t workload_spec::mix_length(std::uint64_t n) const {
    if (fixed_length > 0 || !chooses_length()) {
        return fixed_length > 0 ? fixed_length : values.amount("operations", n);
    }
    if (updates_of(*this) == 0 || n == 0) {
        return usual_operations;
    }
    if (growth() == 0) {  // n updates reach every leaf many times over
        return whole(std::clamp(static_cast<double>(n) / updates_of(*this), least_steady_operations,
                                static_cast<double>(usual_operations)));
    }
    const std::uint64_t tenth = n / 10;
    return whole(std::min(static_cast<double>(tenth) / std::abs(growth()), enough_operations));
}

std::optional<std::uint64_t> workload_spec::leeway(std::uint64_t n) const {
    if (!chooses_length() || may_drift || n == 0) {
        return std::nullopt;
    }
    std::uint64_t most =
        std::max(n / 10, values.is_given("amplitude") ? values.integer("amplitude") : 0);
    for (const op each : all_ops) {
        most = std::max(most,
                        weight(each) > 0 ? static_cast<std::uint64_t>(std::abs(step_of(each))) : 0);
    }
    return most;
}

std::optional<workload_spec> workload_spec::over_cycles(std::uint64_t n,
                                                        std::uint64_t cycle) const {
    if (!chooses_length() || fixed_length > 0 || cycle == 0 || updates_of(*this) == 0 ||
        !is_steady(*this)) {
        return std::nullopt;
    }
    const auto period = static_cast<double>(cycle);
    const double cycles =
        std::floor(static_cast<double>(mix_length(n)) * updates_of(*this) / period);
    const double updates = std::max(cycles, 1.0) * period;
    // Among queries, the number of updates is left to chance. This is four standard deviations.
    const double operations = (updates + 4 * std::sqrt(updates)) / updates_of(*this);
    workload_spec longer = *this;
    longer.fixed_length = whole(std::ceil(operations));
    return operations <= most_operations ? std::optional(longer) : std::nullopt;
}

std::optional<workload_spec> workload_spec::over_doubling(std::uint64_t n) const {
    if (!chooses_length() || n == 0 || is_steady(*this)) {
        return std::nullopt;
    }
    const double operations = static_cast<double>(growth() > 0 ? n : n / 2) / std::abs(growth());
    workload_spec longer = *this;
    longer.fixed_length = whole(operations);
    longer.may_drift = true;
    return operations <= most_operations ? std::optional(longer) : std::nullopt;
}

}  // namespace dynseq::bench
