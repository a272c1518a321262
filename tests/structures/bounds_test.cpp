// The paper's bounds, by counted work and counted bytes. No clock is read.
#include <dynseq/dynseq.hpp>

#include "tests/support/string_model.hpp"

namespace dynseq::test {
namespace {

using worst_case = basic_paper_string<he_munro_design<work_meter>>;
using amortized = basic_paper_string<he_munro_amortized_design<work_meter>>;

struct most_work {
    work_counts most{};

    void note() {
        const work_counts last = work_meter::take();
        std::ranges::transform(most, last, most.begin(),
                               [](auto a, auto b) { return std::max(a, b); });
    }

    [[nodiscard]] double operator[](work kind) const {
        return static_cast<double>(most.at(static_cast<std::size_t>(kind)));
    }
};

/// Bits, so that there is one level.
template <class S>
most_work insert_into(size_type n, size_type inserts, where place,
                      const paper_constants& constants = literal_constants) {
    symbol_source symbols(2, text::uniform, n);
    place_source places(n);
    S string(2, symbols.take(n), constants);
    most_work found;
    work_meter::take();
    for (; inserts > 0; --inserts) {
        string.insert(places(place, string.size() + 1), symbols());
        found.note();
    }
    return found;
}

double paper_time(unsigned lg_n) { return lg_n / std::log2(lg_n); }

// An insert splits a leaf and two nodes, and a leaf and a node in E. A rebuild adds four inserts.
constexpr double splits_per_insert = 5;

TEST(paper_bounds, an_update_at_rest_splits_a_constant_and_visits_lg_n_over_lg_lg_n) {
    for (const where place : {where::uniform, where::same_spot, where::back}) {
        for (unsigned lg_n = 10; lg_n <= 22; lg_n += 4) {
            const size_type n = size_type{1} << lg_n;
            const most_work found =
                insert_into<worst_case>(n, std::min<size_type>(n / 2, 200'000), place);
            EXPECT_TRUE(place == where::uniform || found[work::splits] > 0) << lg_n;
            EXPECT_LE(found[work::splits], splits_per_insert) << lg_n;
            EXPECT_LE(found[work::nodes], 30 * paper_time(lg_n)) << lg_n;
            EXPECT_EQ(found[work::migrated], 0);
        }
    }
}

TEST(paper_bounds, a_rebuild_moves_at_most_four_symbols_per_update) {
    for (const where place : {where::uniform, where::same_spot, where::back}) {
        for (unsigned lg_n = 10; lg_n <= 16; lg_n += 3) {
            const most_work found = insert_into<worst_case>(1U << lg_n, 3U << lg_n, place);
            EXPECT_EQ(found[work::migrated], 4) << lg_n;
            EXPECT_LE(found[work::splits], 5 * splits_per_insert) << lg_n;
            EXPECT_LE(found[work::nodes], 130 * paper_time(lg_n)) << lg_n;
            EXPECT_LE(found[work::words], 2000 * paper_time(lg_n)) << lg_n;
        }
    }
}

TEST(paper_bounds, a_practical_update_moves_one_batch_and_splits_a_constant) {
    for (const where place : {where::uniform, where::same_spot, where::back}) {
        for (unsigned lg_n = 14; lg_n <= 18; lg_n += 4) {
            const most_work found = insert_into<worst_case>(1U << lg_n, 3U << lg_n, place, {});
            EXPECT_EQ(found[work::migrated], 64) << lg_n;
            EXPECT_LE(found[work::splits], 2 * splits_per_insert) << lg_n;
            EXPECT_LE(found[work::nodes], 25 * paper_time(lg_n)) << lg_n;
            EXPECT_LE(found[work::words], 1000 * paper_time(lg_n)) << lg_n;
        }
    }
}

TEST(paper_bounds, the_amortized_form_cascades_and_renews_only_its_tables) {
    const most_work at_rest = insert_into<amortized>(1 << 22, 1 << 20, where::same_spot);
    EXPECT_GT(at_rest[work::splits], splits_per_insert);
    const most_work doubling = insert_into<amortized>(1 << 16, 1 << 18, where::uniform);
    EXPECT_EQ(doubling[work::migrated], 0);
    EXPECT_GT(doubling[work::words], 1 << 10);  // A2, for lookups of 9 bits
}

template <class Design>
most_work grow_sums(size_type n) {
    basic_cspsi<Design> sums(4, 8, literal_constants);
    most_work found;
    work_meter::take();
    while (sums.size() < n) {
        sums.insert(sums.size() / 2);
        found.note();
    }
    return found;
}

TEST(paper_bounds, the_cspsi_bounds_its_work_per_update) {
    const most_work small = grow_sums<worst_case_design<work_meter>>(1 << 10);
    const most_work large = grow_sums<worst_case_design<work_meter>>(1 << 19);
    EXPECT_LE(large[work::splits], 2 * 4);  // a leaf and a node, for it and for three replays
    EXPECT_LE(large[work::nodes], 2 * small[work::nodes] * paper_time(19) / paper_time(10));
    EXPECT_EQ(grow_sums<amortized_design<work_meter>>(1 << 17)[work::migrated], 0);
}

TEST(paper_space, only_the_literal_worst_case_has_a_reserve) {
    const auto content = symbol_source(4, text::uniform, 1).take(1 << 16);
    EXPECT_GT(he_munro_plain_string(4, content, literal_constants).components().reserve, 0U);
    EXPECT_EQ(he_munro_plain_string(4, content).components().reserve, 0U);
    EXPECT_EQ(he_munro_amortized_string(4, content, literal_constants).components().reserve, 0U);
    EXPECT_EQ(amortized_cspsi(4, 2, content, literal_constants).components().reserve, 0U);
}

TEST(paper_space, the_literal_constants_take_under_five_times_the_plain_text) {
    const auto content = symbol_source(128, text::skewed, 1).take(1 << 22);
    const space_components parts = he_munro_string(128, content, literal_constants).components();
    EXPECT_LT(8 * (parts.total() - parts.reserve), 35 * content.size());
    EXPECT_LT(8 * parts.payload, 8 * content.size());
}

TEST(paper_space, a_leaf_is_full_by_its_coded_bits) {
    const auto tree_bytes = [](text kind) {
        return he_munro_string(2, symbol_source(2, kind, 1).take(1 << 20), literal_constants)
            .components()
            .tree;
    };
    EXPECT_LT(tree_bytes(text::runs), tree_bytes(text::uniform) * 2 / 3);
}

TEST(paper_bounds, rank_descends_each_level_once) {
    const auto content = symbol_source(256, text::uniform, 1).take(1 << 18);
    const auto nodes_of_rank = [&](size_type sigma) {
        const worst_case string(
            sigma, content | std::views::transform([sigma](auto c) { return c % sigma; }),
            literal_constants);
        work_meter::take();
        EXPECT_GT(string.rank(1 << 17, sigma - 1), 0U);
        return work_meter::take()[static_cast<std::size_t>(work::nodes)];
    };
    EXPECT_EQ(nodes_of_rank(256), 4 * nodes_of_rank(4));
}

TEST(paper_space, a_rebuild_never_holds_the_payload_twice) {
    const auto content = symbol_source(4, text::uniform, 1).take(1 << 19);
    he_munro_plain_string string(4, content, {.schedule = rebuild_schedule::updates});
    place_source places(1);
    size_type peak = 0;
    bool has_rebuilt = false;
    while (!has_rebuilt || string.is_rebuilding()) {
        string.replace(places(where::uniform, string.size()), 1);
        has_rebuilt = has_rebuilt || string.is_rebuilding();
        ASSERT_LE(string.components().payload, content.size() / 4);
        peak = std::max(peak, string.components().payload + string.components().blocks);
    }
    EXPECT_LT(peak, content.size() / 4 * 13 / 10);
}

TEST(paper_space, follows_the_entropy) {
    std::mt19937_64 random(1);
    std::vector<symbol_type> content(1 << 19);
    const size_type plain = he_munro_plain_string(16, content).size_in_bytes();
    size_type last = ~size_type{0};
    for (const unsigned rarity : {1U, 3U, 8U, 32U}) {
        std::ranges::generate(content, [&] { return random() % rarity == 0 ? random() % 16 : 0; });
        const size_type bytes = he_munro_string(16, content).size_in_bytes();
        EXPECT_LT(bytes, rarity == 1 ? last : std::min(last, plain)) << rarity;
        last = bytes;
    }
}

TEST(paper_space, sparse_bits_stay_small_however_they_came_in) {
    for (const where place : {where::uniform, where::back, where::same_spot}) {
        he_munro_string bits(2);
        place_source places(1);
        while (bits.size() < 1 << 19) {
            bits.insert(places(place, bits.size() + 1), places(where::uniform, 100) == 0 ? 1 : 0);
        }
        EXPECT_LT(8 * bits.components().payload, bits.size() / 4);  // H0 is 0.081
    }
}

TEST(paper_space, frequent_symbols_take_fewer_levels) {
    const auto content = symbol_source(1 << 16, text::skewed, 1).take(1 << 18);
    const worst_case string(1 << 16, content);
    const auto nodes_of_rank = [&](symbol_type c) {
        work_meter::take();
        EXPECT_EQ(string.rank(1 << 17, c),
                  std::count(content.begin(), content.begin() + (1 << 17), c));
        return work_meter::take()[static_cast<std::size_t>(work::nodes)];
    };
    EXPECT_LT(4 * nodes_of_rank(0), nodes_of_rank(50'000));
}

}  // namespace
}  // namespace dynseq::test
