// Splits and merges of nodes. Each step allocates first and then cannot fail, and leaves a valid
// tree. One update in many thousands takes such a step, so the code is kept small.
#pragma once

#include <dynseq/basics/work.hpp>
#include <dynseq/tuned/tree/any_node.hpp>
#include <dynseq/tuned/tree/flat_sequence.hpp>

namespace dynseq::detail {

template <class Meter>
struct tree_balance {
    const tree_layout& layout;
    block_pool& pool;
    sequence_root& root;

    /// Puts a node above the root, which holds `counts`.
    [[gnu::cold]] void add_root(const column& counts) const {
        const any_node node = layout.create(pool, &root.top, root.height + 1);
        node.children()[0] = std::exchange(root.top, node.data());
        node.degree() = 1;
        node.grow_child(0, counts);
        adopt_children(node, ++root.height);
    }

    /// Splits each full node above position i, so that the lowest can take another leaf. Returns
    /// that node, and makes i a position in it. Whoever throws next must call drop_idle_roots().
    [[gnu::cold]] void* open_path(size_type& i, bool at_end) const {
        if (is_full(root.top, root.height)) {
            add_root(layout.node(root.top, root.height).total());
        }
        void* next = root.top;
        for (unsigned height = root.height; height > 1; --height) {
            Meter::count(work::nodes);
            const any_node node = layout.node(next, height);
            unsigned j = node.child_at(i);
            if (is_full(node.children()[j], height - 1)) {
                split(node, j, height - 1, at_end);
                j = node.child_at(i);
            }
            i -= node.entry(node.layout().size_row, j);
            next = node.children()[j];
        }
        return next;
    }

    /// Mends the ancestors of a leaf that has gone.
    [[gnu::cold]] void mend_path(const tree_path& steps) const noexcept {
        for (unsigned height = 1; height < root.height; ++height) {
            const any_node parent = layout.node(steps[height + 1].node, height + 1);
            layout.at(height).occupancy.mend_child(
                parent.degree(), steps[height + 1].child,
                [&](unsigned j) { return layout.node(parent.children()[j], height).degree(); },
                [&](unsigned j, unsigned keep) { merge_or_share(parent, j, height, keep); });
        }
        drop_idle_roots();
    }

    [[gnu::cold]] void drop_idle_roots() const noexcept {
        while (root.height > 0 && layout.node(root.top, root.height).degree() == 1) {
            void* const idle = std::exchange(root.top, *block::children_of(root.top));
            if (root.height <= 2) {
                block::adopt(&root.top, root.top);
            }
            layout.destroy(pool, idle, root.height--);
        }
    }

private:
    // Here `height` is that of the children.

    [[nodiscard]] bool is_full(void* node, unsigned height) const noexcept {
        return layout.node(node, height).degree() == layout.at(height).occupancy.max;
    }

    void split(any_node parent, unsigned j, unsigned height, bool at_end) const {
        Meter::count(work::splits);
        const any_node sibling = layout.create(pool, parent.children(), height);
        parent.open_after(j);
        parent.children()[j + 1] = sibling.data();
        recut(parent, j, height, layout.at(height).occupancy.split_point(at_end));
    }

    [[gnu::cold]] void merge_or_share(any_node parent, unsigned j, unsigned height,
                                      unsigned keep) const noexcept {
        Meter::count(work::merges);
        const any_node right = layout.node(parent.children()[j + 1], height);
        recut(parent, j, height, keep);
        if (right.degree() == 0) {
            parent.close_after(j);
            layout.destroy(pool, right.data(), height);
        }
    }

    [[gnu::cold]] void recut(any_node parent, unsigned j, unsigned height,
                             unsigned keep) const noexcept {
        const any_node left = layout.node(parent.children()[j], height);
        const any_node right = layout.node(parent.children()[j + 1], height);
        left.recut(right, keep);
        adopt_children(left, height);
        adopt_children(right, height);
        parent.set_boundary(j, left.total());
    }

    static void adopt_children(any_node node, unsigned height) noexcept {
        for (unsigned j = 0; height <= 2 && j < node.degree(); ++j) {
            block::adopt(node.children(), node.children()[j]);
        }
    }
};

}  // namespace dynseq::detail
