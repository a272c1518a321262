// check_invariants() is only worth running if it can fail.
#include <gtest/gtest.h>

#include <dynseq/tuned/dynamic_string.hpp>
#include <vector>

namespace dynseq::detail {
namespace {

class damaged_tree : public ::testing::Test {
protected:
    using tuning = default_tuning<>;
    using tree = digit_tree<tuning, 2>;
    using shape = tree_shape<tuning, 2>;

    void SetUp() override {
        std::vector<symbol_type> digits(10'001, 1);
        digits.front() = digits.back() = 2;
        tree_edits<tuning, 2>::append(pool, root, digits);
        ASSERT_NO_THROW(tree::check(pool, root));
    }

    void TearDown() override {
        EXPECT_THROW(tree::check(pool, root), invariant_error);
        tree::clear(pool, root);
    }

    block_pool pool{tuning::chunk_divisor};
    sequence_root root;
};

TEST_F(damaged_tree, a_flipped_bit) {
    *static_cast<word*>(shape::find(root, 5000).slot().block) ^= 1;
}
TEST_F(damaged_tree, a_wrong_count) { ++shape::find(root, 0).node->rows[1][1]; }
TEST_F(damaged_tree, a_wrong_length) { ++root.size; }
TEST_F(damaged_tree, a_lost_owner) { block::adopt(&root.top, shape::find(root, 0).slot().block); }

TEST_F(damaged_tree, a_wrong_rank_sample) {
    const auto first = shape::find(root, 0);
    ++static_cast<word*>(first.slot().block)[std::size_t{first.view().length} / 64 * 2];
}

TEST_F(damaged_tree, dirty_padding) {
    const auto last = shape::find(root, root.size - 1);
    static_cast<word*>(last.slot().block)[std::size_t{last.offset} / 64 * 2] |= word{1} << 63;
}

}  // namespace
}  // namespace dynseq::detail
