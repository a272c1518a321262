// Lengths past 2^32. The content follows a formula, which serves as the oracle.
#include <gtest/gtest.h>

#include <dynseq/dynseq.hpp>
#include <random>
#include <ranges>

namespace dynseq {
namespace {

constexpr size_type period = 1024;  // one 1 in each, so that the zeros too number past 2^32
constexpr size_type length = (size_type{1} << 32) + (size_type{1} << 24);

void expect_formula(const bit_vector& bits, size_type i) {
    const symbol_type bit = i % period == 0 ? 1 : 0;
    const size_type ones = (i + period - 1) / period;
    const size_type rank = bit == 1 ? ones : i - ones;
    ASSERT_EQ(bits.inverse_select(i), (ranked_symbol{rank, bit})) << i;
    ASSERT_EQ(bits.rank(i, 1 - bit), i - rank);
    ASSERT_EQ(bits.select(rank + 1, bit), i);
}

TEST(huge, bit_vector_past_2_to_the_32) {
    bit_vector bits(std::views::iota(size_type{0}, length) |
                    std::views::transform([](size_type i) { return i % period == 0; }));
    ASSERT_EQ(bits.size(), length);
    ASSERT_GT(bits.rank(length, 0), max_sigma);
    std::mt19937_64 random(1);
    for (int round = 0; round < 200; ++round) {
        // Inserting whole periods, or erasing them, keeps the formula true.
        const size_type place = round % 2 == 0 ? random() % length : length - random() % (1 << 22);
        const size_type start = std::min(place, bits.size() - 20 * period) / period * period;
        for (size_type i = 0; i < 16 * period; ++i) {
            if (round % 3 == 0) {
                ASSERT_EQ(bits.erase(start), i % period == 0 ? 1U : 0U);
            } else {
                bits.insert(start + i, i % period == 0 ? 1 : 0);
            }
        }
        for (int sample = 0; sample < 100; ++sample) {
            expect_formula(bits, random() % bits.size());
            expect_formula(bits, bits.size() - 1 - random() % (1 << 23));
        }
    }
    EXPECT_TRUE(bits.check_invariants());
    EXPECT_LT(bits.size_in_bytes() * 8, length + length / 7);
}

}  // namespace
}  // namespace dynseq
