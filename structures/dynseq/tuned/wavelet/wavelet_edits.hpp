// Inserts and erases symbols below a node: one at a time, or many with one edit in each node that
// they reach.
#pragma once

#include <dynseq/tuned/wavelet/wavelet_bulk.hpp>

namespace dynseq::detail {

/// Arguments must be valid. An insert that throws leaves the symbols as they were.
///
/// An edit of many rewrites a leaf. Where only a few of its symbols reach a node, they go on from
/// there one at a time, so it never takes much longer than a loop.
template <class Tuning>
class wavelet_edits {
    using forms = wavelet_forms<Tuning>;
    using bulk = wavelet_bulk<Tuning>;
    using leaf = typename tree_shape<Tuning, forms::digit_bits>::leaf;
    using cursor = typename forms::template cursor<wavelet_node>;

public:
    /// If `ranked`, returns the rank of c at its position. If memory runs out, the digits already
    /// placed are erased again, which cannot fail.
    [[gnu::always_inline]] static size_type insert(block_pool& pool, cursor at, symbol_type c,
                                                   bool ranked) {
        std::array<cursor, forms::max_depth> branches;
        unsigned depth = 0;
        size_type rank = 0;
        try {
            for (;; ++depth) {
                if (at.width > forms::digit_bits) {
                    const symbol_type coming = c;
                    bulk::make_room(pool, *at.node, {&coming, 1}, 1);
                    at = cursor::in(*at.node, at.i);
                }
                const symbol_type part = at.part_of(c);
                rank = forms::with_sequence(at.width, [&](auto sequence) {
                    return sequence.insert(pool, at.node->sequence, at.i, part,
                                           ranked | at.goes_on(part));
                });
                if (!at.goes_on(part)) {
                    break;
                }
                branches[depth] = at;
                at.enter(part, rank);
            }
        } catch (...) {
            take_back(pool, std::span(branches).first(depth), c);
            throw;
        }
        pool.tidy(depth + 1);
        return rank;
    }

    [[gnu::always_inline]] static symbol_type erase(block_pool& pool, cursor at) noexcept {
        wavelet_node* shrunk = nullptr;  // the highest branch that should become a bucket
        symbol_type c = 0;
        unsigned depth = 1;
        for (;; ++depth) {
            const ranked_symbol erased = forms::with_sequence(at.width, [&](auto sequence) {
                return sequence.erase(pool, at.node->sequence, at.i, at.is_branch());
            });
            if (at.is_branch() && bulk::has_shrunk(*at.node) && shrunk == nullptr) [[unlikely]] {
                shrunk = at.node;
            }
            c |= at.value_of(erased.symbol);
            if (!at.enter(erased.symbol, erased.rank)) {
                break;
            }
        }
        if (shrunk != nullptr) [[unlikely]] {
            pool.if_memory_allows([&] { bulk::reform(pool, *shrunk, {}, 0); });
        }
        pool.tidy(depth);
        return c;
    }

    static void insert_run(block_pool& pool, wavelet_node& node, size_type i, symbol_type c,
                           size_type count) {
        if (are_few(node, count, leaf::few_copies)) {
            insert_each(pool, node, i, {&c, 1}, count);
            return;
        }
        bulk::make_room(pool, node, {&c, 1}, count);
        const cursor at = cursor::in(node, i);
        const symbol_type part = at.part_of(c);
        const size_type below = at.goes_on(part) ? at.rank(part) : 0;
        insert_here(pool, node, i, run_piece(part, count), [&] {
            if (at.goes_on(part)) {
                insert_run(pool, forms::child(node, part), below, c, count);
            }
        });
    }

    /// Overwrites `symbols`.
    static void insert_range(block_pool& pool, wavelet_node& node, size_type i,
                             std::span<symbol_type> symbols) {
        const batch_room room(symbols,
                              node.bits > forms::digit_bits && !are_few(node, symbols.size()));
        insert_batch(pool, node, i, room.batch());
    }

    static void erase_range(block_pool& pool, wavelet_node& node, size_type i,
                            size_type length) noexcept {
        if (length == node.sequence.size) {
            bulk::clear(pool, node);
            return;
        }
        if (are_few(node, length, leaf::few_erases)) {
            for (; length > 0; --length) {
                erase(pool, cursor::in(node, i));
            }
            return;
        }
        if (node.shape != nullptr) {
            const digit_counts starts = forms::ranks(node, i);
            const digit_counts ends = forms::ranks(node, i + length);
            for (unsigned d = node.shape->singles; d < node.shape->digits; ++d) {
                erase_range(pool, forms::child(node, d), starts[d], ends[d] - starts[d]);
            }
        }
        erase_here(pool, node, i, length);
    }

private:
    /// Whether single updates are faster than one edit of `count` symbols. The limit is lower for a
    /// bucket, which is quick to rewrite, and for a compressed node without children, which is
    /// edited in place.
    static bool are_few(const wavelet_node& node, size_type count,
                        unsigned few = leaf::few_inserts) noexcept {
        return count <= (forms::is_bucket(node) ? std::min(leaf::few_inserts, 8U)
                         : is_compressed<Tuning> && node.shape == nullptr ? 3
                                                                          : few);
    }

    /// Inserts `count` symbols one at a time. The last of `symbols` is repeated as need be.
    [[gnu::noinline]] static void insert_each(block_pool& pool, wavelet_node& node, size_type i,
                                              std::span<const symbol_type> symbols,
                                              size_type count) {
        size_type done = 0;
        try {
            for (; done < count; ++done) {
                insert(pool, cursor::in(node, i + done),
                       symbols[std::min<size_type>(done, symbols.size() - 1)], false);
            }
        } catch (...) {
            erase_range(pool, node, i, done);
            throw;
        }
    }

    static void insert_batch(block_pool& pool, wavelet_node& node, size_type i,
                             symbol_batch added) {
        if (!are_few(node, added.symbols.size())) {
            bulk::make_room(pool, node, added.symbols, added.symbols.size());
        }
        if (are_few(node, added.symbols.size())) {
            insert_each(pool, node, i, added.symbols, added.symbols.size());
            return;
        }
        const digit_counts starts = node.shape != nullptr ? forms::ranks(node, i) : digit_counts{};
        const auto parts = added.parts_for<typename Tuning::kernels>(node);
        insert_here(pool, node, i, symbol_piece(parts), [&] {
            if (node.shape != nullptr) {
                insert_below(pool, node, starts, added);
            }
        });
    }

    static void insert_below(block_pool& pool, wavelet_node& node, const digit_counts& starts,
                             symbol_batch added) {
        const digit_starts first = added.sort();
        unsigned d = node.shape->singles;
        try {
            for (; d < node.shape->digits; ++d) {
                insert_batch(pool, forms::child(node, d), starts[d], added.with_digit(first, d));
            }
        } catch (...) {
            while (d-- > node.shape->singles) {
                erase_range(pool, forms::child(node, d), starts[d], first[d + 1] - first[d]);
            }
            throw;
        }
    }

    /// The piece is what the node itself stores. then() sees to its children, all or none.
    template <class Then>
    static void insert_here(block_pool& pool, wavelet_node& node, size_type i,
                            const digit_piece& piece, Then then) {
        size_type inserted = 0;
        try {
            forms::template with_sequence<tree_edits>(
                node.width, [&](auto edits) { edits.insert(pool, node.sequence, i, piece); });
            inserted = piece.count;
            then();
        } catch (...) {
            erase_here(pool, node, i, inserted);
            throw;
        }
    }

    /// Erases a range from the node's sequence. Its children must have lost their part already.
    [[gnu::noinline]] static void erase_here(block_pool& pool, wavelet_node& node, size_type i,
                                             size_type length) noexcept {
        forms::template with_sequence<tree_edits>(
            node.width, [&](auto edits) { edits.erase_range(pool, node.sequence, i, length); });
        if (node.sequence.size == 0) {
            bulk::clear(pool, node);
        } else if (bulk::has_shrunk(node)) {
            pool.if_memory_allows([&] { bulk::reform(pool, node, {}, 0); });
        }
    }

    [[gnu::cold, gnu::noinline]] static void take_back(block_pool& pool,
                                                       std::span<const cursor> branches,
                                                       symbol_type c) noexcept {
        for (const cursor& at : branches) {
            forms::with_tree(at.width, [&](auto tree) {
                tree.take_back(pool, at.node->sequence, at.i, at.part_of(c));
            });
        }
    }
};

}  // namespace dynseq::detail
