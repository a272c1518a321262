#include "experiments/compare/ratio.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <vector>

namespace dynseq::bench {
namespace {

struct trimmed_mean {
    explicit trimmed_mean(std::vector<double> values) {
        std::ranges::sort(values);
        // A small sample is not trimmed, as it cannot spare the degrees of freedom.
        const std::size_t cut = values.size() < 8 ? 0 : values.size() / 5;
        const auto kept = std::span(values).subspan(cut, values.size() - 2 * cut);
        const auto count = static_cast<double>(kept.size());
        mean = std::reduce(kept.begin(), kept.end()) / count;
        for (double& value : values) {
            value = std::clamp(value, kept.front(), kept.back());
        }
        const double centre =
            std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
        degrees = count - 1;
        for (const double value : values) {
            variance += (value - centre) * (value - centre) / (count * std::max(degrees, 1.0));
        }
    }

    double mean;
    double variance = 0;  // of the mean
    double degrees;
};

std::vector<double> logarithms(std::span<const double> samples) {
    std::vector<double> logs(samples.size());
    std::ranges::transform(samples, logs.begin(), [](double sample) { return std::log(sample); });
    return logs;
}

ratio_estimate with_interval(double difference, double variance, double degrees, double risk) {
    if (degrees < 1) {
        return {std::exp(difference), {}, {}};
    }
    // The cap of 20 keeps exp(margin) finite.
    const double margin = std::min(
        student_quantile(risk, static_cast<unsigned>(degrees + 1e-9)) * std::sqrt(variance), 20.0);
    return {std::exp(difference), std::exp(difference - margin), std::exp(difference + margin)};
}

/// P(|T| <= sqrt(degrees) tan(angle)), by the finite series for whole degrees of freedom.
double central_share(double angle, unsigned degrees) {
    const bool is_odd = degrees % 2 == 1;
    double sum = 0;
    double term = is_odd ? std::cos(angle) : 1;
    for (unsigned power = is_odd ? 1 : 0; power + 2 <= degrees; power += 2) {
        sum += term;
        term *= std::cos(angle) * std::cos(angle) * (power + 1) / (power + 2);
    }
    return is_odd ? (angle + std::sin(angle) * sum) * 2 / std::numbers::pi : std::sin(angle) * sum;
}

}  // namespace

double student_quantile(double risk, unsigned degrees) {
    double low = 0;
    double high = std::numbers::pi / 2;
    for (int step = 0; step < 60; ++step) {  // bisection, to the precision of a double
        const double middle = (low + high) / 2;
        (central_share(middle, degrees) < 1 - risk ? low : high) = middle;
    }
    return std::sqrt(degrees) * std::tan(low);
}

ratio_estimate unpaired_ratio(std::span<const double> old_samples,
                              std::span<const double> new_samples, double risk) {
    const trimmed_mean before(logarithms(old_samples));
    const trimmed_mean after(logarithms(new_samples));
    const double variance = before.variance + after.variance;
    double degrees = std::min(before.degrees, after.degrees);
    if (degrees >= 1 && variance > 0) {  // the Welch-Satterthwaite equation
        degrees = variance * variance /
                  (before.variance * before.variance / before.degrees +
                   after.variance * after.variance / after.degrees);
    }
    return with_interval(after.mean - before.mean, variance, degrees, risk);
}

ratio_estimate paired_ratio(std::span<const double> old_samples,
                            std::span<const double> new_samples, double risk) {
    std::vector<double> differences = logarithms(new_samples);
    std::ranges::transform(differences, logarithms(old_samples), differences.begin(), std::minus());
    const trimmed_mean change(differences);
    return with_interval(change.mean, change.variance, change.degrees, risk);
}

}  // namespace dynseq::bench
