// After Lee and Park, "Dynamic rank/select structures with applications to run-length encoded
// texts" (2009). A string over at most lg n symbols lies in packed blocks, and bit vectors count:
//
//     blocks   a b a | c a | b b c
//     starts   1 0 0   1 0   1 0 0        a one where a block starts
//     of a     1 0 0   1 0   1            a one for each block, and a zero for each a in it
//
// A split or a merge changes every symbol's bit vector, which the block's next lg^2 n / lg sigma
// updates pay for. A wavelet tree of arity lg n stands on top.
#pragma once

#include "baselines/prior_work/parts/counted_string.hpp"
#include "baselines/prior_work/parts/red_black_design.hpp"

namespace dynseq::prior {

/// A wavelet_level. Arguments must be valid.
template <class Meter>
class lee_park_level {
    using bit_vector = tree_bit_vector<red_black_tree<Meter>, plain_bit_leaf<Meter>>;

public:
    using meter = Meter;
    using store_type = detail::superblock_store<Meter>;

    struct plan_type {
        plan_type(unsigned symbol_bits, size_type symbols, const detail::paper_sizes& sizes)
            : width(symbol_bits),
              leaf(width, sizes),
              limit(std::max(leaf.most_symbols(sizes.leaf_capacity), 8U)),
              store{symbols / (limit / 4) + 2, leaf.most_bits(2 * size_type{limit}),
                    2 * size_type{limit}},
              directory{1,
                        2,
                        store.superblocks,
                        0,
                        {1, 1},
                        {store.superblocks, 1},
                        {1, 1},
                        sizes.is_literal,
                        sizes.surplus_bits},
              bits(1, symbols + store.superblocks, sizes),
              side_store(bits.store) {
            leaf.widen(store);
            const size_type all_bits = 2 * symbols + (store.superblocks << width);
            side_store.superblocks = all_bits / bits.bounds.least_length + (size_type{4} << width);
        }

        std::size_t settle(const detail::store_limits& text,
                           const detail::store_limits& side) noexcept {
            directory.leaf_ids = text.superblocks;
            return bits.settle(side, side);
        }

        bool fill_entry() { return leaf.fill_entry() || bits.fill_entry(); }

        [[nodiscard]] size_type missing_entries() const noexcept {
            return leaf.missing_entries() + bits.missing_entries();
        }
        [[nodiscard]] size_type table_bytes() const noexcept {
            return leaf.table_bytes() + bits.table_bytes();
        }

        unsigned width;
        detail::uncoded_leaf<Meter> leaf;
        unsigned limit;  // symbols in a block
        detail::store_limits store;
        detail::tree_limits directory;
        typename bit_vector::plan_type bits;
        detail::store_limits side_store;
    };

    /// The largest power of two up to lg n, and at most 16.
    static unsigned digit_bits(const detail::paper_sizes& sizes) noexcept {
        return sizes.has_given_arity ? sizes.digit_bits
                                     : std::min(detail::bits_for(sizes.lg_n + 1) - 1, 4U);
    }

    lee_park_level(const plan_type& plan, detail::fixed_area& area, store_type& text,
                   store_type& side)
        : plan_(plan), store_(text), directory_(plan.directory, area) {
        vectors_.reserve(symbols() + 1);
        for (symbol_type c = 0; c <= symbols(); ++c) {
            vectors_.emplace_back(plan.bits, area, side, side);
        }
    }

    void assign(std::span<const std::uint8_t> text) {
        std::vector<std::vector<std::uint8_t>> bits(symbols() + 1);
        bits.back().resize(text.size());
        const size_type count =
            std::max<size_type>(detail::divide_up<size_type>(text.size(), plan_.limit), 1);
        detail::superblock_id last = 0;
        for (size_type left = count, start = 0; left > 0; --left) {
            const auto block = text.subspan(start, (text.size() - start) / left);
            last = store_.create();
            plan_.leaf.fill(store_, last, block, 0, block.size());
            for (symbol_type c = 0; c < symbols(); ++c) {
                bits[c].push_back(1);
            }
            for (const std::uint8_t c : block) {
                bits[c].push_back(0);
            }
            if (!block.empty()) {
                bits.back()[start] = 1;
            }
            start += block.size();
        }
        for (symbol_type c = 0; c <= symbols(); ++c) {
            vectors_[c].assign(bits[c]);
        }
        directory_.start_build(last + 1 - count, count);
        while (
            directory_.build_step([](size_type /*id*/, detail::weight_span out) { out[0] = 1; })) {
        }
    }

    /// The block that holds position i. `before` is its number.
    [[nodiscard]] detail::found_leaf find(size_type i) const noexcept {
        const size_type j = starts().rank(i + 1, 1) - 1;
        return {block(j).leaf, i - starts().select(j, 1), j};
    }

    [[nodiscard]] symbol_type access(size_type i) const noexcept {
        const auto at = find(i);
        return plan_.leaf.access(store_, at.leaf, at.offset);
    }

    [[nodiscard]] size_type rank(size_type i, symbol_type c) const noexcept {
        if (i == 0) {
            return 0;
        }
        const auto at = find(i - 1);
        return before(at.before, c) + plan_.leaf.rank(store_, at.leaf, at.offset + 1, c);
    }

    [[nodiscard]] ranked_symbol inverse_select(size_type i) const noexcept {
        const auto at = find(i);
        const auto [rank, c] = plan_.leaf.inverse_select(store_, at.leaf, at.offset);
        return {before(at.before, c) + rank, c};
    }

    /// k counts from 0.
    [[nodiscard]] size_type select(size_type k, symbol_type c) const noexcept {
        const size_type j = vectors_[c].select(k, 0) - k - 1;
        return starts().select(j, 1) +
               plan_.leaf.select(store_, block(j).leaf, k - before(j, c), c);
    }

    size_type insert(size_type i, symbol_type c) {
        auto at = i == 0 ? detail::found_leaf{block(0).leaf, 0, 0} : find(i - 1);
        at.offset += i == 0 ? 0 : 1;
        const bool is_first = starts().size() == 0;
        starts().insert(is_first ? 0 : i - at.offset + 1, is_first ? 1 : 0);
        const size_type earlier = before(at.before, c);
        vectors_[c].insert(earlier + at.before + 1, 0);
        const size_type rank = earlier + plan_.leaf.insert(store_, at.leaf, at.offset, c);
        if (store_.length(at.leaf) > plan_.limit) {
            split(at.before);
        }
        return rank;
    }

    ranked_symbol erase(size_type i) {
        const auto at = find(i);
        const auto [rank, c] = plan_.leaf.erase(store_, at.leaf, at.offset);
        starts().erase(store_.length(at.leaf) == 0 ? i : i - at.offset + 1);
        const size_type earlier = before(at.before, c);
        vectors_[c].erase(earlier + at.before + 1);
        if (store_.length(at.leaf) < plan_.limit / 4 && !directory_.has_one_leaf()) {
            merge(std::max<size_type>(at.before, 1) - 1);
        }
        return {earlier + rank, c};
    }

    bool release_step() noexcept {
        return directory_.release_step() ||
               std::ranges::any_of(vectors_, &bit_vector::release_step);
    }

    void add_to(space_components& parts) const noexcept {
        space_components counting;
        for (const bit_vector& each : vectors_) {
            each.add_to(counting);
        }
        parts.tree += directory_.allocated_bytes();
        parts.counts += counting.total() + vectors_.capacity() * sizeof(bit_vector);
    }

    void check(typename store_type::census& text, typename store_type::census& side) const {
        for (const bit_vector& each : vectors_) {
            each.check(side, side);
        }
        std::vector<size_type> seen(symbols());
        size_type j = 0;
        size_type start = 0;
        directory_.check([&](size_type id, detail::weight_span weights) {
            weights[0] = 1;
            store_.check(id, text);
            const size_type length = store_.length(id);
            detail::require(
                length <= plan_.limit && (length >= plan_.limit / 4 || directory_.has_one_leaf()),
                "a block has from a quarter of its limit to all of it");
            detail::require(length == 0 || starts().select(j, 1) == start,
                            "each block's start is marked");
            for (symbol_type c = 0; c < symbols(); ++c) {
                detail::require(before(j, c) == seen[c], "each symbol's counts are in unary");
                seen[c] += plan_.leaf.rank(store_, id, length, c);
            }
            start += length;
            ++j;
        });
        detail::require(start == starts().size(), "the marks are as long as the string");
    }

private:
    [[nodiscard]] symbol_type symbols() const noexcept { return 1U << plan_.width; }
    [[nodiscard]] bit_vector& starts() noexcept { return vectors_.back(); }
    [[nodiscard]] const bit_vector& starts() const noexcept { return vectors_.back(); }
    [[nodiscard]] auto block(size_type j) const noexcept { return directory_.find(0, j, 0); }

    /// The occurrences of c before block j.
    [[nodiscard]] size_type before(size_type j, symbol_type c) const noexcept {
        return vectors_[c].select(j, 1) - j;
    }

    void set_start(size_type i, symbol_type bit) {
        starts().erase(i);
        starts().insert(i, bit);
    }

    void split(size_type j) {
        auto at = block(j);
        const size_type keep = store_.length(at.leaf) / 2;
        const detail::superblock_id right = store_.create();
        plan_.leaf.recut(store_, at.leaf, right, plan_.leaf.most_bits(keep));
        set_start(starts().select(j, 1) + keep, 1);
        for (symbol_type c = 0; c < symbols(); ++c) {
            vectors_[c].insert(before(j, c) + j + 1 + plan_.leaf.rank(store_, at.leaf, keep, c), 1);
        }
        std::array<size_type, 1> weight{1};
        directory_.add(at, 0, 1);
        directory_.split(at, at.leaf, right, weight);
    }

    /// Joins blocks j and j + 1, and splits them anew if they are nearly too long for one.
    void merge(size_type j) {
        const detail::superblock_id left = block(j).leaf;
        const auto right = block(j + 1);
        plan_.leaf.recut(store_, left, right.leaf, store_.bits(left) + store_.bits(right.leaf));
        set_start(starts().select(j + 1, 1), 0);
        for (symbol_type c = 0; c < symbols(); ++c) {
            vectors_[c].erase(vectors_[c].select(j + 1, 1));
        }
        directory_.add(right, 0, -1);
        directory_.remove(right);
        store_.destroy(right.leaf);
        if (store_.length(left) > plan_.limit - plan_.limit / 4) {
            split(j);
        }
    }

    const plan_type& plan_;
    store_type& store_;
    red_black_tree<Meter> directory_;  // from a block's number to its place in the store
    std::vector<bit_vector> vectors_;  // of each symbol, and then the starts
};

template <class Meter>
struct lee_park_design : red_black_design<Meter> {
    using levels = detail::level_stack<lee_park_level<Meter>>;
};

/// n lg sigma + O(n) + o(n) lg sigma bits, and O(lg n) time per lg lg n bits of a symbol, which is
/// amortized for updates.
template <class Meter = no_meter>
using lee_park_string = basic_paper_string<lee_park_design<Meter>>;

}  // namespace dynseq::prior
