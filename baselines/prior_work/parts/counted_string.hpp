// A string over a small alphabet, as leaves under one counted tree whose nodes store the length and
// each symbol's count below them. Five of the prior works have this form, each with its own tree
// and leaves. All but one of them hold bits.
#pragma once

#include <dynseq/paper/string/level_stack.hpp>
#include <dynseq/paper/string/paper_string.hpp>
#include <dynseq/paper/tree/even_leaves.hpp>

#include "baselines/prior_work/parts/bit_leaves.hpp"

namespace dynseq::prior {

/// A wavelet_level. Arguments must be valid.
template <detail::counted_tree Tree, class Leaf, class Store, bool IsBinary>
    requires detail::leaf_coding<Leaf, Store>
class counted_string {
    using cursor = typename Tree::cursor;

    static constexpr unsigned length_row = 0;

    /// Whether the zeros have a row. Over bits, a binary tree can get them by subtraction on its
    /// way down, whereas Lemma 1 can search only a row that is stored.
    static constexpr bool stores_zeros = !IsBinary || !requires { &Tree::find_in_difference; };

    static constexpr bool has_batches =
        requires(detail::store_limits limits, Leaf leaf) { leaf.widen(limits); };

    /// Symbol 0 comes last, as it may be left out.
    static constexpr unsigned row_of(symbol_type c, unsigned width) noexcept {
        return c > 0 ? c : 1U << (IsBinary ? 1 : width);
    }

    /// A leaf as even_leaves needs it.
    struct weighed_leaf : Leaf {
        using Leaf::Leaf;

        [[nodiscard]] static size_type load(const Store& store, detail::superblock_id id) noexcept {
            return store.bits(id);
        }

        void weigh(const Store& store, detail::superblock_id id,
                   detail::weight_span weights) const noexcept {
            const bool is_empty = store.bits(id) == 0;
            weights[length_row] = is_empty ? 0 : this->length(store, id);
            size_type zeros = weights[length_row];
            for (symbol_type c = 1; c < weights.size() - (stores_zeros ? 1 : 0); ++c) {
                zeros -= weights[c] = is_empty ? 0 : this->rank(store, id, weights[length_row], c);
            }
            if constexpr (stores_zeros) {
                weights.back() = zeros;
            }
        }
    };

public:
    using meter = typename Tree::meter;
    using store_type = Store;

    struct plan_type {
        /// `bits` bounds the length; for a deamortized tree, all that are ever inserted.
        plan_type(unsigned digit_bits, size_type bits, const detail::paper_sizes& sizes)
            : width(digit_bits),
              leaf(width, bits, sizes),
              bounds(leaf.bounds(sizes.leaf_capacity)) {
            size_type leaves = bits / bounds.least_length + 2;
            // A deamortized leaf must take one insert for each level of its r-pointer's climb.
            if constexpr (Tree::is_deamortized) {
                bounds = leaf.bounds(
                    std::max(bounds.limit, 2 * detail::height_limit(leaves, sizes.degree)));
                leaves = bits / (bounds.limit / 2) + 2 + sizes.spare_leaves();
                climb = std::max(bounds.limit / 4, detail::height_limit(leaves, sizes.degree));
            }
            stagger = sizes.is_literal ? 1 : bounds.limit / 4;
            if constexpr (has_batches) {
                batch = sizes.batch_within(bounds.least_length,
                                           detail::height_limit(leaves, sizes.degree));
            }
            store = {leaves, bounds.most_bits + batch - 1, bounds.most_length + batch - 1, climb};
            if constexpr (has_batches) {
                leaf.widen(store);
            }
            tree = {(1U << width) + (stores_zeros ? 1 : 0),
                    sizes.degree,
                    leaves,
                    0,
                    {store.length, store.length},
                    {bits, bits},
                    {batch, batch},
                    sizes.is_literal,
                    sizes.surplus_bits};
        }

        std::size_t settle(const detail::store_limits& text,
                           const detail::store_limits& /*side*/) noexcept {
            tree.leaf_ids = text.superblocks;
            return Tree::area_words(tree);
        }

        bool fill_entry() { return leaf.fill_entry(); }
        [[nodiscard]] size_type missing_entries() const noexcept { return leaf.missing_entries(); }
        [[nodiscard]] size_type table_bytes() const noexcept { return leaf.table_bytes(); }

        unsigned width;
        weighed_leaf leaf;
        leaf_bounds bounds;
        unsigned climb = 0;
        unsigned batch = 1;
        unsigned
            stagger;  // a build leaves less room than this, so that not all leaves split at once
        detail::store_limits store;
        detail::store_limits side_store;  // stays empty
        detail::tree_limits tree{};
    };

    static unsigned digit_bits(const detail::paper_sizes& sizes) noexcept {
        return IsBinary ? 1 : sizes.digit_bits;
    }

    counted_string(const plan_type& plan, detail::fixed_area& area, Store& store, Store& /*side*/)
        : plan_(plan), store_(store), tree_(plan.tree, area) {}

    void assign(std::span<const std::uint8_t> bits) {
        detail::superblock_id last = 0;
        size_type count = 0;
        for (; count == 0 || !bits.empty(); ++count) {
            last = store_.create();
            const size_type room =
                std::max<size_type>(plan_.climb, detail::spread_evenly(last, plan_.stagger));
            bits = bits.subspan(plan_.leaf.fill(store_, last, bits, plan_.bounds.limit - room, 1));
        }
        tree_.start_build(last + 1 - count, count);
        while (tree_.build_step(
            [this](size_type id, detail::weight_span out) { plan_.leaf.weigh(store_, id, out); })) {
        }
        cursor at = find(size());
        leaves().after_erase(at);  // the last leaf may be short
    }

    [[nodiscard]] size_type size() const noexcept { return tree_.total(length_row); }

    /// `before` counts c in earlier leaves, or over bits the ones.
    [[nodiscard]] cursor find(size_type i, symbol_type c = 1) const noexcept {
        return tree_.find(length_row, i, IsBinary ? 1 : row(c));
    }

    [[nodiscard, gnu::flatten]] symbol_type access(size_type i) const noexcept {
        const cursor at = tree_.find(length_row, i, length_row);
        return plan_.leaf.access(store_, at.leaf, at.offset);
    }

    [[nodiscard, gnu::flatten]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (i == 0) {
            return 0;
        }
        const cursor at = find(i, c);
        return before(at, i, c) + plan_.leaf.rank(store_, at.leaf, at.offset, c);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        const cursor at = find(i);
        const auto [rank, c] = plan_.leaf.inverse_select(store_, at.leaf, at.offset);
        return {before_any(at, i, c) + rank, c};
    }

    /// k counts from 0.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const cursor at = c > 0 ? tree_.find(c, k, length_row) : find_zero(k);
        return at.before + plan_.leaf.select(store_, at.leaf, at.offset, c);
    }

    size_type insert(size_type i, symbol_type c) {
        cursor at = find(i, c);
        const size_type rank = before(at, i, c) + plan_.leaf.insert(store_, at.leaf, at.offset, c);
        count(at, c, 1);
        leaves().after_insert(at);
        return rank;
    }

    ranked_symbol erase(size_type i) {
        cursor at = find(i);
        const auto [within, c] = plan_.leaf.erase(store_, at.leaf, at.offset);
        const size_type rank = before_any(at, i, c) + within;
        count(at, c, -1);
        leaves().after_erase(at);
        return {rank, c};
    }

    /// Needs at most a batch.
    void insert_batch(size_type i, const detail::digit_batch& added) {
        if constexpr (has_batches) {
            cursor at = find(i);
            plan_.leaf.insert_batch(store_, at.leaf, at.offset, added);
            count(at, added, 1);
            leaves().after_insert(at, added.size);
        } else {
            insert(i, added[0]);
        }
    }

    /// Stops at the end of a leaf. Needs `most` to be at most a batch.
    detail::digit_batch erase_batch(size_type i, unsigned most) {
        if constexpr (has_batches) {
            cursor at = find(i);
            most = static_cast<unsigned>(
                std::min<size_type>(most, store_.length(at.leaf) - at.offset));
            const detail::digit_batch erased =
                plan_.leaf.erase_batch(store_, at.leaf, at.offset, most);
            count(at, erased, -1);
            leaves().after_erase(at);
            return erased;
        } else {
            return detail::digit_batch::of(erase(i).symbol);
        }
    }

    [[nodiscard]] bool is_worn() const noexcept
        requires Tree::is_deamortized
    {
        return store_.count() > plan_.store.superblocks / detail::worn_fraction;
    }

    bool release_step() noexcept { return tree_.release_step(); }

    /// Adds this level's space. The caller has counted the whole fixed area as `reserve`, so the
    /// nodes in use are subtracted from that.
    void add_to(space_components& parts) const noexcept {
        parts.tree += tree_.allocated_bytes() + tree_.bytes_in_area();
        parts.reserve -= tree_.bytes_in_area();
    }

    void check(typename Store::census& seen, typename Store::census& /*side*/) const {
        tree_.check([&](size_type id, detail::weight_span weights) {
            store_.check(id, seen);
            plan_.leaf.check(store_, id);
            plan_.leaf.weigh(store_, id, weights);
            detail::require(store_.bits(id) <= plan_.bounds.limit, "a leaf is within its limit");
            detail::require(Tree::is_deamortized || weights[length_row] == size() ||
                                (store_.bits(id) >= plan_.bounds.least_load &&
                                 weights[length_row] >= plan_.bounds.least_length),
                            "a leaf has a fixed share of its limit");
        });
    }

private:
    [[nodiscard]] unsigned row(symbol_type c) const noexcept { return row_of(c, plan_.width); }

    /// The occurrences of c before the leaf that find(i, c) has given.
    static size_type before(const detail::found_leaf& at, size_type i, symbol_type c) noexcept {
        return !IsBinary || c == 1 ? at.before : i - at.offset - at.before;
    }

    /// The occurrences of c before a leaf that was found without knowing c.
    [[nodiscard]] size_type before_any(const cursor& at, size_type i,
                                       symbol_type c) const noexcept {
        if constexpr (IsBinary) {
            return before(at, i, c);
        } else {
            return tree_.weight_before(at, row(c));
        }
    }

    [[nodiscard]] cursor find_zero(size_type k) const noexcept {
        if constexpr (stores_zeros) {
            return tree_.find(row(0), k, length_row);
        } else {
            return tree_.find_in_difference(length_row, 1, k);
        }
    }

    void count(const cursor& at, symbol_type c, std::int64_t delta) noexcept {
        tree_.add(at, length_row, delta);
        if (c > 0 || stores_zeros) {
            tree_.add(at, row(c), delta);
        }
    }

    void count(const cursor& at, const detail::digit_batch& symbols, std::int64_t sign) noexcept {
        for (symbol_type c = 0; c < 1U << plan_.width; ++c) {
            if (symbols.count(c) > 0) {
                count(at, c, sign * symbols.count(c));
            }
        }
    }

    [[nodiscard]] detail::even_leaves<Tree, Store, weighed_leaf> leaves() noexcept {
        return {tree_, store_, plan_.leaf, plan_.tree.rows, plan_.bounds.limit, plan_.climb};
    }

    const plan_type& plan_;
    Store& store_;
    Tree tree_;
};

template <class Tree, class Leaf, class Store = detail::superblock_store<typename Tree::meter>>
using tree_bit_vector = counted_string<Tree, Leaf, Store, true>;

/// Adds such bit vectors to a design, as the levels of a binary wavelet tree.
template <class Design, class Leaf,
          class Store = detail::superblock_store<typename Design::tree::meter>>
struct bit_vector_design : Design {
    using levels = detail::level_stack<tree_bit_vector<typename Design::tree, Leaf, Store>>;
};

}  // namespace dynseq::prior
