// Mäkinen and Navarro's dynamic bit vector: compressed superblocks under one balanced binary tree,
// whose nodes count the bits and the ones on their left.
#pragma once

#include <dynseq/basics/space.hpp>
#include <dynseq/paper/leaves/compressed_leaf.hpp>
#include <dynseq/paper/tree/even_leaves.hpp>

#include "baselines/prior_work/red_black_tree.hpp"

namespace dynseq::prior {

/// A compressed leaf that even_leaves can weigh. Row 0 has its length, and row 1 its ones.
template <class Meter>
struct bit_leaf : detail::compressed_leaf<Meter> {
    using detail::compressed_leaf<Meter>::compressed_leaf;

    void weigh(const detail::superblock_store<Meter>& store, detail::superblock_id id,
               detail::weight_span weights) const noexcept {
        weights[0] = store.length(id);
        weights[1] = this->rank(store, id, weights[0], 1);
    }
};

/// One level of binary_wavelet.hpp. Arguments must be valid.
template <class Meter>
class compressed_bit_vector {
public:
    using tree_type = red_black_tree<Meter>;
    using store_type = detail::superblock_store<Meter>;

    struct plan_type {
        /// Leaves are divided between chunks, so they must be several chunks long.
        plan_type(unsigned /*width*/, size_type bits, const detail::paper_sizes& sizes)
            : leaf(1, sizes),
              limit(std::max(2 * sizes.superblock_bits, 8 * leaf.chunk_length())),
              store{bits / (limit / 4) + 2, leaf.most_bits(2 * size_type{limit}),
                    2 * size_type{limit}},
              tree{2, 2, store.superblocks, 0, {limit + 1, limit + 1}, {bits, bits}, 1} {}

        bool fill_entry() { return leaf.fill_entry(); }
        [[nodiscard]] size_type missing_entries() const noexcept { return leaf.missing_entries(); }
        [[nodiscard]] size_type table_bytes() const noexcept { return leaf.table_bytes(); }

        static constexpr unsigned width = 1;
        bit_leaf<Meter> leaf;
        unsigned limit;
        detail::store_limits store;
        detail::tree_limits tree;
    };

    compressed_bit_vector(const plan_type& plan, detail::fixed_area& area, store_type& store)
        : plan_(plan), store_(store), tree_(plan.tree, area) {}

    void assign(std::span<const std::uint8_t> bits) {
        const size_type count = std::max<size_type>(
            detail::divide_up<size_type>(bits.size(), plan_.limit - plan_.limit / 4), 1);
        detail::superblock_id last = 0;
        for (size_type left = count; left > 0; --left) {
            last = store_.create();
            plan_.leaf.assign(store_, last, bits.first(bits.size() / left));
            bits = bits.subspan(bits.size() / left);
        }
        tree_.start_build(last + 1 - count, count);
        while (tree_.build_step(
            [this](size_type id, detail::weight_span out) { plan_.leaf.weigh(store_, id, out); })) {
        }
    }

    /// `before` is the number of ones in earlier superblocks.
    [[nodiscard]] typename tree_type::cursor find(size_type i) const noexcept {
        return tree_.find(bits_row, i, ones_row);
    }

    [[nodiscard]] symbol_type access(size_type i) const noexcept {
        const auto at = find(i);
        return plan_.leaf.access(store_, at.leaf, at.offset);
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (i == 0) {
            return 0;
        }
        const auto at = find(i);
        return before(at, i, c) + plan_.leaf.rank(store_, at.leaf, at.offset, c);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        const auto at = find(i);
        const symbol_type c = plan_.leaf.access(store_, at.leaf, at.offset);
        return {before(at, i, c) + plan_.leaf.rank(store_, at.leaf, at.offset, c), c};
    }

    /// k counts from 0.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const auto at = c == 1 ? tree_.find(ones_row, k, bits_row)
                               : tree_.find_in_difference(bits_row, ones_row, k);
        return at.before + plan_.leaf.select(store_, at.leaf, at.offset, c);
    }

    size_type insert(size_type i, symbol_type c) {
        auto at = find(i);
        const size_type rank = before(at, i, c) + plan_.leaf.insert(store_, at.leaf, at.offset, c);
        count(at, c, 1);
        leaves().after_insert(at);
        return rank;
    }

    ranked_symbol erase(size_type i) {
        const auto at = find(i);
        const auto [rank, c] = plan_.leaf.erase(store_, at.leaf, at.offset);
        count(at, c, -1);
        leaves().after_erase(at);
        return {before(at, i, c) + rank, c};
    }

    bool release_step() noexcept { return tree_.release_step(); }
    void add_to(space_components& parts) const noexcept { parts.tree += tree_.allocated_bytes(); }

    void check(typename store_type::census& seen) const {
        tree_.check([&](size_type id, detail::weight_span weights) {
            store_.check(id, seen);
            plan_.leaf.check(store_, id);
            plan_.leaf.weigh(store_, id, weights);
            detail::require(weights[0] <= plan_.limit && (weights[0] >= plan_.limit / 4 ||
                                                          weights[0] == tree_.total(bits_row)),
                            "a superblock has from a quarter of its limit to all of it");
        });
    }

private:
    static constexpr unsigned bits_row = 0;
    static constexpr unsigned ones_row = 1;

    static size_type before(const detail::found_leaf& at, size_type i, symbol_type c) noexcept {
        return c == 1 ? at.before : i - at.offset - at.before;
    }

    void count(const typename tree_type::cursor& at, symbol_type c, std::int64_t delta) noexcept {
        tree_.add(at, bits_row, delta);
        if (c == 1) {
            tree_.add(at, ones_row, delta);
        }
    }

    [[nodiscard]] detail::even_leaves<tree_type, store_type, bit_leaf<Meter>> leaves() noexcept {
        return {tree_, store_, plan_.leaf, 2, plan_.limit};
    }

    const plan_type& plan_;
    store_type& store_;
    tree_type tree_;
};

}  // namespace dynseq::prior
