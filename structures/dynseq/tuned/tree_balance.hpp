// Splits and merges. Each step allocates first and then cannot fail, and leaves a valid tree.
#pragma once

#include <dynseq/tuned/tree_shape.hpp>
#include <type_traits>

namespace dynseq::detail {

template <class Shape>
class tree_balance {
    using bottom = typename Shape::bottom;
    using upper = typename Shape::upper;
    using leaf_fill = typename Shape::leaf_fill;

    template <class Node>
    using fill_of = fill_limits<Node::max_children>;

public:
    /// Splits the full leaf that holds position i, and on the way down each full node above it.
    static void split_path(block_pool& pool, sequence_root& root, size_type i, bool at_end) {
        if (root.height == 0 || is_full(root.top, root.height)) {
            add_root(pool, root);
        }
        try {
            split_below(pool, root, i, at_end);
        } catch (...) {
            drop_idle_roots(pool, root);
            throw;
        }
    }

    /// Mends the leaf at `at`, which has too few digits, and then its ancestors.
    static void refill(block_pool& pool, sequence_root& root, const typename Shape::path& steps,
                       typename Shape::place at) noexcept {
        pool.if_memory_allows([&] {
            const unsigned j = left_of_pair(at.child);
            const unsigned both = Shape::view_of(*at.node, j).length +  //
                                  Shape::view_of(*at.node, j + 1).length;
            rebalance_leaves(pool, *at.node, j, both);
        });
        for (unsigned height = 1; height < root.height; ++height) {
            const auto [parent, child] = steps[root.height - 1 - height];
            Shape::as_node(parent->children[child], height,
                           [&, parent = parent, child = child]<class Node>(Node& node) {
                               if (node.degree < fill_of<Node>::min) {
                                   rebalance_nodes<Node>(pool, *parent, left_of_pair(child));
                               }
                           });
        }
        drop_idle_roots(pool, root);
    }

private:
    static unsigned left_of_pair(unsigned child) noexcept { return child == 0 ? 0 : child - 1; }

    static bool is_full(void* node, unsigned height) noexcept {
        return Shape::as_node(node, height, [](auto& n) { return n.degree == n.max_children; });
    }

    static void add_root(block_pool& pool, sequence_root& root) {
        const auto install = [&root](auto* node, const typename Shape::summary& counts) {
            node->children[0] = root.top;
            node->degree = 1;
            node->grow_child(0, counts);
            adopt_children(*node);
            root.top = node;
            ++root.height;
        };
        if (root.height == 0) {
            const leaf_view leaf{root.top, static_cast<unsigned>(root.size)};
            install(pool.create<bottom>(), Shape::summarize(leaf, 0, leaf.length));
        } else {
            install(pool.create<upper>(),
                    Shape::as_node(root.top, root.height, [](auto& top) { return top.total(); }));
        }
    }

    static void drop_idle_roots(block_pool& pool, sequence_root& root) noexcept {
        const auto drop = [&](auto& node) {
            if (node.degree > 1) {
                return false;
            }
            root.top = node.children[0];
            if (--root.height == 0) {
                block_pool::adopt(&root.top, root.top);
            }
            pool.destroy(&node);
            return true;
        };
        while (root.height > 0 && Shape::as_node(root.top, root.height, drop)) {
        }
    }

    /// Needs a root that is not full.
    static void split_below(block_pool& pool, const sequence_root& root, size_type i, bool at_end) {
        void* next = root.top;
        for (unsigned height = root.height; height > 1; --height) {
            auto& node = *static_cast<upper*>(next);
            const auto& sizes = node.rows[Shape::size_row];
            unsigned j = Shape::kernels::last_at_most(sizes, i);
            if (is_full(node.children[j], height - 1)) {
                Shape::as_node(node.children[j], height - 1,
                               [&](auto& full) { split_node(pool, node, j, full, at_end); });
                j = Shape::kernels::last_at_most(sizes, i);
            }
            i -= sizes[j];
            next = node.children[j];
        }
        const auto at = Shape::find({next, 0, 1}, i);
        split_leaf(pool, *at.node, at.child, leaf_fill::split_point(at_end));
    }

    template <class Node>
    static void split_node(block_pool& pool, upper& parent, unsigned j, Node& /*full*/,
                           bool at_end) {
        Node* sibling = pool.create<Node>();
        parent.open_after(j);
        parent.children[j + 1] = sibling;
        recut_nodes<Node>(parent, j, fill_of<Node>::split_point(at_end));
    }

    template <class Node>
    static void rebalance_nodes(block_pool& pool, upper& parent, unsigned j) noexcept {
        auto* right = static_cast<Node*>(parent.children[j + 1]);
        const unsigned both = static_cast<Node*>(parent.children[j])->degree + right->degree;
        recut_nodes<Node>(parent, j, fill_of<Node>::rebalance_point(both));
        if (right->degree == 0) {
            parent.close_after(j);
            pool.destroy(right);
        }
    }

    template <class Node>
    static void recut_nodes(upper& parent, unsigned j, unsigned keep) noexcept {
        auto& left = *static_cast<Node*>(parent.children[j]);
        auto& right = *static_cast<Node*>(parent.children[j + 1]);
        left.recut(right, keep);
        adopt_children(left);
        adopt_children(right);
        parent.set_boundary(j, left.total());
    }

    template <class Node>
    static void adopt_children(Node& node) noexcept {
        if constexpr (std::is_same_v<Node, bottom>) {
            for (unsigned j = 0; j < node.degree; ++j) {
                block_pool::adopt(node.children.data(), node.children[j]);
            }
        }
    }

    static void split_leaf(block_pool& pool, bottom& node, unsigned j, unsigned keep) {
        const leaf_view whole = Shape::view_of(node, j);
        held_block left(pool);
        held_block right(pool);
        typename Shape::leaf{}.cut(left, whole, {}, 0, keep);
        typename Shape::leaf{}.cut(right, whole, {}, keep, whole.length);
        node.open_after(j);
        install_leaves(node, j, left, right, keep);
    }

    static void rebalance_leaves(block_pool& pool, bottom& node, unsigned j, unsigned both) {
        const leaf_view first = Shape::view_of(node, j);
        const leaf_view second = Shape::view_of(node, j + 1);
        const unsigned keep = leaf_fill::rebalance_point(both);
        held_block left(pool);
        held_block right(pool);
        typename Shape::leaf{}.cut(left, first, second, 0, keep);
        if (keep < both) {
            typename Shape::leaf{}.cut(right, first, second, keep, both);
        }
        install_leaves(node, j, left, right, keep);
        if (keep == both) {
            node.close_after(j);
        }
    }

    /// Afterwards `left` and `right` hold the old leaves.
    static void install_leaves(bottom& node, unsigned j, held_block& left, held_block& right,
                               unsigned left_length) noexcept {
        left.swap(node.children.data(), j);
        right.swap(node.children.data(), j + 1);
        node.set_boundary(j, Shape::summarize({node.children[j], left_length}, 0, left_length));
    }
};

}  // namespace dynseq::detail
