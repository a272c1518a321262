// The range queries on sdsl-lite's wavelet trees that keep their symbols in order.
#pragma once

#include <optional>
#include <sdsl/wavelet_trees.hpp>

#include "experiments/plugin.hpp"

namespace dynseq::bench {

/// Answers range queries with sdsl-lite's lex_count, quantile_freq and interval_symbols.
template <class Tree>
class ordered_tree : public Tree {
public:
    [[nodiscard]] size_type count_below(size_type i, size_type j, size_type c) const {
        using value = typename Tree::value_type;
        return c > std::numeric_limits<value>::max()
                   ? j - i
                   : std::get<1>(this->lex_count(i, j, static_cast<value>(c)));
    }

    [[nodiscard]] size_type kth(size_type i, size_type j, size_type k) const {
        return sdsl::quantile_freq<Tree>(*this, i, j - 1, k).first;
    }

    template <class Visit>
    void each(size_type i, size_type j, Visit& visit) const {
        symbols_.resize(this->sigma);
        starts_.resize(this->sigma);
        ends_.resize(this->sigma);
        size_type count = 0;
        this->interval_symbols(i, j, count, symbols_, starts_, ends_);
        for (size_type at = 0; at < count; ++at) {
            visit(static_cast<symbol_type>(symbols_[at]), starts_[at], ends_[at]);
        }
    }

private:
    mutable std::vector<typename Tree::value_type> symbols_;
    mutable std::vector<size_type> starts_;
    mutable std::vector<size_type> ends_;
};

/// sdsl-lite's wavelet matrix has no range queries, so this class answers them with two ranks on
/// each level.
template <class Matrix>
class ordered_matrix : public Matrix {
public:
    [[nodiscard]] size_type count_below(size_type i, size_type j, size_type c) const {
        size_type smaller = c >> this->max_level != 0 ? j - i : 0;
        for (unsigned level = 0; c >> this->max_level == 0 && level < this->max_level && i < j;
             ++level) {
            const auto starts = below(level, i);
            const auto ends = below(level, j);
            const size_type bit = c >> (this->max_level - 1 - level) & 1;
            smaller += bit * (ends[0] - starts[0]);
            i = starts[bit];
            j = ends[bit];
        }
        return smaller;
    }

    [[nodiscard]] size_type kth(size_type i, size_type j, size_type k) const {
        size_type c = 0;
        for (unsigned level = 0; level < this->max_level; ++level) {
            const auto starts = below(level, i);
            const auto ends = below(level, j);
            const size_type bit = k >= ends[0] - starts[0] ? 1 : 0;
            k -= bit * (ends[0] - starts[0]);
            c = 2 * c + bit;
            i = starts[bit];
            j = ends[bit];
        }
        return c;
    }

    template <class Visit>
    void each(size_type i, size_type j, Visit& visit, unsigned level = 0, size_type first = 0,
              symbol_type c = 0) const {
        if (level == this->max_level) {
            visit(c, i - first, j - first);
            return;
        }
        const auto firsts = below(level, first);
        const auto starts = below(level, i);
        const auto ends = below(level, j);
        for (const symbol_type bit : {0U, 1U}) {
            if (starts[bit] < ends[bit]) {
                each(starts[bit], ends[bit], visit, level + 1, firsts[bit], 2 * c + bit);
            }
        }
    }

private:
    /// Where position i of a level goes on the next, by each bit.
    [[nodiscard]] std::array<size_type, 2> below(unsigned level, size_type i) const {
        const size_type ones =
            this->m_tree_rank(level * this->size() + i) - this->m_rank_level[level];
        return {i - ones, this->m_zero_cnt[level] + ones};
    }
};

template <class Tree>
concept has_ranges = requires(const Tree& tree) { tree.kth(0, 0, 0); };

}  // namespace dynseq::bench
