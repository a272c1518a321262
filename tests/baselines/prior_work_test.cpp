#include "baselines/prior_work/binary_wavelet.hpp"
#include "baselines/prior_work/blandford_blelloch.hpp"
#include "baselines/prior_work/chan.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"
#include "baselines/prior_work/gupta.hpp"
#include "baselines/prior_work/lee_park.hpp"
#include "baselines/prior_work/navarro_adaptive.hpp"
#include "baselines/prior_work/sadakane_navarro.hpp"
#include "tests/support/paper_cycles.hpp"

namespace dynseq::test {
namespace {

template <class S>
void run_bit_vectors_of_every_kind() {
    run_paper_life_cycles<S>(1, 40, {});
    run_paper_life_cycles<S>(2, 1500, literal(tiny_constants));
    run_paper_life_cycles<S>(2, 900, literal({.lg_n = 7}));
    run_paper_life_cycles<S>(2, 3000, small_constants);
    run_paper_life_cycles<S>(3, 500, {.leaf_scale = 4});
}

TEST(prior_work, red_black_cspsi) {
    EXPECT_GT(run_sums_of_every_kind<prior::red_black_cspsi<>>(), 50U);
}
TEST(prior_work, gonzalez_navarro) {
    run_strings_of_every_kind<prior::gonzalez_navarro_string<>>();
}
TEST(prior_work, binary_wavelet) { run_strings_of_every_kind<prior::binary_wavelet_string<>>(); }
TEST(prior_work, shaped_by_frequency) {
    run_shaped_strings<prior::gonzalez_navarro_string<>>();
    run_shaped_strings<prior::binary_wavelet_string<>>();
}
TEST(prior_work, makinen_navarro) { run_strings_of_every_kind<prior::makinen_navarro_string<>>(); }

TEST(prior_work, the_red_black_trees_on_the_papers_schedule) {
    paper_constants constants = tiny_constants;
    constants.schedule = rebuild_schedule::always;
    run_paper_life_cycles<prior::gonzalez_navarro_string<>>(5, 400, constants);
    run_paper_life_cycles<prior::gonzalez_navarro_string<>>(5, 200, literal(constants));
    EXPECT_THROW(prior::red_black_cspsi<>(2, 3, constants), std::invalid_argument);
    constants.schedule = rebuild_schedule::updates;
    run_paper_life_cycles<prior::gonzalez_navarro_string<>>(5, 400, constants);
    EXPECT_GT(run_sums_life_cycles<prior::red_black_cspsi<>>(2, 3, 400, constants), 10U);
    using enum rebuild_schedule;
    for (const rebuild_schedule schedule : {usual, updates, always}) {
        prior::gonzalez_navarro_string<> s(2, std::vector(300, 1), {.schedule = schedule});
        for (int update = 0; update < 100; ++update) {
            s.replace(0, update % 2);
        }
        EXPECT_EQ(s.is_rebuilding(), schedule != usual);
        EXPECT_EQ(s.updates_per_rebuild() > 0, schedule != usual);
    }
}

TEST(prior_work, navarro_adaptive) {
    using adaptive = prior::navarro_adaptive_bit_vector<>;
    run_life_cycles(2, 300, 7, [](const auto& content) { return adaptive(2, content); });
    std::uint64_t seed = 0;
    for (const where place : {where::uniform, where::back, where::hotspot}) {
        const text kind = all_texts.at(++seed);
        const auto start = symbol_source(2, kind, seed).take(seed == 1 ? 170'000 : 20'000);
        string_model model(adaptive(2, start, 1e-4), start, kind, seed, seed == 1 ? 100 : 2000);
        model.churn(1000, place);
        if (seed > 1) {
            model.resize(36'000, place);
            model.resize(0, seed == 2 ? where::uniform : where::front);
        }
    }
}

TEST(prior_work, navarro_adaptive_flattens_what_only_queries_pass) {
    constexpr size_type n = 1 << 19;
    prior::navarro_adaptive_bit_vector<work_meter> bits(2,
                                                        symbol_source(2, text::uniform, 1).take(n));
    const auto nodes_per_query = [&](size_type queries) {
        work_meter::take();
        for (size_type q = 0; q < queries; ++q) {
            EXPECT_LE(bits.rank(q * 40'503 % n, 1), n);
        }
        return static_cast<double>(work_meter::take()[0]) / static_cast<double>(queries);
    };
    EXPECT_EQ(nodes_per_query(100), 0);
    for (size_type i = 0; i < n; i += 1000) {
        bits.replace(i, 1);
    }
    EXPECT_GT(nodes_per_query(n / 200), 6);  // too few, at theta = 0.01
    nodes_per_query(n / 100);
    EXPECT_EQ(nodes_per_query(1000), 4);  // a sixteenth is flat, and an eighth is too much
    EXPECT_TRUE(bits.check_invariants());
}

TEST(prior_work, lee_park) { run_strings_of_every_kind<prior::lee_park_string<>>(); }

TEST(prior_work, two_leaves_that_share_may_exceed_the_bits_of_one) {
    const auto start = symbol_source(2, text::uniform, 1).take(20'000);
    prior::lee_park_string<> s(2, start, {.block_bits = 256, .leaf_bits = 896});  // just below 2^11
    string_model(std::move(s), start, text::uniform, 1, 499).resize(14'100, where::front);
}

TEST(prior_work, chan_2004) { run_bit_vectors_of_every_kind<prior::chan_2004_bit_vector<>>(); }
TEST(prior_work, chan_2007) { run_bit_vectors_of_every_kind<prior::chan_2007_bit_vector<>>(); }
TEST(prior_work, sadakane_navarro) {
    run_bit_vectors_of_every_kind<prior::sadakane_navarro_bit_vector<>>();
}
TEST(prior_work, blandford_blelloch) {
    run_bit_vectors_of_every_kind<prior::blandford_blelloch_bit_vector<>>();
}

TEST(prior_work, blandford_blelloch_with_gaps_of_every_size) {
    std::mt19937_64 random(1);
    std::vector<symbol_type> content;
    while (content.size() < 60'000) {
        content.resize(content.size() + random() % (1U << random() % 12));
        content.push_back(1);
    }
    prior::blandford_blelloch_bit_vector<> bits(2, content);
    for (size_type ones = bits.rank(bits.size(), 1); ones > 0; --ones) {
        const size_type i = bits.select(1 + random() % ones, 1);
        ASSERT_EQ(bits.erase(i), 1U);
        content.erase(content.begin() + static_cast<std::ptrdiff_t>(i));
        ASSERT_NO_THROW(bits.check_invariants());
    }
    EXPECT_EQ(content_of(bits), content);
    string_model(bits, content, text::uniform, 1, 7).resize(content.size() + 400, where::uniform);
}

TEST(prior_work, gupta) {
    for (const size_type sigma : std::array<size_type, 8>{1, 2, 7, 16, 17, 256, 257, max_sigma}) {
        for (const double epsilon : {0.33, 0.9}) {
            run_life_cycles(sigma, epsilon < 0.5 ? 600 : 40, 13, [&](const auto& content) {
                return prior::gupta_string<>(sigma, content, epsilon);
            });
        }
    }
    EXPECT_THROW(prior::gupta_string<>(2, std::array{1}, 0.1), std::invalid_argument);
}

TEST(prior_work, gupta_over_many_blocks) {
    for (const size_type sigma : {2U, 5U, 200U, 1000U}) {
        for (const text kind : all_texts) {
            const auto start = symbol_source(sigma, kind, 1).take(20'000);
            string_model(prior::gupta_string<>(sigma, start, 0.33), start, kind, 2, 20)
                .churn(900, kind == text::runs ? where::hotspot : where::uniform);
        }
    }
}

}  // namespace
}  // namespace dynseq::test
