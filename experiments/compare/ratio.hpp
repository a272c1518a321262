// The ratio of two sets of times, with its confidence interval.
//
// Times are compared as logarithms, by 20% trimmed means with Yuen's standard error: a shared
// machine gives outliers, and order statistics cannot reach a high confidence from a few
// repetitions.
#pragma once

#include <optional>
#include <span>

namespace dynseq::bench {

struct ratio_estimate {
    double ratio;  // new over old
    std::optional<double> low;
    std::optional<double> high;
};

/// The t for which |T| exceeds it with probability `risk`.
double student_quantile(double risk, unsigned degrees);

/// The ratio of independent samples. `risk` is the chance that the interval misses. Fewer than two
/// samples give no interval.
ratio_estimate unpaired_ratio(std::span<const double> old_samples,
                              std::span<const double> new_samples, double risk);

/// The ratio of samples that were taken in pairs, so that what slowed both cancels out.
ratio_estimate paired_ratio(std::span<const double> old_samples,
                            std::span<const double> new_samples, double risk);

}  // namespace dynseq::bench
