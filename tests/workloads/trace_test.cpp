#include "workloads/traces/trace.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "tests/workloads/specs.hpp"

namespace dynseq::bench {
namespace {

const overrides every_operation{
    {"access", 1.0}, {"rank", 1.0}, {"select", 1.0}, {"insert", 2.0}, {"erase", 2.0}};

trace mix_trace(const input& text, const overrides& weights, const std::string& positions,
                overrides changes = {}) {
    changes.insert(changes.begin(),
                   {{"operations", std::uint64_t{4000}}, {"positions", positions}});
    return make_trace(text, workload_of(workload_kind::mix, weights, changes), 1);
}

std::vector<std::uint64_t> positions_of(const trace& steps) {
    std::vector<std::uint64_t> positions(steps.operations.size());
    std::ranges::transform(steps.operations, positions.begin(), &operation::position);
    return positions;
}

/// Performs an operation on a vector, by its definition. Throws if an argument is not valid.
std::uint64_t play(symbol_vector& text, const operation& step) {
    if (step.kind == op::select) {
        std::size_t i = 0;
        for (std::uint64_t seen = 0; seen < step.position; ++i) {
            seen += text.at(i) == step.symbol ? 1U : 0U;
        }
        return i - 1;
    }
    const bool may_be_at_end = step.kind == op::rank || step.kind == op::insert;
    const std::uint32_t here =
        may_be_at_end && step.position == text.size() ? 0 : text.at(step.position);
    const auto at = text.begin() + static_cast<std::ptrdiff_t>(step.position);
    if (step.kind == op::rank) {
        return static_cast<std::uint64_t>(std::count(text.begin(), at, step.symbol));
    }
    if (step.kind == op::insert) {
        text.insert(at, step.symbol);
        return 0;
    }
    if (step.kind == op::erase) {
        text.erase(at);
    }
    return here;
}

void expect_true_to_a_vector(const input& start, const trace& steps) {
    symbol_vector text = steps.start == start_state::empty ? symbol_vector() : start.symbols.copy();
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < steps.operations.size(); ++i) {
        ASSERT_EQ(play(text, steps.operations[i]), steps.answers[i]) << "operation " << i;
        sum += is_query(steps.operations[i].kind) ? steps.answers[i] : 0;
    }
    trace expected;
    expected.set_final_content(text);
    EXPECT_EQ(steps.final_blocks, expected.final_blocks);
    EXPECT_EQ(steps.final_length, text.size());
    EXPECT_EQ(steps.final_runs, count_runs(text));
    EXPECT_EQ(steps.query_sum, sum);
}

class every_pattern : public ::testing::TestWithParam<std::string> {};

TEST_P(every_pattern, has_valid_arguments_and_true_answers) {
    for (const input& text :
         {generated("zipf", 0, 3), generated("zipf", 5, 1), generated("bits", 900, 2),
          generated("zipf", 900, 50), generated("zipf", 900, 70'000),
          generated("uniform", 900, 1ULL << 32)}) {
        for (const std::string symbols : {"text", "uniform"}) {
            expect_true_to_a_vector(text, mix_trace(text, every_operation, GetParam(),
                                                    {{"symbols", symbols}, {"amplitude", 500UL}}));
        }
    }
}

TEST_P(every_pattern, grows_to_the_input_length_and_drains_to_nothing) {
    const input text = generated("zipf", 5000, 50);
    for (const workload_kind kind : {workload_kind::grow, workload_kind::drain}) {
        const trace steps = make_trace(text, workload_of(kind, {}, {{"positions", GetParam()}}), 1);
        expect_true_to_a_vector(text, steps);
        EXPECT_EQ(steps.final_length, kind == workload_kind::grow ? 5000U : 0U);
        EXPECT_EQ(steps.longest, 5000U);
    }
}

TEST_P(every_pattern, can_grow_into_the_input_itself) {
    const input text = generated("zipf", 5000, 50);
    const overrides keys{{"positions", GetParam()}, {"ends_as_input", true}};
    const trace steps = make_trace(text, workload_of(workload_kind::grow, {}, keys), 1);
    expect_true_to_a_vector(text, steps);
    EXPECT_EQ(steps.final_blocks,
              make_trace(text, workload_of(workload_kind::build), 1).final_blocks);
}

TEST_P(every_pattern, can_insert_repeats_of_neighbours) {
    const input start = generated("uniform", 900, 256);
    symbol_vector text = start.symbols.copy();
    const overrides keys{{"inserted", std::string("neighbour")}, {"prior_inserts", 100UL}};
    for (const operation& step : mix_trace(start, {{"insert", 1.0}}, GetParam(), keys).operations) {
        ASSERT_EQ(step.symbol, text.at(std::min<std::size_t>(step.position, text.size() - 1)));
        play(text, step);
    }
    EXPECT_EQ(text.size(), 5000U);
}

TEST_P(every_pattern, has_a_warm_up_of_valid_queries_that_leaves_the_trace_alone) {
    for (const input& start : {generated("bits", 0, 2), generated("runs", 300, 1000)}) {
        for (const std::string symbols : {"text", "uniform"}) {
            const workload_spec workload = workload_of(workload_kind::mix, every_operation,
                                                       {{"operations", 300UL},
                                                        {"prior_inserts", 20UL},
                                                        {"positions", GetParam()},
                                                        {"symbols", symbols}});
            const trace steps = make_trace(start, workload, 1, true);
            EXPECT_EQ(steps.checksum(), make_trace(start, workload, 1).checksum());
            symbol_vector text = start.symbols.copy();
            for (const operation& step : std::span(steps.operations).first(steps.unmeasured)) {
                play(text, step);
            }
            ASSERT_GT(steps.warm_up.size(), 2000U);
            for (const operation& step : std::span(steps.warm_up).first(2000)) {
                ASSERT_TRUE(is_query(step.kind));
                play(text, step);
            }
        }
    }
}

INSTANTIATE_TEST_SUITE_P(trace, every_pattern,
                         ::testing::Values("uniform", "sequential", "front", "back", "hotspot",
                                           "same-spot", "sawtooth"));

TEST(trace, patterns_strike_where_they_say) {
    const input text = generated("uniform", 3000, 4);
    const auto places = [&](const std::string& pattern) {
        return positions_of(mix_trace(text, {{"access", 1.0}}, pattern));
    };
    EXPECT_EQ(places("front"), std::vector<std::uint64_t>(4000, 0));
    EXPECT_EQ(places("back"), std::vector<std::uint64_t>(4000, 2999));
    EXPECT_EQ(places("same-spot"), std::vector<std::uint64_t>(4000, 1500));
    EXPECT_EQ(places("sequential")[2999], 2999U);
    EXPECT_EQ(places("sequential")[3001], 1U);
    auto hot = places("hotspot");
    std::ranges::sort(hot);
    EXPECT_LE(hot[3500] - hot[500], 30U);
    EXPECT_GT(hot.back() - hot.front(), 2500U);
    const auto spread = places("uniform");
    EXPECT_GT(std::set(spread.begin(), spread.end()).size(), 2100U);
}

TEST(trace, its_warm_up_has_other_arguments_in_the_same_places) {
    const input text = generated("uniform", 1 << 20, 4);
    const auto made = [&](const std::string& positions, const std::string& cache = "warm") {
        const overrides keys{{"operations", 1000UL}, {"positions", positions}, {"cache", cache}};
        return make_trace(text, workload_of(workload_kind::mix, {{"rank", 1.0}}, keys), 1, true);
    };
    const auto middle = [](std::vector<operation> operations) {
        std::ranges::sort(operations, {}, &operation::position);
        const operation& median = operations[operations.size() / 2];
        return static_cast<double>(median.position);
    };
    const trace spread = made("uniform");
    const auto measured = positions_of(spread);
    EXPECT_LT(std::ranges::count_if(std::span(spread.warm_up).first(1000),
                                    [&](const operation& step) {
                                        return std::ranges::count(measured, step.position) > 0;
                                    }),
              10);
    EXPECT_NEAR(middle(made("hotspot").warm_up), middle(made("hotspot").operations), 2000);
    EXPECT_EQ(made("sequential").warm_up.front().position, 1000U);
    EXPECT_TRUE(made("uniform", "cold").warm_up.empty());
    EXPECT_EQ(made("uniform", "cold").checksum(), spread.checksum());
}

TEST(trace, a_sawtooth_erases_what_it_inserted_in_ever_taller_teeth) {
    const input text = generated("uniform", 3000, 4);
    const trace steps = mix_trace(text, {{"insert", 1.0}, {"erase", 1.0}}, "sawtooth",
                                  {{"operations", 14UL}, {"amplitude", 4UL}});
    std::string kinds;
    for (const operation& step : steps.operations) {
        kinds += step.kind == op::insert ? '+' : '-';
    }
    EXPECT_EQ(kinds, "+-++--++++----");
    EXPECT_EQ(steps.final_blocks,
              make_trace(text, workload_of(workload_kind::build), 1).final_blocks);
}

TEST(trace, follows_its_weights_and_the_text_distribution) {
    const input text = generated("bits", 5000, 2, {{"density", 0.1}});
    const auto share = [](const trace& steps, auto is_counted) {
        return static_cast<double>(std::ranges::count_if(steps.operations, is_counted)) / 4000;
    };
    const auto is_one = [](const operation& step) { return step.symbol == 1; };
    const overrides weights{{"rank", 3.0}, {"select", 1.0}};
    const trace steps = mix_trace(text, weights, "uniform");
    EXPECT_NEAR(share(steps, [](const operation& step) { return step.kind == op::rank; }), 0.75,
                0.03);
    EXPECT_NEAR(share(steps, is_one), 0.1, 0.03);
    EXPECT_NEAR(share(mix_trace(text, weights, "uniform", {{"symbols", "uniform"}}), is_one), 0.5,
                0.03);
}

TEST(trace, is_never_cut) {
    const input text = generated("uniform", 100, 4);
    const auto erases = [&](std::uint64_t count) {
        return mix_trace(text, {{"erase", 1.0}}, "uniform",
                         {{"prior_inserts", 30UL}, {"operations", count}});
    };
    expect_true_to_a_vector(text, erases(130));
    EXPECT_THROW(erases(131), unsuitable_input);
}

TEST_P(every_pattern, stays_within_a_tenth_of_n_unless_it_is_given_a_length) {
    const input text = generated("uniform", 500, 4);
    for (const overrides& weights :
         {overrides{{"insert", 1.0}}, overrides{{"erase", 1.0}}, every_operation,
          overrides{{"insert", 9.0}, {"erase", 1.0}, {"rank", 5.0}}}) {
        const trace steps = make_trace(
            text, workload_of(workload_kind::mix, weights, {{"positions", GetParam()}}), 1);
        expect_true_to_a_vector(text, steps);
        EXPECT_GE(steps.updates, 40U);
        for (int length = 500; const operation& step : steps.operations) {
            length += (step.kind == op::insert ? 1 : 0) - (step.kind == op::erase ? 1 : 0);
            ASSERT_NEAR(length, 500, 50);
        }
    }
}

TEST(trace, prior_inserts_can_follow_the_length) {
    const input text = generated("uniform", 1000, 4);
    const trace steps = mix_trace(text, {{"rank", 1.0}}, "uniform",
                                  {{"prior_inserts", 30UL}, {"prior_share", 0.25}});
    expect_true_to_a_vector(text, steps);
    EXPECT_EQ(steps.measured().size(), 4000U);
    EXPECT_EQ(steps.final_length, 1280U);
}

/// Published results depend on these. They must hold on every platform and in every release.
TEST(trace, is_pinned) {
    std::string seen;
    for (const std::string name : {"uniform", "zipf", "bits", "runs", "markov"}) {
        const input text = generated(name, 10'000, name == "bits" ? 2 : 1000);
        seen += std::to_string(mix_trace(text, every_operation, "hotspot").checksum()) + " ";
    }
    EXPECT_EQ(seen, "153870589 2476003805 4139569484 2745605384 1862997598 ");
}

}  // namespace
}  // namespace dynseq::bench
