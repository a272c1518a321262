// What the paper's B-trees and the prior work's red-black tree have in common.
#pragma once

#include <array>
#include <dynseq/basics/concepts.hpp>
#include <span>

namespace dynseq::detail {

using weight_span = std::span<size_type>;

/// Upper bounds for a tree's whole life. Of each pair, the first is for row 0 and the second for
/// all other rows.
struct tree_limits {
    unsigned rows;
    unsigned degree;  // the least number of children in a B-tree
    size_type leaves;
    size_type leaf_ids = 0;  // leaves are named by numbers below this
    std::array<size_type, 2> leaf_weight;
    std::array<size_type, 2> total_weight;
    std::array<unsigned, 2> delta;  // of add()
    bool is_literal;                // nodes are packed to the bit, and not laid out for speed
    unsigned surplus_bits;          // as in paper_sizes
    bool counts_leaves = false;     // row 1 is the last, and gives each leaf the weight 1
};

/// The result of find(). A tree's cursor adds the path.
struct found_leaf {
    size_type leaf;
    size_type offset;  // of x within the leaf
    size_type before;  // the weight of the leaves before it, in the other row
};

/// The greatest height of a B-tree with so many leaves; a root above the leaves has height 1.
constexpr unsigned height_limit(size_type leaves, unsigned degree) noexcept {
    unsigned height = 1;
    for (leaves /= 2; leaves >= degree; leaves /= degree) {
        ++height;
    }
    return height;
}

}  // namespace dynseq::detail
