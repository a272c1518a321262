// The sizes and the tables of all levels whose symbols have one width.
#pragma once

#include <dynseq/paper/sums/sums_tree.hpp>

namespace dynseq::detail {

/// A superblock is full at 2L coded bits. It holds from `least` to `most` symbols by then, however
/// badly or well they compress: the first bounds the leaves, and the second the counts in E.
template <class Tree, class Leaf>
struct level_plan {
    /// `symbols` bounds the length; for a deamortized tree, all that are ever inserted.
    [[gnu::cold]] level_plan(unsigned symbol_bits, size_type symbols, const paper_sizes& sizes)
        : width(symbol_bits),
          capacity(sizes.leaf_capacity),
          leaf(width, sizes),
          least(least_length(symbols, sizes)),
          most(std::max(least, std::min(leaf.most_symbols(capacity), most_length(sizes)))),
          batch(sizes.batch_within(least, height_limit(symbols, sizes.degree))),
          is_literal(sizes.is_literal),
          stagger(is_literal ? 1 : std::min(sizes.block_bits, capacity / 4) / width + 1),
          store{most_leaves(symbols, least + 2 - 2 * batch) + sizes.spare_leaves(),
                leaf.most_bits(most + batch), size_type{most} + batch,
                Tree::is_deamortized ? least : 0},
          tree{.rows = 2,
               .degree = sizes.degree,
               .leaves = store.superblocks,
               .leaf_weight = {store.length, 1},
               .total_weight = {symbols, store.superblocks},
               .delta = {batch, 1},
               .is_literal = sizes.is_literal,
               .surplus_bits = sizes.surplus_bits,
               .counts_leaves = true},
          counts({1U << width, bits_for(store.length + 1), batch, store.superblocks, store.length,
                  symbols, false},
                 sizes, Tree::is_deamortized),
          side_store(counts.store),
          counts_leaf(counts.format, sizes.lookup_bits) {
        leaf.widen(store);
    }

    /// Needs an uncoded leaf, whose layout does not depend on its tables.
    void renew_tables(const paper_sizes& sizes) {
        leaf = Leaf(width, sizes);
        counts_leaf = {counts.format, sizes.lookup_bits};
    }

    /// Widens the trees' pointers to the stores that all levels share. Returns the words that one
    /// level takes of the fixed area.
    std::size_t settle(const store_limits& text, const store_limits& side) noexcept {
        tree.leaf_ids = text.superblocks;
        counts.tree.leaf_ids = side.superblocks;
        return Tree::area_words(tree) + Tree::area_words(counts.tree);
    }

    bool fill_entry() { return leaf.fill_entry() || counts_leaf.fill_entry(); }

    [[nodiscard]] size_type missing_entries() const noexcept {
        return leaf.missing_entries() + counts_leaf.missing_entries();
    }

    [[nodiscard]] size_type table_bytes() const noexcept {
        return leaf.table_bytes() + counts_leaf.table_bytes();
    }

    unsigned width;
    unsigned capacity;  // 2L
    Leaf leaf;
    unsigned least;  // m
    unsigned most;
    unsigned batch;  // the most symbols that move as one; at most an eighth of m
    bool is_literal;
    /// A superblock that is filled from its end leaves room for fewer symbols than this.
    unsigned stagger;
    store_limits store;
    tree_limits tree;
    sums_plan counts;
    store_limits side_store;  // of E
    sums_leaf<typename Tree::meter> counts_leaf;

private:
    static size_type most_leaves(size_type symbols, unsigned length) noexcept {
        return 2 * (symbols / (Tree::is_deamortized ? length - 1 : (length + 1) / 2)) + 3;
    }

    /// The practical factor lets sparse bits fill a superblock, while its counts still fit 16 bits.
    [[nodiscard]] unsigned most_length(const paper_sizes& sizes) const noexcept {
        constexpr unsigned in_16_bits = 65535 - word_bits;
        return std::max(4 * capacity,
                        sizes.is_literal ? 0 : std::min(8 * capacity, in_16_bits * width)) /
               width;
    }

    /// A deamortized leaf must take one insert per level of its r-pointer's climb.
    [[nodiscard]] unsigned least_length(size_type symbols,
                                        const paper_sizes& sizes) const noexcept {
        const unsigned plain = Leaf::is_coded ? capacity / width : leaf.most_symbols(capacity);
        const unsigned formula =
            std::max(Leaf::is_coded || !sizes.is_literal ? plain - plain / 4 : plain, 4U);
        return Tree::is_deamortized
                   ? std::max(formula,
                              height_limit(most_leaves(symbols, formula), sizes.degree) + 1)
                   : formula;
    }
};

}  // namespace dynseq::detail
