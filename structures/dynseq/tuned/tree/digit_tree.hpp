// A dynamic sequence of digits, 1 to 4 bits each: a B+-tree with counts in its nodes.
#pragma once

#include <algorithm>
#include <dynseq/tuned/tree/leaf_balance.hpp>
#include <dynseq/tuned/tree/tree_walks.hpp>
#include <span>

#ifdef __SANITIZE_ADDRESS__
#define DYNSEQ_FLATTEN  // with every access instrumented, it would double the code
#else
#define DYNSEQ_FLATTEN [[gnu::flatten]]
#endif

namespace dynseq::detail {

/// The operations on a sequence_root. Arguments must be valid. A query or an update visits one leaf
/// and one node per level; a split or a merge adds one sibling per level.
///
/// Most operations are flattened, which saves up to a quarter of their time. What they seldom call
/// is marked noinline. An update takes one way to its leaf whether or not there are nodes, and
/// whether or not a rank is wanted, as each further copy of a leaf's code takes long to compile.
template <class Tuning, unsigned Width>
class digit_tree {
    using kernels = typename Tuning::kernels;
    using shape = tree_shape<Tuning, Width>;
    using leaf = typename shape::leaf;
    using flat = flat_sequence<leaf>;
    using balance = leaf_balance<shape>;
    using place = typename shape::place;
    using length_type = typename shape::length_type;
    using view_type = typename shape::view_type;

    static constexpr tree_walks walks{shape::layout};
    static constexpr unsigned size_row = shape::size_row;

public:
    DYNSEQ_FLATTEN static symbol_type access(const sequence_root& root, size_type i) noexcept {
        if (root.height == 0) {
            return flat{}.access(root, i);
        }
        const place at = shape::find(root, i);
        return leaf{}.access(at.view(), at.offset);
    }

    DYNSEQ_FLATTEN static size_type rank(const sequence_root& root, size_type i,
                                         symbol_type c) noexcept {
        if (root.height == 0) {
            return flat{}.rank(root, i, c);
        }
        if (i == root.size) {
            return shape::total(root, c);
        }
        size_type before = 0;
        const place at = shape::descend(root, size_row, i, [&](unsigned, auto& node, unsigned j) {
            before += node.rows[c][j];
        });
        return before + at.node->rows[c][at.child] +
               leaf{}.rank(at.view(), at.total(c), at.offset, c);
    }

    /// The ranks at i < j, in one descent if a leaf has both.
    static std::pair<size_type, size_type> rank_pair(const sequence_root& root, size_type i,
                                                     size_type j, symbol_type c) noexcept {
        if (root.height == 0 || j - i >= leaf::most_digits) {
            return {rank(root, i, c), rank(root, j, c)};
        }
        size_type before = 0;
        const place at = shape::descend(root, size_row, i, [&](unsigned, auto& node, unsigned k) {
            before += node.rows[c][k];
        });
        const auto rank_at = [&](size_type offset) {
            return before + at.node->rows[c][at.child] +
                   leaf{}.rank(at.view(), at.total(c), static_cast<length_type>(offset), c);
        };
        const size_type end = at.offset + (j - i);
        return {rank_at(at.offset), end < at.view().length ? rank_at(end) : rank(root, j, c)};
    }

    DYNSEQ_FLATTEN static ranked_symbol inverse_select(const sequence_root& root,
                                                       size_type i) noexcept {
        if (root.height == 0) {
            return flat{}.inverse_select(root, i);
        }
        tree_path steps;
        const place at = shape::find(root, i, steps);
        shape::prefetch(at.node->rows);  // the leaf will say which is needed
        const auto [in_leaf, c] = leaf{}.inverse_select(
            at.view(), at.offset, [at](symbol_type digit) { return at.total(digit); });
        return {shape::before(root, steps, at, c) + in_leaf, c};
    }

    /// The position of the c that has k others before it, or not_found.
    DYNSEQ_FLATTEN static size_type select(const sequence_root& root, size_type k,
                                           symbol_type c) noexcept {
        const size_type all =
            root.height == 0 ? flat{}.rank(root, root.size, c) : shape::total(root, c);
        if (k >= all) {
            return not_found;
        }
        size_type before = 0;
        view_type view = flat::view(root);
        auto total = static_cast<length_type>(all);
        if (root.height > 0) {
            const place at = shape::descend(root, c, k, [&](unsigned, auto& node, unsigned j) {
                before += node.rows[size_row][j];
            });
            before += at.node->rows[size_row][at.child];
            view = at.view();
            total = at.total(c);
            k = at.offset;
        }
        return before + leaf{}.select(view, total, static_cast<length_type>(k), c);
    }

    static void extract(const sequence_root& root, size_type i,
                        std::span<symbol_type> out) noexcept {
        for_each_part(
            root, i, out.size(), [&out](view_type view, length_type from, size_type count) {
                leaf{}.extract(view, from, std::exchange(out, out.subspan(count)).first(count));
            });
    }

    /// Calls take(digit, count) on each run. Neighbouring runs may have the same digit.
    static void for_each_run(const sequence_root& root, size_type i, size_type length,
                             run_sink take) {
        for_each_part(root, i, length, [take](view_type view, length_type from, length_type count) {
            leaf{}.for_each_run(view, from, count, take);
        });
    }

    /// Calls visit(leaf, offset, count) on each leaf's part of `length` digits from i on.
    template <class Visit>
    static void for_each_part(const sequence_root& root, size_type i, size_type length,
                              Visit visit) {
        while (length > 0) {
            view_type view = flat::view(root);
            auto offset = static_cast<length_type>(i);
            if (root.height > 0) {
                const place at = shape::locate(root, i);
                view = at.view();
                offset = at.offset;
            }
            const auto count =
                static_cast<length_type>(std::min<size_type>(length, view.length - offset));
            visit(view, offset, count);
            i += count;
            length -= count;
        }
    }

    /// If `ranked`, returns rank(i, c), found in the same descent. If it throws, the digits are as
    /// they were.
    DYNSEQ_FLATTEN [[gnu::noinline]] static size_type insert(block_pool& pool, sequence_root& root,
                                                             size_type i, symbol_type c,
                                                             bool ranked) {
        tree_path steps;
        place at{};
        while (!is_flat_with_room(root) && (at = find_room(pool, root, i, steps)).node == nullptr) {
        }
        size_type before = 0;
        auto total = static_cast<length_type>(ranked ? no_total : no_rank);
        if (at.node == nullptr) {
            flat{}.open(pool, root);
            at.offset = static_cast<length_type>(i);
        } else {
            fetch_for_update(pool, at);
            if (ranked) {
                total = at.total(c);
                before = shape::before(root, steps, at, c);
            }
        }
        const length_type length = view_at(root, at).length;
        // The counts come first, so that they run while the end of the leaf's loop is mispredicted.
        count_digit(root, steps, at, c);
        try {
            before += leaf{}.insert(pool, slot_at(root, at), length, at.offset, c, total);
        } catch (...) {
            uncount(root, steps, at, c);
            throw;
        }
        return before;
    }

    /// Returns the digit, and if `ranked` its rank.
    DYNSEQ_FLATTEN [[gnu::noinline]] static ranked_symbol erase(block_pool& pool,
                                                                sequence_root& root, size_type i,
                                                                bool ranked) noexcept {
        tree_path steps;
        place at{nullptr, 0, static_cast<length_type>(i)};
        length_type length = flat::view(root).length;
        if (root.height > 0) {
            at = shape::find(root, i, steps);
            length = at.view().length;
            if constexpr (Width > 2) {
                shape::prefetch(at.node->rows);
            }
            fetch_for_update(pool, at);
            subtract_along(root, steps, at, size_row);  // first, as in insert()
        }
        const auto [in_leaf, c] =
            leaf{}.erase(pool, slot_at(root, at), length, at.offset, [=](symbol_type digit) {
                return !ranked              ? static_cast<length_type>(no_rank)
                       : at.node == nullptr ? static_cast<length_type>(no_total)
                                            : at.total(digit);
            });
        size_type before = in_leaf;
        if (--root.size == 0) [[unlikely]] {
            clear(pool, root);  // it has nodes only if merges were put off for lack of memory
        } else if (at.node != nullptr) {
            before += ranked ? shape::before(root, steps, at, c) : 0;
            subtract_along(root, steps, at, c);
            age_hints(root, steps, at);
            if (leaf::needs_mending({at.slot().block, length - 1}) | (length == 1)) [[unlikely]] {
                balance::rebalance(pool, root, steps, at);
            }
        }
        return {before, c};
    }

    /// Takes back the last insert, of c at i. Its leaf was long enough before, and needs no
    /// mending.
    [[gnu::cold, gnu::noinline]] static void take_back(block_pool& pool, sequence_root& root,
                                                       size_type i, symbol_type c) noexcept {
        if (root.height == 0) {
            flat{}.erase_range(pool, root, i, 1);
        } else {
            tree_path steps;
            const place at = shape::locate(root, i, steps);
            leaf{}.erase_range(pool, at.slot(), at.view().length, at.offset, 1);
            uncount(root, steps, at, c);
        }
    }

    /// Adds to the counts on the way to a leaf, modulo 2^64.
    [[gnu::noinline]] static void count(sequence_root& root, const tree_path& steps, place at,
                                        const column& added) noexcept {
        for (unsigned height = root.height; height > 0; --height) {
            const tree_step step = height == 1 ? tree_step{at.node, at.child} : steps[height];
            const any_node node = shape::layout.node(step.node, height);
            node.grow_child(step.child, added);
            node.age_hints(std::min(added[size_row], 0 - added[size_row]));
        }
        root.size += added[size_row];
    }

    /// Adds so many of one digit to the counts on the way to a leaf, modulo 2^64.
    static void count_run(sequence_root& root, const tree_path& steps, place at, symbol_type c,
                          size_type added) noexcept {
        column more{};
        more[c] = more[size_row] = added;
        count(root, steps, at, more);
    }

    /// If it throws, `copy` is good only for clear().
    static void clone(block_pool& pool, sequence_root& copy, const sequence_root& root) {
        if (root.height == 0) {
            flat{}.clone(pool, copy, root);
            return;
        }
        copy = {nullptr, root.size, root.height};
        walks.clone(
            pool, {copy.top, &copy.top}, root.top, root.height,
            [](block_pool& target_pool, void** slot_array, const void* data, size_type length) {
                return leaf{}.clone(target_pool, slot_array,
                                    {data, static_cast<length_type>(length)});
            });
    }

    static void clear(block_pool& pool, sequence_root& root) noexcept {
        walks.release(pool, root.top, root.height);
        root = {};
    }

    static void check(const block_pool& pool, const sequence_root& root) {
        if (root.height == 0) {
            flat{}.check(pool, root);
            return;
        }
        require(walks.check(pool, root.top, root.height, true, check_leaf)[size_row] == root.size,
                "a tree holds as many digits as its handle says");
    }

    static bool is_flat_with_room(const sequence_root& root) noexcept {
        return root.height == 0 && (root.size == 0 || !leaf::is_full(flat::view(root)));
    }

    /// The place of position i <= size, in a leaf that is not full. Its node is null if there was
    /// no such leaf, and a step has been taken to make one. Needs a tree or a full leaf.
    static place find_room(block_pool& pool, sequence_root& root, size_type i, tree_path& steps) {
        const unsigned at_end = i == root.size ? 1 : 0;
        if (root.height > 0) [[likely]] {
            place at = shape::find(root, i - at_end, steps);
            if (!leaf::is_full(at.view())) [[likely]] {
                at.offset += at_end;
                return at;
            }
        }
        make_room(pool, root, i - at_end, at_end != 0);
        return {nullptr, 0, 0};
    }

    // A place without a node is in a flat sequence.

    static view_type view_at(const sequence_root& root, place at) noexcept {
        return at.node == nullptr ? flat::view(root) : at.view();
    }

    static leaf_slot slot_at(sequence_root& root, place at) noexcept {
        return at.node == nullptr ? leaf_slot{root.top, &root.top} : at.slot();
    }

private:
    static column check_leaf(const block_pool& pool, void* const* slot_array, const void* data,
                             size_type length, bool is_last) {
        require(length >= 1 && length <= leaf::most_digits, "a leaf has a possible length");
        const view_type view{data, static_cast<length_type>(length)};
        leaf::check(pool, slot_array, view, is_last || pool.was_starved());
        return shape::summarize(view, 0, view.length);
    }

    /// Prefetches all the lines of an update at once. Otherwise those to be shifted would be asked
    /// for only when those to be counted have come.
    static void fetch_for_update(const block_pool& pool, place at) noexcept {
        if (pool.bytes() >= Tuning::cached_bytes) {
            leaf{}.prefetch(at.view(), at.offset, leaf_use::shift);
        }
    }

    static void subtract_along(const sequence_root& root, const tree_path& steps, place at,
                               unsigned row) noexcept {
        shape::each_node(root, steps, at, [row](auto& node, unsigned j) {
            kernels::template add_after<-1>(node.rows[row], j);
        });
    }

    /// A single update ages only the lowest node, which passes its age up when that has run out.
    static void age_hints(const sequence_root& root, const tree_path& steps, place at) noexcept {
        if (--at.node->head.slack < 0) [[unlikely]] {
            shape::layout.age_hints(at.node, steps, root.height);
        }
    }

    static void count_digit(sequence_root& root, const tree_path& steps, place at,
                            symbol_type c) noexcept {
        if (at.node != nullptr) {
            shape::each_node(root, steps, at, [c](auto& node, unsigned j) {
                kernels::template add_after<1>(node.rows[size_row], j);
                kernels::template add_after<1>(node.rows[c], j);
            });
            age_hints(root, steps, at);
        }
        ++root.size;
    }

    [[gnu::cold, gnu::noinline]] static void uncount(sequence_root& root, const tree_path& steps,
                                                     place at, symbol_type c) noexcept {
        count_run(root, steps, at, c, ~size_type{0});
    }

    [[gnu::cold, gnu::noinline]] static void make_room(block_pool& pool, sequence_root& root,
                                                       size_type i, bool at_end) {
        const place at = root.height == 0 ? place{} : shape::locate(root, i);
        if (!leaf::renew(pool, slot_at(root, at), view_at(root, at).length)) {
            balance::split_full(pool, root, i, at_end);
        }
    }
};

}  // namespace dynseq::detail
