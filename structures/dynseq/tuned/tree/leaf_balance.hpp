// Splits and merges of leaves. Each step allocates first and then cannot fail.
#pragma once

#include <dynseq/tuned/tree/tree_balance.hpp>
#include <dynseq/tuned/tree/tree_shape.hpp>

namespace dynseq::detail {

template <class Shape>
class leaf_balance {
    using meter = typename Shape::kernels::meter;
    using bottom = typename Shape::bottom;
    using leaf = typename Shape::leaf;
    using length_type = typename Shape::length_type;
    using place = typename Shape::place;
    using nodes = tree_balance<meter>;

public:
    /// Splits the full leaf that holds position i.
    [[gnu::cold, gnu::noinline]] static void split_full(block_pool& pool, sequence_root& root,
                                                        size_type i, bool at_end) {
        split_path(pool, root, i, at_end, [&](place at) {
            split(pool, *at.node, at.child, leaf::split_point(at.view(), at_end), at_end);
        });
    }

    /// Splits each full node above position i, and then has add_leaf(place) give the lowest a
    /// child.
    template <class AddLeaf>
    static void split_path(block_pool& pool, sequence_root& root, size_type i, bool at_end,
                           AddLeaf add_leaf) {
        const nodes above{Shape::layout, pool, root};
        if (root.height == 0) {
            const auto only = flat_sequence<leaf>::view(root);
            above.add_root(Shape::summarize(only, 0, only.length));
        }
        try {
            void* const lowest = above.open_path(i, at_end);
            add_leaf(Shape::locate({lowest, 0, 1}, i));
        } catch (...) {
            above.drop_idle_roots();
            throw;
        }
    }

    /// Mends the leaf at `at`, which may have too little, and if that takes a leaf away, its
    /// ancestors.
    [[gnu::noinline]] static void rebalance(block_pool& pool, sequence_root& root,
                                            const tree_path& steps, place at) noexcept {
        const unsigned degree = at.node->head.degree;
        if (at.view().length == 0) {
            drop(pool, *at.node, at.child);
        } else {
            pool.if_memory_allows([&] { leaf::mend(row{pool, *at.node}, at.child); });
        }
        if (at.node->head.degree != degree) {
            nodes{Shape::layout, pool, root}.mend_path(steps);
        }
    }

    static any_node edit(bottom& node) noexcept { return {&node, Shape::layout.bottom}; }

private:
    /// any_leaf_row documents it.
    struct row {
        [[nodiscard]] unsigned degree() const noexcept { return node.head.degree; }
        [[nodiscard]] auto view(unsigned j) const noexcept { return Shape::view_of(node, j); }
        void recut(unsigned j, length_type keep) const { leaf_balance::recut(pool, node, j, keep); }
        [[nodiscard]] bool can_lose_more() const noexcept {
            return node.head.degree > Shape::layout.bottom.occupancy.min;
        }

        block_pool& pool;
        bottom& node;
    };

    /// Makes two of leaf j, of which the left has `keep` digits. Needs a node that is not full.
    [[gnu::cold, gnu::noinline]] static void split(block_pool& pool, bottom& node, unsigned j,
                                                   length_type keep, bool at_end) {
        meter::count(work::splits);
        const auto whole = Shape::view_of(node, j);
        held_block left(pool);
        held_block right(pool, at_end ? block::role::passing : block::role::leaf);
        leaf{}.join(left, std::array{piece_of(whole, 0, keep)});
        leaf{}.join(right, std::array{piece_of(whole, keep, whole.length)});
        edit(node).open_after(j);
        install(node, j, left, right, keep);
    }

    /// Takes out an empty leaf, which needs no memory.
    [[gnu::cold]] static void drop(block_pool& pool, bottom& node, unsigned j) noexcept {
        meter::count(work::merges);
        pool.release(node.children[j]);
        if (j == 0) {
            node.children[0] = node.children[1];
        }
        edit(node).close_after(j == 0 ? 0 : j - 1);
    }

    /// Divides leaves j and j + 1 anew, and drops the second if nothing is left for it.
    [[gnu::cold, gnu::noinline]] static void recut(block_pool& pool, bottom& node, unsigned j,
                                                   length_type keep) {
        meter::count(work::merges);
        const auto first = Shape::view_of(node, j);
        const auto second = Shape::view_of(node, j + 1);
        const auto join = [&](held_block& out, length_type from, length_type to) {
            const length_type seam = std::clamp(first.length, from, to);
            leaf{}.join(out, std::array{piece_of(first, from, seam),
                                        piece_of(second, seam - first.length, to - first.length)});
        };
        const length_type both = first.length + second.length;
        held_block left(pool);
        held_block right(pool);
        join(left, 0, keep);
        if (keep < both) {
            join(right, keep, both);
        }
        install(node, j, left, right, keep);
        if (keep == both) {
            edit(node).close_after(j);
        }
    }

    /// Afterwards `left` and `right` hold the old leaves.
    static void install(bottom& node, unsigned j, held_block& left, held_block& right,
                        length_type left_length) noexcept {
        left.swap(node.children.data(), j);
        right.swap(node.children.data(), j + 1);
        edit(node).set_boundary(j,
                                Shape::summarize({node.children[j], left_length}, 0, left_length));
    }
};

}  // namespace dynseq::detail
