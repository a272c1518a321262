// Each coding of a compressed leaf, in a leaf that is never coded anew, against a plain vector.
#include <dynseq/tuned/tuning.hpp>

#include "tests/support/string_model.hpp"

namespace dynseq::detail {
namespace {

using test_kernels = kernels::native;
using any_leaf = adaptive_leaf<test_kernels, 4, 64512>;

struct coding_case {
    std::vector<double> weights;  // of the digits that start a run
    unsigned longest;             // of a usual run
    unsigned seldom;              // of one run in 16
    std::array<unsigned, 2> codings;
    bool has_tokens;
};

std::vector<symbol_type> digits_of(const coding_case& kind, std::mt19937_64& random) {
    std::discrete_distribution<symbol_type> digit(kind.weights.begin(), kind.weights.end());
    std::vector<symbol_type> digits;
    while (digits.size() < 6000) {
        const unsigned longest = random() % 16 == 0 ? kind.seldom : kind.longest;
        digits.resize(digits.size() + 1 + random() % longest, 15 - digit(random));
    }
    return digits;
}

void expect_same(const void* block, const std::vector<symbol_type>& digits) {
    const any_leaf::view leaf{block, digits.size()};
    ASSERT_TRUE(leaf_queries<test_kernels>(leaf).is_sound(block::capacity(block), 4));
    digit_counts totals{};
    any_leaf::tally(leaf, 0, digits.size(), totals.data());
    digit_counts counts{};
    for (unsigned i = 0; i < digits.size(); ++counts.at(digits[i++])) {
        if (i % 7 == 0) {
            const auto [rank, c] = any_leaf::inverse_select(
                leaf, i, [&](symbol_type digit) { return totals.at(digit); });
            ASSERT_TRUE(c == digits[i] && rank == counts.at(c)) << i;
            ASSERT_EQ(any_leaf::select(leaf, totals.at(c), rank, c), i);
            ASSERT_EQ(any_leaf::rank(leaf, i, i % 16), counts.at(i % 16));
        }
    }
    ASSERT_EQ(counts, totals);
    const auto third = static_cast<std::ptrdiff_t>(digits.size() / 3);
    std::vector<symbol_type> middle(digits.size() / 3);
    any_leaf::extract(leaf, middle.size(), middle);
    ASSERT_TRUE(std::equal(middle.begin(), middle.end(), digits.begin() + third));
    digit_counts in_middle{};
    any_leaf::tally(leaf, middle.size(), 2 * middle.size(), in_middle.data());
    for (symbol_type c = 0; c < 16; ++c) {
        ASSERT_EQ(in_middle.at(c), std::ranges::count(middle, c));
    }
}

class coded_leaf : public ::testing::TestWithParam<coding_case> {
protected:
    ~coded_leaf() override { pool.release(block); }

    void insert(size_type i, symbol_type c, bool knows_total) {
        const auto at = digits.begin() + static_cast<std::ptrdiff_t>(i);
        const auto before = static_cast<size_type>(std::count(digits.begin(), at, c));
        const size_type total = before + static_cast<size_type>(std::count(at, digits.end(), c));
        ASSERT_EQ(updates().insert(i, c, knows_total ? total : no_total), before);
        digits.insert(at, c);
    }

    void erase(size_type i, size_type count) {
        const std::size_t before = leaf_layout(block).bytes();
        if (count == 1) {
            ASSERT_EQ(updates().erase(i, false).digit, digits[i]);
        } else {
            ASSERT_TRUE(updates().erase_range(i, i + count, most_literals));
        }
        ASSERT_LE(leaf_layout(block).bytes(), before);
        const auto at = digits.begin() + static_cast<std::ptrdiff_t>(i);
        digits.erase(at, at + static_cast<std::ptrdiff_t>(count));
    }

    leaf_updates<test_kernels> updates() { return {pool, block, digits.size()}; }

    block_pool pool{2};
    void* block = nullptr;
    std::vector<symbol_type> digits;
};

TEST_P(coded_leaf, takes_any_updates_down_to_one_digit_and_back) {
    std::mt19937_64 random(1);
    digits = digits_of(GetParam(), random);
    const std::vector<symbol_type> start = digits;
    held_block made(pool);
    any_leaf::join(made, std::array{symbol_piece(digits)});
    made.swap(&block, 0);
    const leaf_header header = leaf_layout(block).header();
    ASSERT_EQ((std::array<unsigned, 2>{header.tiers[0].coding, header.tiers[1].coding}),
              GetParam().codings);
    ASSERT_EQ(header.tokens > 0, GetParam().has_tokens);
    test::place_source places(1);
    for (unsigned step = 0; step < 7000 && !HasFailure(); ++step) {
        if (step % 1399 == 0) {
            expect_same(block, digits);
        }
        const auto place = test::all_places.at(step / 200 % test::all_places.size());
        if (digits.size() == 1 || random() % 4 < (step < 2000 || step >= 5500 ? 3 : 1)) {
            const size_type i = places(place, digits.size() + 1);
            const symbol_type usual =
                step / 500 % 2 == 0 && i > 0 ? digits[i - 1] : start[step % start.size()];
            insert(i, step > 1500 && step % 97 == 0 ? step % 16 : usual, step % 3 != 0);
        } else {
            const size_type count =
                std::min<size_type>(step % 5 == 0 ? 1 + random() % 30 : 1, digits.size() - 1);
            erase(places(place, digits.size() - count + 1), count);
        }
    }
}

constexpr unsigned gaps = 5;
constexpr unsigned short_runs = 6;

INSTANTIATE_TEST_SUITE_P(
    kinds, coded_leaf,
    ::testing::Values(coding_case{{1, 1}, 1, 1, {1, 0}, false},
                      coding_case{{1, 1, 1, 1, 0.005}, 1, 1, {2, 0}, true},
                      coding_case{{9, 9, 9, 1, 1, 1, 1, 1, 1, 1, 1}, 1, 1, {2, 3}, false},
                      coding_case{std::vector<double>(16, 1), 1, 300, {4, 0}, true},
                      coding_case{{6, 1}, 1, 1, {gaps, 0}, false},
                      coding_case{{60, 1, 1, 1, 1}, 1, 1, {gaps, 2}, false},
                      coding_case{{1, 1, 1, 1}, 7, 7, {short_runs, 0}, false},
                      coding_case{std::vector<double>(16, 1), 90, 90, {0, 0}, true}));

}  // namespace
}  // namespace dynseq::detail
