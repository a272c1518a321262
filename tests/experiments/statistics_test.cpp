#include "experiments/measure/statistics.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "workloads/random.hpp"

namespace dynseq::bench {
namespace {

interval interval_of(const std::vector<double>& samples) {
    return median_interval(samples).value_or(interval{});
}

TEST(statistics, median_of_odd_and_even_counts) {
    EXPECT_EQ(median({9, 1, 5}), 5);
    EXPECT_EQ(median({9, 1, 5, 4}), 4.5);
}

TEST(statistics, interval_follows_the_binomial_table) {
    EXPECT_FALSE(median_interval({1}));
    EXPECT_EQ(interval_of({3, 1, 2, 5, 4}).confidence, 0.9375);
    const interval of_nine = interval_of({9, 8, 7, 6, 5, 4, 3, 2, 1});
    EXPECT_EQ(of_nine.low, 2);
    EXPECT_EQ(of_nine.high, 8);
    EXPECT_EQ(of_nine.confidence, 1 - 20.0 / 512);
}

TEST(statistics, interval_covers_the_median_of_a_skewed_distribution_as_often_as_it_says) {
    random_source random(1, "coverage");
    std::vector<double> samples(15);
    int covered = 0;
    for (int trial = 0; trial < 20'000; ++trial) {
        std::ranges::generate(samples, [&] { return -std::log(1 - random.unit()); });
        const interval found = interval_of(samples);
        covered += found.low <= std::log(2) && std::log(2) <= found.high ? 1 : 0;
    }
    EXPECT_NEAR(covered / 20'000.0, interval_of(samples).confidence, 0.005);
    EXPECT_GE(interval_of(samples).confidence, 0.95);
}

}  // namespace
}  // namespace dynseq::bench
