#include "workloads/traces/ageing.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>

#include "tests/workloads/specs.hpp"
#include "workloads/traces/trace.hpp"

namespace dynseq::bench {
namespace {

std::vector<operation> all_inserts(const input& text, const young_input& young) {
    std::vector<std::uint64_t> room(ageing_inserts::room_for(young.is_kept));
    ageing_inserts inserts(text.symbols, text.sequences, young.is_kept, room);
    std::vector<operation> all;
    std::array<operation, 100> next{};
    for (auto made = inserts.next(next); !made.empty(); made = inserts.next(next)) {
        all.insert(all.end(), made.begin(), made.end());
    }
    return all;
}

/// The factors by which the twenty parts of a stretch grow, from the least.
std::vector<double> factors_within(const young_input& young, double n, focus stretch) {
    const auto part = static_cast<std::uint64_t>(n * (stretch.to - stretch.from) / 20);
    std::vector<double> factors(20);
    for (auto at = static_cast<std::uint64_t>(n * stretch.from); double& factor : factors) {
        std::uint64_t kept = 0;
        for (const std::uint64_t end = at + part; at < end; ++at) {
            kept += young.is_kept[at / 64] >> at % 64 & 1;
        }
        factor = static_cast<double>(part) / static_cast<double>(kept);
    }
    std::ranges::sort(factors);
    return factors;
}

TEST(ageing, ends_with_the_input_itself) {
    for (const std::uint64_t n : {0U, 1U, 2U, 63U, 64U, 65U, 4096U, 5000U}) {
        for (const std::uint64_t sigma : {2U, 200U, 70'000U}) {
            const input text = generated("uniform", n, sigma);
            const young_input young = hold_back(text, problem::string, {}, n);
            symbol_vector content = young.kept.symbols.copy();
            for (const operation& step : all_inserts(text, young)) {
                ASSERT_LE(step.position, content.size());
                content.insert(content.begin() + static_cast<std::ptrdiff_t>(step.position),
                               step.symbol);
            }
            EXPECT_EQ(content, text.symbols.copy());
        }
    }
}

TEST(ageing, inserts_in_no_order) {
    const input text = generated("uniform", 100'000, 4);
    const auto inserts = all_inserts(text, hold_back(text, problem::string, {}, 1));
    double rises = 0;
    for (std::size_t at = 1; at < inserts.size(); ++at) {
        rises += inserts[at].position > inserts[at - 1].position ? 1 : 0;
    }
    EXPECT_NEAR(static_cast<double>(inserts.size()), 27'865, 500);  // 1 - 1 / (2 ln 2) of n
    EXPECT_NEAR(rises / static_cast<double>(inserts.size()), 0.5, 0.02);
}

TEST(ageing, gives_every_factor_of_growth_to_the_stretch_that_a_trace_keeps_to) {
    const input text = generated("uniform", 1 << 21, 2);
    for (const std::string positions : {"uniform", "front", "back", "hotspot"}) {
        const overrides keys{{"positions", positions}, {"operations", 200UL}};
        const trace steps =
            make_trace(text, workload_of(workload_kind::mix, {{"access", 1.0}}, keys), 1);
        EXPECT_GT(std::ranges::count_if(
                      steps.operations,
                      [&](const operation& step) {
                          const double place = static_cast<double>(step.position) / (1 << 21);
                          return steps.where.from <= place && place < steps.where.to;
                      }),
                  160)
            << positions;
        const auto factors =
            factors_within(hold_back(text, problem::string, steps.where, 1), 1 << 21, steps.where);
        for (double age = 0.025; const double factor : factors) {
            EXPECT_NEAR(std::log2(factor), age, 0.1) << positions;
            age += 0.05;
        }
    }
}

}  // namespace
}  // namespace dynseq::bench
