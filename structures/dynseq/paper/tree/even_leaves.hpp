// Keeps the leaves of a self-balancing tree between a quarter of their limit and all of it
// (Lemma 4: from L/2 to 2L bits), by splitting in half, merging and sharing.
#pragma once

#include <dynseq/basics/work.hpp>
#include <dynseq/paper/tree/tree_limits.hpp>
#include <vector>

namespace dynseq::detail {

/// Leaf gives weigh(store, id, weights), and recut(store, left, right, keep), which divides two
/// leaves so that the left has about `keep` elements. Row 0 of the weights is the length.
template <class Tree, class Store, class Leaf>
struct even_leaves {
    Tree& tree;
    Store& store;
    const Leaf& leaf;
    unsigned rows;
    size_type limit;

    void split(typename Tree::cursor& at) const {
        const size_type right = store.create();
        leaf.recut(store, at.leaf, right, (store.length(at.leaf) + 1) / 2);
        std::vector<size_type> weights = weigh(at.leaf);
        tree.split(at, at.leaf, right, weights);
    }

    void after_insert(typename Tree::cursor& at) const {
        if (store.length(at.leaf) > limit) {
            split(at);
        }
    }

    void after_erase(const typename Tree::cursor& at) const {
        if (store.length(at.leaf) >= limit / 4 || store.length(at.leaf) == tree.total(0)) {
            return;
        }
        const auto pair = tree.with_neighbour(at);
        const size_type both = store.length(pair[0].leaf) + store.length(pair[1].leaf);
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

private:
    [[nodiscard]] std::vector<size_type> weigh(size_type id) const {
        std::vector<size_type> weights(rows);
        leaf.weigh(store, id, weights);
        return weights;
    }
};

}  // namespace dynseq::detail
