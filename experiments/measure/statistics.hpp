#pragma once

#include <optional>
#include <span>
#include <vector>

namespace dynseq::bench {

struct interval {
    double low;
    double high;
    double confidence;
};

/// Needs at least one sample.
double median(std::vector<double> samples);

/// The geometric mean of what is left without the fastest and the slowest fifth. Unlike a median,
/// it moves smoothly with the share of the samples that met a slow spell of the machine.
double typical_time(std::vector<double> samples);

/// The narrowest pair of order statistics that holds the true median with probability 95% or more,
/// whatever the distribution. Under six samples it is their range, at the confidence that this has.
/// One sample gives none.
std::optional<interval> median_interval(std::vector<double> samples);

/// Whether that interval has 95% and both its ends are within this share of the median.
bool is_narrow(const std::vector<double>& samples, double share);

/// Each sample over the other's of the same round. One list may have gone on for longer.
std::vector<double> paired_ratios(std::span<const double> samples, std::span<const double> others);

/// after / before. JSON has no infinity, so a change from 0 gives a large number.
double exact_ratio(double before, double after);

}  // namespace dynseq::bench
