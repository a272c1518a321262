// A sequence short enough to be a single leaf, with no node above it.
#pragma once

#include <dynseq/basics/checked_string.hpp>
#include <dynseq/tuned/leaves/plain_leaf.hpp>
#include <span>
#include <utility>

namespace dynseq::detail {

/// The handle of a sequence. It owns what `top` points to, but only a pool can release that.
struct sequence_root {
    void* top = nullptr;  // null if empty; a leaf if height is 0; else a node
    size_type size = 0;
    unsigned height = 0;  // levels of nodes

    /// A block at the top has its slot in the handle, and must be told when that moves.
    void swap(sequence_root& other) noexcept {
        std::swap(*this, other);
        for (sequence_root* root : {this, &other}) {
            if (root->height <= 1 && root->top != nullptr) {
                block::adopt(&root->top, root->top);
            }
        }
    }
};

/// The operations of digit_tree, which documents them, on a root of height 0.
template <class Leaf>
class flat_sequence {
    using length_type = typename Leaf::length_type;

public:
    constexpr explicit flat_sequence(Leaf leaf = Leaf{}) noexcept : leaf_(leaf) {}

    static basic_leaf_view<length_type> view(const sequence_root& root) noexcept {
        return {root.top, narrow(root.size)};
    }

    [[nodiscard]] symbol_type access(const sequence_root& root, size_type i) const noexcept {
        return leaf_.access(view(root), narrow(i));
    }

    [[nodiscard]] size_type rank(const sequence_root& root, size_type i,
                                 symbol_type c) const noexcept {
        return i == 0 ? 0 : leaf_.rank(view(root), narrow(i), c);
    }

    [[nodiscard]] ranked_symbol inverse_select(const sequence_root& root,
                                               size_type i) const noexcept {
        const auto [before, c] = leaf_.inverse_select(view(root), narrow(i),
                                                      [](symbol_type) { return narrow(no_total); });
        return {before, c};
    }

    [[nodiscard]] size_type select(const sequence_root& root, size_type k,
                                   symbol_type c) const noexcept {
        const size_type total = rank(root, root.size, c);
        return k < total ? leaf_.select(view(root), narrow(total), narrow(k), c) : not_found;
    }

    void extract(const sequence_root& root, size_type i,
                 std::span<symbol_type> out) const noexcept {
        if (!out.empty()) {
            leaf_.extract(view(root), narrow(i), out);
        }
    }

    size_type insert(block_pool& pool, sequence_root& root, size_type i, symbol_type c,
                     bool ranked) const {
        open(pool, root);
        const length_type before = leaf_.insert(pool, slot(root), narrow(root.size), narrow(i), c,
                                                narrow(ranked ? no_total : no_rank));
        ++root.size;
        return before;
    }

    ranked_symbol erase(block_pool& pool, sequence_root& root, size_type i,
                        bool ranked) const noexcept {
        const auto [before, c] =
            leaf_.erase(pool, slot(root), narrow(root.size), narrow(i),
                        [ranked](symbol_type) { return narrow(ranked ? no_total : no_rank); });
        if (--root.size == 0) {
            clear(pool, root);
        }
        return {before, c};
    }

    /// Gives an empty sequence its leaf.
    void open(block_pool& pool, sequence_root& root) const {
        if (root.top == nullptr) {
            root.top = leaf_.create(pool, &root.top);
        }
    }

    void insert(block_pool& pool, sequence_root& root, size_type i,
                const digit_piece& piece) const {
        held_block fresh(pool);
        leaf_.join(fresh, std::array{piece_of(view(root), 0, narrow(i)), piece,
                                     piece_of(view(root), narrow(i), narrow(root.size))});
        fresh.swap(slot(root));
        root.size += piece.count;
    }

    void erase_range(block_pool& pool, sequence_root& root, size_type i,
                     size_type length) const noexcept {
        if (length == root.size) {
            clear(pool, root);
        } else if (length > 0) {
            leaf_.erase_range(pool, slot(root), narrow(root.size), narrow(i), narrow(length));
            root.size -= length;
        }
    }

    void append(block_pool& pool, sequence_root& root, std::span<const symbol_type> symbols) const {
        open(pool, root);
        leaf_.append(pool, slot(root), narrow(root.size), symbols);
        root.size += symbols.size();
    }

    void settle(block_pool& pool, sequence_root& root) const {
        if (root.size > 0) {
            leaf_.settle(pool, slot(root), narrow(root.size));
        }
    }

    void clone(block_pool& pool, sequence_root& copy, const sequence_root& root) const {
        if (root.top != nullptr) {
            copy.top = leaf_.clone(pool, &copy.top, view(root));
            copy.size = root.size;
        }
    }

    static void clear(block_pool& pool, sequence_root& root) noexcept {
        if (root.top != nullptr) {
            pool.release(root.top);
        }
        root = {};
    }

    void check(const block_pool& pool, const sequence_root& root) const {
        require(root.height == 0, "a flat sequence has no node");
        require((root.top == nullptr) == (root.size == 0), "only an empty sequence has no block");
        if (root.top != nullptr) {
            leaf_.check(pool, &root.top, view(root));
        }
    }

private:
    static length_type narrow(size_type value) noexcept { return static_cast<length_type>(value); }

    static leaf_slot slot(sequence_root& root) noexcept { return {root.top, &root.top}; }

    [[no_unique_address]] Leaf leaf_;
};

}  // namespace dynseq::detail
