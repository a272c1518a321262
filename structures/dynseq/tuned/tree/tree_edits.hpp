// What a digit_tree does to many digits at once. Each step works on one leaf.
#pragma once

#include <dynseq/tuned/leaves/plane_merge.hpp>
#include <dynseq/tuned/tree/digit_tree.hpp>

namespace dynseq::detail {

/// Arguments must be valid.
template <class Tuning, unsigned Width>
class tree_edits {
    using tree = digit_tree<Tuning, Width>;
    using balance = leaf_balance<tree_shape<Tuning, Width>>;

public:
    using shape = tree_shape<Tuning, Width>;
    using leaf = typename shape::leaf;
    using length_type = typename shape::length_type;

    /// Each digit's occurrences in [0, i), in one descent.
    [[gnu::noinline]] static digit_counts ranks(const sequence_root& root, size_type i) noexcept {
        digit_counts counts{};
        if (i == 0) {
            return counts;
        }
        if (root.height == 0) {
            leaf{}.tally(flat::view(root), 0, static_cast<length_type>(i), counts.data());
            return counts;
        }
        tree_path steps;
        const place at = shape::locate(root, i - 1, steps);
        const auto view = at.view();
        const bool from_back = !leaf::counts_from_front && at.offset > view.length / 2;
        digit_counts within{};
        leaf{}.tally(view, from_back ? at.offset + 1 : 0, from_back ? view.length : at.offset + 1,
                     within.data());
        shape::each_node(root, steps, {at.node, at.child + (from_back ? 1 : 0), 0},
                         [&](auto& node, unsigned j) { add_column(counts, node, j); });
        for (unsigned c = 0; c < shape::digits; ++c) {
            counts[c] += from_back ? 0 - within[c] : within[c];
        }
        return counts;
    }

    /// Each digit's occurrences in [i, j), from the leaves that hold them. Needs i < j.
    static digit_counts tally(const sequence_root& root, size_type i, size_type j) noexcept {
        digit_counts counts{};
        tree::for_each_part(root, i, j - i, [&](auto view, length_type from, length_type count) {
            leaf{}.tally(view, from, from + count, counts.data());
        });
        return counts;
    }

    /// Appends the low Width bits of each symbol to a tree that is being built. If it
    /// throws, the tree is good only for clear().
    static void append(block_pool& pool, sequence_root& root,
                       std::span<const symbol_type> symbols) {
        while (!symbols.empty()) {
            const size_type taken = root.height == 0 ? append_to_flat(pool, root, symbols)
                                                     : append_to_last(pool, root, symbols);
            symbols = symbols.subspan(taken);
            if (taken > 0) {
                continue;
            }
            if (leaf::is_full(root.height == 0 ? flat::view(root)
                                               : shape::locate(root, root.size - 1).view())) {
                balance::split_full(pool, root, root.size - 1, true);
            } else {
                held_block fresh(pool);
                fresh.hold(leaf::create(pool, nullptr, block::role::passing));
                add_leaf(pool, root, fresh, 0);
            }
        }
    }

    /// Makes a block the last leaf of a tree that is being built.
    [[gnu::cold]] static void add_leaf(block_pool& pool, sequence_root& root, held_block& fresh,
                                       length_type length) {
        if (root.top == nullptr) {
            fresh.swap(&root.top, 0);
            root.size = length;
            return;
        }
        balance::split_path(pool, root, root.size - 1, true, [&fresh](place at) {
            balance::edit(*at.node).open_after(at.child);
            fresh.swap(at.node->children.data(), at.child + 1);
        });
        tree_path steps;
        const place last = last_leaf(root, steps);
        tree::count(root, steps, last, shape::summarize({last.slot().block, length}, 0, length));
    }

    /// Says that the appending is over.
    [[gnu::noinline]] static void settle(block_pool& pool, sequence_root& root) {
        if (root.height == 0) {
            flat{}.settle(pool, root);
            return;
        }
        const place at = shape::locate(root, root.size - 1);
        leaf{}.settle(pool, at.slot(), at.view().length);
    }

    /// Inserts symbols or a run. If it throws, the digits are as they were.
    static void insert(block_pool& pool, sequence_root& root, size_type i,
                       const digit_piece& piece) {
        size_type done = 0;
        try {
            while (done < piece.count) {
                done += insert_some(pool, root, i + done, piece.part(done, piece.count - done));
            }
        } catch (...) {
            erase_range(pool, root, i, done);
            throw;
        }
    }

    /// Makes those of the inserts that go to the leaf of the first, if they are enough to pay for
    /// a pass over it, and returns how many. If it throws, it has made none.
    static std::size_t merge_into_leaf(block_pool& pool, sequence_root& root,
                                       sorted_inserts added) {
        constexpr unsigned most = leaf::most_digits;
        constexpr std::size_t least = std::clamp(most / 64, 2U, 12U);
        if (root.height == 0 || added.size() < least ||
            added.positions[least - 1] - added.positions[0] > most / 2) {
            return 0;
        }
        tree_path steps;
        const place at = tree::find_room(pool, root, added.positions[0], steps);
        if (at.node == nullptr) {
            return merge_into_leaf(pool, root, added);
        }
        const unsigned length = at.view().length;
        const size_type start = added.positions[0] - at.offset;
        column more{};
        size_type& taken = more[shape::size_row];
        const size_type room = std::min<size_type>(added.size(), most - length);
        for (; taken < room && added.positions[taken] - start <= length + taken; ++taken) {
            ++more[added.symbols[taken]];
        }
        digit_counts before{};
        shape::each_node(root, steps, at,
                         [&](auto& node, unsigned j) { add_column(before, node, j); });
        leaf::merge(pool, at.slot(), length, added.part(0, taken), start, before);
        tree::count(root, steps, at, more);
        return taken;
    }

    [[gnu::noinline]] static void erase_range(block_pool& pool, sequence_root& root, size_type i,
                                              size_type length) noexcept {
        if (length == root.size) {
            tree::clear(pool, root);
            return;
        }
        while (length > 0 && root.height > 0) {
            tree_path steps;
            const place at = shape::locate(root, i, steps);
            const auto view = at.view();
            const auto taken =
                static_cast<length_type>(std::min<size_type>(length, view.length - at.offset));
            column gone = shape::summarize(view, at.offset, at.offset + taken);
            if (taken < view.length) {  // or else rebalance() drops it whole
                leaf{}.erase_range(pool, at.slot(), view.length, at.offset, taken);
            }
            std::ranges::transform(gone, gone.begin(), [](size_type each) { return 0 - each; });
            tree::count(root, steps, at, gone);
            balance::rebalance(pool, root, steps, at);
            length -= taken;
        }
        flat{}.erase_range(pool, root, i, length);
    }

    /// Calls visit(view) on each leaf in order.
    template <class Visit>
    static void for_each_leaf(const sequence_root& root, Visit visit) {
        tree::for_each_part(root, 0, root.size, [&](auto view, auto, auto) { visit(view); });
    }

private:
    using flat = flat_sequence<leaf>;
    using place = typename shape::place;

    static void add_column(digit_counts& counts, const auto& node, unsigned j) noexcept {
        for (unsigned c = 0; c < shape::digits; ++c) {
            counts[c] += node.rows[c][j];
        }
    }

    /// The place of the last leaf, even if that is empty. Needs height >= 1.
    static place last_leaf(const sequence_root& root, tree_path& steps) noexcept {
        void* next = root.top;
        for (unsigned height = root.height; height > 1; --height) {
            const any_node node = shape::layout.node(next, height);
            steps[height] = {next, node.degree() - 1};
            next = node.children()[node.degree() - 1];
        }
        auto* const lowest = static_cast<typename shape::bottom*>(next);
        return {lowest, lowest->head.degree - 1, 0};
    }

    static size_type append_to_flat(block_pool& pool, sequence_root& root,
                                    std::span<const symbol_type> symbols) {
        flat{}.open(pool, root);
        const size_type taken =
            leaf::append(pool, {root.top, &root.top}, flat::view(root).length, symbols);
        root.size += taken;
        return taken;
    }

    static size_type append_to_last(block_pool& pool, sequence_root& root,
                                    std::span<const symbol_type> symbols) {
        tree_path steps;
        const place at = last_leaf(root, steps);
        const length_type length = at.view().length;
        const auto longer =
            static_cast<length_type>(length + leaf::append(pool, at.slot(), length, symbols));
        tree::count(root, steps, at, shape::summarize({at.slot().block, longer}, length, longer));
        return longer - length;
    }

    /// Returns how many digits of the piece it has inserted, which is 0 if it only made room.
    [[gnu::noinline]] static size_type insert_some(block_pool& pool, sequence_root& root,
                                                   size_type i, const digit_piece& piece) {
        tree_path steps;
        const bool is_flat = tree::is_flat_with_room(root);
        const place at = is_flat ? place{nullptr, 0, static_cast<length_type>(i)}
                                 : tree::find_room(pool, root, i, steps);
        if (!is_flat && at.node == nullptr) {
            return 0;
        }
        const auto view = tree::view_at(root, at);
        const leaf_slot slot = tree::slot_at(root, at);
        size_type taken =
            root.size == 0 ? 0 : leaf::insert_in_place(pool, slot, view.length, at.offset, piece);
        if (taken == 0) {
            taken = std::min(piece.count, leaf::room_for(view, piece));
            if (taken == 0) {
                balance::split_full(pool, root, std::min(i, root.size - 1), i == root.size);
                return 0;
            }
            held_block fresh(pool);
            leaf{}.join(fresh, std::array{piece_of(view, 0, at.offset), piece.part(0, taken),
                                          piece_of(view, at.offset, view.length)});
            fresh.swap(slot);
        }
        if (piece.symbols == nullptr) {
            tree::count_run(root, steps, at, piece.digit, taken);
        } else if (taken <= 256) {  // so few are faster to count here than in the leaf
            column more{};
            for (const symbol_type c : std::span(piece.symbols + piece.from, taken)) {
                ++more[c % shape::digits];
            }
            more[shape::size_row] = taken;
            tree::count(root, steps, at, more);
        } else {
            const auto length = static_cast<length_type>(taken);
            tree::count(root, steps, at,
                        shape::summarize({slot.block, view.length + length}, at.offset,
                                         at.offset + length));
        }
        return taken;
    }
};

}  // namespace dynseq::detail
