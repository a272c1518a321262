// The operations that visit a whole tree: copy, release, check.
#pragma once

#include <dynseq/basics/checks.hpp>
#include <dynseq/tuned/memory/held_block.hpp>
#include <dynseq/tuned/tree/any_node.hpp>

namespace dynseq::detail {

struct tree_walks {
    const tree_layout& layout;

    /// copy_leaf(pool, slot_array, block, length) gives the copy of a leaf.
    using leaf_copier = void* (*)(block_pool&, void**, const void*, size_type);

    /// check_leaf(pool, slot_array, block, length, is_last) gives the counts of a leaf.
    using leaf_checker = column (*)(const block_pool&, void* const*, const void*, size_type, bool);

    /// Links each node in before filling it, so that release() can free a copy cut short. Needs
    /// height >= 1.
    [[gnu::cold]] void clone(block_pool& pool, leaf_slot slot, void* top, unsigned height,
                             leaf_copier copy_leaf) const {
        const any_node node = layout.node(top, height);
        const any_node copy = layout.create(pool, slot.array, height);
        slot.block = std::memcpy(copy.data(), top, node.layout().bytes);
        std::fill_n(copy.children(), node.degree(), nullptr);
        for (unsigned j = 0; j < node.degree(); ++j) {
            if (height == 1) {
                copy.children()[j] = copy_leaf(pool, copy.children(), node.children()[j],
                                               node.share(node.layout().size_row, j));
            } else {
                clone(pool, {copy.children()[j], copy.children()}, node.children()[j], height - 1,
                      copy_leaf);
            }
        }
    }

    [[gnu::cold]] void release(block_pool& pool, void* top, unsigned height) const noexcept {
        if (top == nullptr) {
            return;
        }
        if (height == 0) {
            pool.release(top);
            return;
        }
        const any_node node = layout.node(top, height);
        for (unsigned j = 0; j < node.degree(); ++j) {
            release(pool, std::exchange(node.children()[j], nullptr), height - 1);
        }
        layout.destroy(pool, top, height);
    }

    /// Returns the subtree's counts. `last` is whether it ends the sequence. Needs height >= 1.
    [[gnu::cold]] column check(const block_pool& pool, void* top, unsigned height, bool last,
                               leaf_checker check_leaf) const {
        const any_node node = layout.node(top, height);
        const node_sizes& dimensions = node.layout();
        require(node.degree() <= dimensions.occupancy.max, "a node has at most max_children");
        require(node.degree() >= (last || pool.was_starved() ? 2 : dimensions.occupancy.min),
                "a node has enough children");
        for (unsigned j = 0; j < node.degree(); ++j) {
            void* const child = node.children()[j];
            const bool ends = last && j + 1 == node.degree();
            require(height != 2 || block::is_adopted(node.children(), child),
                    "a node knows where its slot is");
            const column counts = height == 1 ? check_leaf(pool, node.children(), child,
                                                           node.share(dimensions.size_row, j), ends)
                                              : check(pool, child, height - 1, ends, check_leaf);
            for (unsigned r = 0; r <= dimensions.size_row; ++r) {
                require(node.share(r, j) == counts[r], "a row counts what each child holds");
            }
        }
        for (unsigned r = 0; r <= dimensions.size_row; ++r) {
            require(node.entry(r, 0) == 0, "a row starts at 0");
            for (unsigned j = node.degree(); j + 1 < dimensions.row_size; ++j) {
                require(node.share(r, j) == 0, "a row repeats its total");
            }
        }
        return node.total();
    }
};

}  // namespace dynseq::detail
