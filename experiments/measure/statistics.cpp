#include "experiments/measure/statistics.hpp"

#include <algorithm>
#include <cmath>

namespace dynseq::bench {

double median(std::vector<double> samples) {
    std::ranges::sort(samples);
    return (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]) / 2;
}

std::optional<interval> median_interval(std::vector<double> samples) {
    const std::size_t count = samples.size();
    if (count < 2) {
        return std::nullopt;
    }
    std::ranges::sort(samples);
    // The median lies below sample j with the probability of at most j heads in `count` tosses.
    double exactly = std::ldexp(1.0, -static_cast<int>(count));
    double at_most = exactly;
    std::size_t dropped = 0;
    for (;; ++dropped) {
        exactly *= static_cast<double>(count - dropped) / static_cast<double>(dropped + 1);
        if (1 - 2 * (at_most + exactly) < 0.95) {
            break;
        }
        at_most += exactly;
    }
    return interval{samples[dropped], samples[count - 1 - dropped], 1 - 2 * at_most};
}

}  // namespace dynseq::bench
