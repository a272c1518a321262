// Makes a subject of any wavelet tree of sdsl-lite.
#pragma once

#include <algorithm>
#include <bit>
#include <sdsl/wavelet_trees.hpp>

#include "baselines/adapters/sdsl_choices.hpp"
#include "baselines/adapters/sdsl_ranges.hpp"

namespace dynseq::bench {

using small_rank = sdsl::rank_support_v5<>;

/// Tree is the Library's class, or derives from it.
template <class Library, class Tree = Library>
class static_tree {
public:
    /// construct_im goes through a file in memory, and reads it back at the tree's own width. The
    /// vector must have that width: 8 for a byte tree, else one that is chosen at run time.
    explicit static_tree(const source& from) {
        const auto width = static_cast<std::uint8_t>(std::bit_width((from.sigma - 1) | 1));
        sdsl::int_vector<Tree::alphabet_category::WIDTH> symbols(from.packed_symbols.size(), 0,
                                                                 width);
        from.packed_symbols.visit(
            [&](auto given) { std::copy(given.begin(), given.end(), symbols.begin()); });
        sdsl::construct_im(library_tree(), symbols);
    }

    [[nodiscard]] size_type size() const { return tree_.size(); }
    [[nodiscard]] size_type size_in_bytes() const { return sdsl::size_in_bytes<Library>(tree_); }
    [[nodiscard]] symbol_type access(size_type i) const {
        return static_cast<symbol_type>(tree_[i]);
    }
    [[nodiscard]] size_type rank(size_type i, symbol_type c) const {
        return tree_.rank(i, tree_symbol(c));
    }

    [[nodiscard]] size_type select(size_type k, symbol_type c) const {
        return tree_.select(k, tree_symbol(c));
    }

    [[nodiscard]] size_type range_count(size_type i, size_type j, size_type low,
                                        size_type high) const
        requires has_ranges<Tree>
    {
        return tree_.count_below(i, j, high) - tree_.count_below(i, j, low);
    }

    [[nodiscard]] size_type quantile(size_type i, size_type j, size_type k) const
        requires has_ranges<Tree>
    {
        return tree_.kth(i, j, k - 1);
    }

    [[nodiscard]] std::optional<size_type> next_value(size_type i, size_type j, size_type c) const
        requires has_ranges<Tree>
    {
        const size_type smaller = tree_.count_below(i, j, c);
        return smaller == j - i ? std::nullopt : std::optional(tree_.kth(i, j, smaller));
    }

    void for_each_symbol(size_type i, size_type j, const auto& visit) const
        requires has_ranges<Tree>
    {
        tree_.each(i, j, visit);
    }

private:
    static auto tree_symbol(symbol_type c) { return static_cast<typename Tree::value_type>(c); }

    Library& library_tree() { return tree_; }

    Tree tree_;
};

template <class Library, class Tree = Library>
std::unique_ptr<subject> build_static(const source& from) {
    return make_string<static_tree<Library, Tree>>(from);
}

template <class Bits, class Rank = typename Bits::rank_1_type>
std::unique_ptr<subject> build_static_huffman(const source& from) {
    return from.sigma <= 256 ? build_static<sdsl::wt_huff<Bits, Rank>>(from)
                             : build_static<sdsl::wt_huff_int<Bits, Rank>>(from);
}

/// The largest alphabet for the trees that keep tables indexed by symbol, which most do.
inline constexpr size_type tabled_sigma = 1 << 24;

}  // namespace dynseq::bench
