// check_invariants() is only worth running if it can fail.
#include <gtest/gtest.h>

#include <dynseq/dynseq.hpp>
#include <vector>

namespace dynseq::detail {
namespace {

class damaged_tree : public ::testing::Test {
protected:
    using tuning = default_tuning<>;
    using tree = digit_tree<tuning, 2>;
    using shape = tree_shape<tuning, plain_leaf<tuning::kernels, kernels::fixed_width<2>>, 2>;

    void SetUp() override {
        tree::append(pool, root, std::vector<symbol_type>(10'001, 1), 0);
        ASSERT_NO_THROW(tree::check(pool, root));
    }

    void TearDown() override {
        EXPECT_THROW(tree::check(pool, root), invariant_error);
        tree::clear(pool, root);
    }

    block_pool pool{tuning::slab_divisor};
    sequence_root root;
};

TEST_F(damaged_tree, a_flipped_bit) { *static_cast<word*>(shape::find(root, 5000).slot()) ^= 1; }
TEST_F(damaged_tree, a_wrong_count) { ++shape::find(root, 0).node->rows[1][1]; }
TEST_F(damaged_tree, a_wrong_length) { ++root.size; }
TEST_F(damaged_tree, a_lost_owner) { block_pool::adopt(&root.top, shape::find(root, 0).slot()); }

TEST_F(damaged_tree, dirty_padding) {
    const auto last = shape::find(root, root.size - 1);
    static_cast<word*>(last.slot())[std::size_t{last.offset} / 64 * 2] |= word{1} << 63;
}

}  // namespace
}  // namespace dynseq::detail
