// The digits at a range of positions of one wavelet node.
#pragma once

#include <dynseq/tuned/wavelet/wavelet_node.hpp>
#include <utility>

namespace dynseq::detail {

/// A long range is counted as the difference of all digits' ranks at its ends. A short one is read
/// from its leaves, which costs less, and a digit's rank is then found only when it is asked for.
template <class Tuning>
class digit_range {
    using forms = wavelet_forms<Tuning>;

public:
    /// Needs i < j, and a node that is no bucket.
    digit_range(const wavelet_node& node, size_type i, size_type j) noexcept
        : node_(node), i_(i), length_(j - i) {
        if (length_ <= longest_read) {
            counts_ = forms::template with_tree<tree_edits>(
                node.width, [&](auto edits) { return edits.tally(node.sequence, i, j); });
            return;
        }
        find_starts();
        counts_ = forms::ranks(node, j);
        for (unsigned d = 0; d < forms::arity; ++d) {
            counts_[d] -= starts_[d];
        }
    }

    /// A last node counts as a branch whose ranges have one value each.
    [[nodiscard]] const branch_shape& shape() const noexcept {
        static constexpr branch_shape last = branch_shape::regular(forms::digit_bits, 0);
        return node_.shape != nullptr ? *node_.shape : last;
    }

    /// The digit of the range that a value lies in.
    [[nodiscard]] unsigned range_from(size_type c) const noexcept {
        const branch_shape& branch = shape();
        if (branch.regular_rest != 0 || node_.shape == nullptr) {
            return static_cast<unsigned>(c >> branch.regular_rest);
        }
        unsigned found = branch.singles;
        for (unsigned d = found + 1; d < branch.digits; ++d) {
            found += branch.firsts[d] <= c ? 1U : 0U;
        }
        return found;
    }

    [[nodiscard]] size_type count(symbol_type d) const noexcept { return counts_[d]; }

    /// The ranks of a digit that occurs, at both ends.
    [[nodiscard]] std::pair<size_type, size_type> ranks(symbol_type d) const noexcept {
        const size_type start =
            has_starts_ ? starts_[d] : forms::with_tree(node_.width, [&](auto tree) {
                return tree.rank(node_.sequence, i_, d);
            });
        return {start, start + counts_[d]};
    }

    /// Finds all ranks in one descent, unless there are too few digits for that to pay.
    void expect_all_ranks() noexcept {
        if (!has_starts_ && length_ > most_single_ranks) {
            find_starts();
        }
    }

private:
    /// The ranks at two ends read half a leaf between them, on average.
    static constexpr size_type longest_read =
        std::min(Tuning::leaf_digits(forms::digit_bits) / 2, 2048U);
    static constexpr size_type most_single_ranks = 3;

    void find_starts() noexcept {
        starts_ = forms::ranks(node_, i_);
        has_starts_ = true;
    }

    const wavelet_node& node_;
    bool has_starts_ = false;
    size_type i_;
    size_type length_;
    digit_counts counts_;
    digit_counts starts_;
};

}  // namespace dynseq::detail
