// Replaces 64 digits at once by their entries in a table.
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/tier_coding.hpp>

namespace dynseq::detail {

alignas(32) inline constexpr auto groups_of_one_digit = [] {
    std::array<digit_group, 16> all{};
    for (unsigned at = 0; at < 64; ++at) {
        all[at / 4][at % 4] = spread_bit(at / 4, at % 4);
    }
    return all;
}();

/// Keeps the table as a polynomial over the digit's bits, modulo 2, so that a lookup takes only AND
/// and XOR on bit planes. Term t is the product of the bits that are set in t.
class translation {
public:
    /// For digits of so many bits.
    [[gnu::noinline]] translation(nibble_table table, unsigned width) noexcept : width_(width) {
        word terms = table.nibbles;
        terms ^= terms << 4 & 0xf0f0f0f0f0f0f0f0;
        terms ^= terms << 8 & 0xff00ff00ff00ff00;
        terms ^= terms << 16 & 0xffff0000ffff0000;
        terms ^= terms << 32;
        for (unsigned t = 0; t < 16; ++t) {
            factors_[t] = groups_of_one_digit[nibble_table{terms}[t]];
        }
    }

    [[nodiscard, gnu::noinline]] digit_group operator()(const digit_group& digits) const noexcept {
        digit_group out;
        if (const digit_group copy = digits; width_ <= 2) {
            for (unsigned plane = 0; plane < 4; ++plane) {
                out[plane] = sum<2>(0, plane, copy);
            }
        } else {
#pragma GCC unroll 1
            for (unsigned plane = 0; plane < 4; ++plane) {
                out[plane] = sum<4>(0, plane, copy);
            }
        }
        return out;
    }

private:
    /// Evaluates the 2^Bits terms from `first` on, by Horner's rule.
    template <unsigned Bits>
    [[nodiscard]] word sum(unsigned first, unsigned plane,
                           const digit_group& digits) const noexcept {
        if constexpr (Bits == 0) {
            return factors_[first][plane];
        } else {
            return sum<Bits - 1>(first, plane, digits) ^
                   (sum<Bits - 1>(first + (1U << (Bits - 1)), plane, digits) & digits[Bits - 1]);
        }
    }

    std::array<digit_group, 16> factors_;
    unsigned width_;
};

}  // namespace dynseq::detail
