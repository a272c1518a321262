#include <gtest/gtest.h>

#include <dynseq/dynseq.hpp>

namespace dynseq {
namespace {

TEST(cspsi_interface, counts_positions_from_0_and_units_from_1) {
    cspsi sums(2, 4, {3, 0, 0, 5, 2, 1});  // the sequences 3 0 2 and 0 5 1
    sums.insert(1);
    sums.update(0, 1, 4);
    EXPECT_EQ(sums.size(), 4U);
    EXPECT_EQ(sums.sum(0, 0), 0U);
    EXPECT_EQ(sums.sum(0, 2), 7U);
    EXPECT_EQ(sums.sum(1, 4), 6U);
    EXPECT_EQ(sums.search(0, 7), 1U);
    EXPECT_EQ(sums.search(0, 8), 3U);
    EXPECT_EQ(sums.search(1, 1), 2U);
    EXPECT_EQ(sums.components().total(), sums.size_in_bytes());
}

TEST(cspsi_interface, an_error_changes_nothing) {
    cspsi sums(2, 4, {14, 0, 0, 1});
    EXPECT_THROW(sums.update(0, 0, 2), std::invalid_argument);   // overflow
    EXPECT_THROW(sums.update(1, 1, -2), std::invalid_argument);  // negative
    EXPECT_THROW(sums.update(1, 0, sums.max_delta() + 1), std::invalid_argument);
    EXPECT_THROW(sums.update(0, 0, -sums.max_delta() - 1), std::invalid_argument);
    EXPECT_THROW(sums.erase(1), std::invalid_argument);
    EXPECT_THROW(sums.erase(2), std::out_of_range);
    EXPECT_THROW(sums.insert(3), std::out_of_range);
    EXPECT_THROW(sums.update(2, 0, 1), std::out_of_range);
    EXPECT_THROW((void)sums.sum(0, 3), std::out_of_range);
    EXPECT_THROW((void)sums.search(0, 0), std::out_of_range);
    EXPECT_THROW((void)sums.search(1, 2), std::out_of_range);
    EXPECT_EQ(sums.size(), 2U);
    EXPECT_EQ(sums.sum(0, 2), 14U);
    EXPECT_EQ(sums.sum(1, 2), 1U);
    EXPECT_TRUE(sums.check_invariants());
}

TEST(cspsi_interface, refuses_bad_shapes_and_constants) {
    EXPECT_THROW(cspsi(0, 4), std::invalid_argument);
    EXPECT_THROW(cspsi(1, 33), std::invalid_argument);
    EXPECT_THROW(cspsi(2, 4, {1, 2, 3}), std::invalid_argument);
    EXPECT_THROW(cspsi(1, 4, std::vector{16}), std::invalid_argument);
    EXPECT_THROW(cspsi(1, 4, std::vector{-1}), std::invalid_argument);
    EXPECT_THROW(cspsi(1, 4, paper_constants{.sums_degree = 1}), std::invalid_argument);
    EXPECT_THROW(he_munro_string(4, paper_constants{.arity = 3}), std::invalid_argument);
    EXPECT_THROW(he_munro_string(4, paper_constants{.leaf_scale = 0.01}), std::invalid_argument);
}

TEST(cspsi_interface, sums_pass_32_bits) {
    cspsi sums(1, 32, std::vector<std::uint32_t>(3000, 0xffffffff));
    sums.update(0, 5, -3);
    EXPECT_EQ(sums.sum(0, 3000), size_type{3000} * 0xffffffff - 3);
    EXPECT_EQ(sums.search(0, size_type{2000} * 0xffffffff - 3), 1999U);
    EXPECT_EQ(sums.search(0, size_type{2000} * 0xffffffff - 2), 2000U);
}

}  // namespace
}  // namespace dynseq
