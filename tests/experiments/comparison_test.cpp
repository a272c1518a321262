// The statistics of compare and ab, on seeded synthetic times.
#include <gtest/gtest.h>

#include <random>

#include "experiments/compare/alternation.hpp"

namespace dynseq::bench {
namespace {

/// A machine whose speed drifts by tens of percent, with noise and outliers on top.
class noisy_machine {
public:
    explicit noisy_machine(std::uint64_t seed) : random_(seed) {}

    double time(double true_time) {
        drift_ = 0.97 * drift_ + 0.04 * normal_(random_);
        return true_time * std::exp(drift_ + 0.03 * normal_(random_)) *
               (random_() % 20 == 0 ? 2 : 1);
    }

private:
    std::mt19937_64 random_;
    std::normal_distribution<double> normal_;
    double drift_ = 0;
};

/// Four cells, of which the first is `slowdown` times as slow on the new side.
comparison synthetic_ab(std::uint64_t seed, double slowdown) {
    noisy_machine machine(seed);
    const auto measure = [&](const round_request& request) {
        run_result record;
        for (const std::string id : {"a", "b", "c", "d"}) {
            if (request.cells.empty() || std::ranges::count(request.cells, id) > 0) {
                const double ns =
                    machine.time(id == "a" && request.is_new_side ? 100 * slowdown : 100);
                record.cells.push_back({.id = id,
                                        .figures = {{"/time/ns_per_op", {ns}}},
                                        .time = time_rounds{.samples = {ns}}});
            }
        }
        return record;
    };
    return alternate(measure, [] { return true; }, {});
}

TEST(ratio, has_the_quantiles_of_the_tables) {
    EXPECT_NEAR(student_quantile(0.05, 1), 12.706, 0.001);
    EXPECT_NEAR(student_quantile(0.05, 4), 2.776, 0.001);
    EXPECT_NEAR(student_quantile(0.01, 9), 3.250, 0.001);
    EXPECT_NEAR(student_quantile(0.001, 120), 3.373, 0.001);
}

TEST(ratio, intervals_cover_as_often_as_they_say) {
    std::mt19937_64 random(1);
    std::lognormal_distribution<double> noise(0, 0.1);
    for (const std::size_t count : {5U, 20U}) {
        for (const auto estimate : {unpaired_ratio, paired_ratio}) {
            int misses = 0;
            for (int trial = 0; trial < 2000; ++trial) {
                std::vector<double> before(count);
                std::vector<double> after(count);
                std::ranges::generate(before, [&] { return noise(random); });
                std::ranges::generate(after, [&] { return 1.3 * noise(random); });
                const ratio_estimate found = estimate(before, after, 0.05);
                misses += found.low > 1.3 || found.high < 1.3 ? 1 : 0;
            }
            EXPECT_NEAR(misses, 100, 45) << count;
        }
    }
}

TEST(verdict, needs_the_whole_interval_on_one_side) {
    EXPECT_EQ(verdict_on({1.2, 1.06, 1.3}, 5), verdict::worse);
    EXPECT_EQ(verdict_on({1.2, 1.04, 1.3}, 5), verdict::inconclusive);
    EXPECT_EQ(verdict_on({1.03, 1.02, 1.04}, 5), verdict::same);
    EXPECT_EQ(verdict_on({0.8, 0.7, 0.9}, 5), verdict::better);
    EXPECT_EQ(verdict_on({3, {}, {}}, 5), verdict::inconclusive);
}

TEST(alternation, raises_no_false_alarm_and_catches_ten_percent) {
    int alarms = 0;
    int caught = 0;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        alarms += synthetic_ab(seed, 1).has_regression() ? 1 : 0;
        caught += synthetic_ab(seed, 1.1).has_regression() ? 1 : 0;
    }
    EXPECT_EQ(alarms, 0);
    EXPECT_GE(caught, 97);
}

TEST(alternation, gives_an_unclear_cell_more_rounds) {
    EXPECT_GT(synthetic_ab(1, 1.05).rounds, synthetic_ab(1, 2).rounds);
}

}  // namespace
}  // namespace dynseq::bench
