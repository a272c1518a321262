// Keeps a tree's leaves between a quarter of their limit and all of it (Lemma 4: from L/2 to 2L
// bits), by splitting in half, merging and sharing. A deamortized tree only splits, and only once
// the leaf's r-pointer has made its climb (Appendix E).
#pragma once

#include <dynseq/basics/work.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>
#include <vector>

namespace dynseq::detail {

/// Leaf gives weigh(store, id, weights), load(store, id) in the unit of the limit, and
/// recut(store, left, right, keep), which divides two leaves so that the left's load is about
/// `keep`. It may give headroom(store, id), which must stay free too. Row 0 is the length.
template <class Tree, class Store, class Leaf>
struct even_leaves {
    Tree& tree;
    Store& store;
    const Leaf& leaf;
    unsigned rows;
    size_type limit;
    size_type climb;  // the inserts that an r-pointer takes to the top; at most limit / 2

    /// In a deamortized tree, `gain` times the height must be within the climb.
    void after_insert(typename Tree::cursor& at, size_type gain = 1) const {
        if constexpr (Tree::is_deamortized) {
            size_type age = store.age(at.leaf);
            if (age < climb) {
                tree.visit(at, tree.r_pointer(age, climb));
                store.set_age(at.leaf, age = std::min(age + gain, climb));
            }
            if (age == climb && leaf.load(store, at.leaf) >= limit) {
                store.set_age(at.leaf, 0);
                split(at);
            }
        } else {
            rebalance(at);
        }
    }

    void after_erase(typename Tree::cursor& at) const {
        if constexpr (!Tree::is_deamortized) {
            rebalance(at);
        }
    }

private:
    /// A coded leaf may shrink by an insert and grow by an erase.
    void rebalance(typename Tree::cursor& at) const {
        const size_type load = leaf.load(store, at.leaf);
        size_type needed = load;
        if constexpr (requires { leaf.headroom(store, at.leaf); }) {
            needed += leaf.headroom(store, at.leaf);
        }
        if (needed > limit) {
            split(at);
        } else if (load < limit / 4 && !tree.has_one_leaf()) {
            mend(at);
        }
    }

    void split(typename Tree::cursor& at) const {
        const size_type right = store.create();
        leaf.recut(store, at.leaf, right, (leaf.load(store, at.leaf) + 1) / 2);
        std::vector<size_type> weights = weigh(at.leaf);
        tree.split(at, at.leaf, right, weights);
    }

    void mend(const typename Tree::cursor& at) const {
        const auto pair = tree.with_neighbour(at);
        const size_type both = leaf.load(store, pair[0].leaf) + leaf.load(store, pair[1].leaf);
        const bool merges = both <= limit - limit / 4;
        const std::vector<size_type> before = weigh(pair[0].leaf);
        leaf.recut(store, pair[0].leaf, pair[1].leaf, merges ? both : both / 2);
        std::vector<size_type> moved = weigh(pair[0].leaf);
        for (unsigned row = 0; row < rows; ++row) {
            moved[row] -= before[row];
        }
        tree.move_weights(pair, moved);
        if (merges) {
            tree.remove(pair[1]);
            store.destroy(pair[1].leaf);
        } else {
            Tree::meter::count(work::merges);
        }
    }

    [[nodiscard]] std::vector<size_type> weigh(size_type id) const {
        std::vector<size_type> weights(rows);
        leaf.weigh(store, id, weights);
        return weights;
    }
};

}  // namespace dynseq::detail
