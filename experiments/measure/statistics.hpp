#pragma once

#include <optional>
#include <vector>

namespace dynseq::bench {

struct interval {
    double low;
    double high;
    double confidence;
};

/// Needs at least one sample.
double median(std::vector<double> samples);

/// The narrowest pair of order statistics that holds the true median with probability 95% or more,
/// whatever the distribution. Under six samples it is their range, at the confidence that this has.
/// One sample gives none.
std::optional<interval> median_interval(std::vector<double> samples);

}  // namespace dynseq::bench
