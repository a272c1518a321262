// What the paper's structures declare about their rebuilds is what they do.
#include <gtest/gtest.h>

#include <dynseq/paper/cspsi.hpp>
#include <dynseq/paper/he_munro_string.hpp>
#include <random>

namespace dynseq {
namespace {

/// Inserts and erases in turn, from the start of the first rebuild to that of the second.
template <class Structure, class Insert>
size_type updates_in_a_cycle(Structure& s, Insert insert) {
    std::mt19937_64 random(1);
    size_type updates = 0;
    for (size_type step = 0, starts = 0, at = 0; starts < 2; ++step) {
        const bool was_rebuilding = s.is_rebuilding();
        step % 2 == 0 ? insert(at = random() % s.size()) : (void)s.erase(at);
        updates += starts;
        starts += s.is_rebuilding() && !was_rebuilding ? 1U : 0U;
    }
    return updates;
}

TEST(updates_per_rebuild, bounds_a_cycle_closely) {
    he_munro_plain_string s(4, std::vector<symbol_type>(3000, 1), literal_constants);
    const size_type of_string = updates_in_a_cycle(s, [&](size_type i) { s.insert(i, 2); });
    EXPECT_LE(of_string, s.updates_per_rebuild());
    EXPECT_GT(of_string, s.updates_per_rebuild() * 3 / 4);
    cspsi sums(2, 4, literal_constants);
    for (int left = 3000; left > 0 || sums.is_rebuilding(); --left) {
        sums.insert(0);
    }
    const size_type of_sums = updates_in_a_cycle(sums, [&](size_type i) { sums.insert(i); });
    EXPECT_LE(of_sums, sums.updates_per_rebuild());
    EXPECT_GT(of_sums, sums.updates_per_rebuild() / 2);
    EXPECT_EQ(he_munro_amortized_string(4, {1, 2}).updates_per_rebuild(), 0U);
}

/// Inserts at one end and erases at the other, which wears a tree fastest.
TEST(updates_per_rebuild, in_practice_only_wear_starts_a_rebuild_at_a_steady_length) {
    constexpr size_type n = 20'000;
    for (const bool is_queue : {false, true}) {
        he_munro_plain_string s(16, std::vector<symbol_type>(n, 1), {.leaf_bits = 1024});
        std::mt19937_64 random(1);
        size_type updates = 0;
        for (; updates < 20 * n && !s.is_rebuilding(); updates += 2) {
            s.insert(is_queue ? n : random() % n, 2);
            s.erase(is_queue ? 0 : random() % n);
        }
        EXPECT_EQ(s.is_rebuilding(), is_queue);
        EXPECT_GT(updates, s.updates_per_rebuild());
        EXPECT_TRUE(s.check_invariants());
    }
}

TEST(updates_per_rebuild, a_string_of_a_few_leaves_is_not_worn) {
    for (const unsigned leaf_bits : {0U, 1U << 20}) {
        he_munro_string s(2, std::vector<symbol_type>(100, 1), {.leaf_bits = leaf_bits});
        for (int update = 0; update < 1000; ++update) {
            s.replace(0, 0);
            ASSERT_FALSE(s.is_rebuilding());
        }
    }
}

TEST(updates_per_rebuild, rebuilding_all_the_time_keeps_up_with_many_small_nodes) {
    he_munro_string s(
        1U << 12, {.degree = 2, .arity = 2, .leaf_bits = 8, .schedule = rebuild_schedule::always});
    for (symbol_type c = 0; c < 2000; ++c) {
        s.insert(c / 2, c);
    }
    EXPECT_TRUE(s.check_invariants());
}

}  // namespace
}  // namespace dynseq
