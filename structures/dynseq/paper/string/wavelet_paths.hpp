// The digits that lead to each symbol, in a regular wavelet tree or in one with a wavelet_shape.
#pragma once

#include <dynseq/paper/string/wavelet_shape.hpp>

namespace dynseq::detail {

class wavelet_paths {
protected:
    using code = wavelet_shape::code;

    wavelet_paths(unsigned symbol_bits, unsigned digit_bits, wavelet_shape shape)
        : depth_(divide_up(symbol_bits, digit_bits)),
          digit_bits_(std::min(symbol_bits, digit_bits)),
          shape_(std::move(shape)) {}

    /// A node, or once its level is `ended`, a symbol. A regular node's number is its digits.
    struct node {
        unsigned level = 0;
        symbol_type number = 0;
    };

    static constexpr unsigned ended = ~0U;

    [[nodiscard]] bool is_shaped() const noexcept { return !shape_.codes.empty(); }

    [[nodiscard]] code code_of(symbol_type c) const noexcept {
        return is_shaped() ? shape_.codes[c] : code{c, depth_};
    }

    [[nodiscard]] node child(node parent, symbol_type d) const noexcept {
        const unsigned below = parent.level + 1;
        if (!is_shaped()) {
            return {below == depth_ ? ended : below, parent.number << digit_bits_ | d};
        }
        const unsigned number = d * shape_.nodes[parent.level] + parent.number;
        return number < shape_.nodes[below]
                   ? node{below, number}
                   : node{ended, shape_.first_leaf[parent.level] + number - shape_.nodes[below]};
    }

    [[nodiscard]] unsigned bits_below(unsigned level) const noexcept {
        return (depth_ - 1 - level) * digit_bits_;
    }

    [[nodiscard]] symbol_type digit(code codeword, unsigned level) const noexcept {
        return static_cast<symbol_type>(codeword.digits >> bits_below(level) &
                                        low_mask(digit_bits_));
    }

    unsigned depth_;
    unsigned digit_bits_;  // the first level may have fewer
    wavelet_shape shape_;
};

}  // namespace dynseq::detail
