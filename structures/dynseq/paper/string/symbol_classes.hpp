// Which symbols get a leaf of a wavelet_shape. In an alphabet of more than 256, one further leaf
// stands for all the rare ones.
#pragma once

#include <dynseq/paper/string/wavelet_shape.hpp>

namespace dynseq::detail {

class symbol_classes {
public:
    static constexpr symbol_type no_leaf = ~symbol_type{0};

    symbol_classes() = default;

    /// No symbol is frequent unless the sample says that a shape is better than the regular tree.
    [[gnu::cold]] symbol_classes(const symbol_sample& sample, size_type sigma,
                                 unsigned digit_bits) {
        const bool has_rare = sigma > symbol_sample::most_leaves;
        std::vector<size_type> weights;
        size_type rare = sample.size;
        for (const size_type count : sample.counts) {
            if (has_rare &&
                (count < least_count || weights.size() + 1 == symbol_sample::most_leaves)) {
                break;
            }
            weights.push_back(weight_of(count));
            rare -= count;
        }
        const auto rare_at =
            std::ranges::lower_bound(weights, weight_of(rare), std::greater()) - weights.begin();
        if (has_rare) {
            weights.insert(weights.begin() + rare_at, weight_of(rare));
        }
        if (sample.size == 0 || weights.size() < 2 || sigma >> digit_bits <= 1) {
            return;
        }
        wavelet_shape made(weights, digit_bits);
        const std::vector<symbol_type> leaves = made.leaves_by_depth();
        const unsigned regular = cost_of(bits_for(sigma), digit_bits);
        size_type shaped_cost = has_rare ? weight_of(rare) * regular : 0;
        size_type regular_cost = 0;
        for (std::size_t at = 0; at < weights.size(); ++at) {
            shaped_cost +=
                weights[at] * cost_of(made.codes[leaves[at]].length * digit_bits, digit_bits);
            regular_cost += weights[at] * regular;
        }
        if (shaped_cost >= regular_cost - regular_cost / 32) {  // within the sample's noise
            return;
        }
        shape = std::move(made);
        symbols_.resize(leaves.size());
        leaves_.resize(has_rare ? weights.size() - 1 : sigma);
        for (std::size_t at = 0, next = 0; at < weights.size(); ++at) {
            if (has_rare && std::cmp_equal(at, rare_at)) {
                rare_leaf = leaves[at];
                continue;
            }
            const symbol_type c = symbols_[leaves[at]] = sample.symbols[next++];
            leaves_[has_rare ? next - 1 : c] = word{c} << 32 | leaves[at];
        }
        std::ranges::sort(leaves_);
    }

    [[nodiscard]] symbol_type symbol_of(symbol_type leaf) const noexcept { return symbols_[leaf]; }

    [[nodiscard]] symbol_type leaf_of(symbol_type c) const noexcept {
        if (rare_leaf == no_leaf) {
            return static_cast<symbol_type>(leaves_[c]);
        }
        const word* found = leaves_.data();
        for (std::size_t count = leaves_.size(); count > 1; count -= count / 2) {  // with no branch
            found += found[count / 2] >> 32 <= c ? count / 2 : 0;
        }
        return *found >> 32 == c ? static_cast<symbol_type>(*found) : rare_leaf;
    }

    [[nodiscard]] size_type allocated_bytes() const noexcept {
        return symbols_.capacity() * sizeof(symbol_type) + leaves_.capacity() * sizeof(word);
    }

    wavelet_shape shape;
    symbol_type rare_leaf = no_leaf;

private:
    static constexpr size_type least_count = 3;  // fewer in a sample are mostly chance

    /// A symbol that the sample lacks counts as a quarter of an occurrence.
    static size_type weight_of(size_type count) noexcept { return 4 * count + 1; }

    /// The cost of a code of that many bits. Each level costs time, which is weighed as two bits.
    static unsigned cost_of(unsigned bits, unsigned digit_bits) noexcept {
        return bits + 2 * divide_up(bits, digit_bits);
    }

    std::vector<symbol_type> symbols_;  // by leaf
    std::vector<word> leaves_;          // a symbol above its leaf, in rising order
};

}  // namespace dynseq::detail
