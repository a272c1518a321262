// Up to 64 bits as a class, their number of ones, and an offset, their index among the words with
// so many ones. The index is that of the combinatorial number system, over the rarer value's
// places.
#pragma once

#include <array>
#include <cstdint>
#include <dynseq/kernels/native.hpp>

namespace dynseq::detail {

class word_code {
public:
    /// A word stays uncoded unless its offset is shorter by the share least_saving.
    explicit word_code(double least_saving) noexcept
        : kept_share_(static_cast<unsigned>((1 - least_saving) * share_unit)) {}

    [[nodiscard, gnu::always_inline]] unsigned offset_bits(unsigned length,
                                                           unsigned ones) const noexcept {
        const unsigned bits = index_bits[length][ones];
        return bits * share_unit <= length * kept_share_ ? bits : length;
    }

    [[nodiscard]] word encode(word bits, unsigned length) const noexcept {
        if (offset_bits(length, count_ones(bits)) == length) {
            return bits;
        }
        word rare = 2 * count_ones(bits) > length ? ~bits & low_mask_inclusive(length) : bits;
        word index = 0;
        for (unsigned taken = 1; rare != 0; ++taken, rare &= rare - 1) {
            index += binomials[taken][static_cast<unsigned>(std::countr_zero(rare))];
        }
        return index;
    }

    /// It takes a comparison of vectors for each bit of the rarer value.
    [[nodiscard]] word decode(word offset, unsigned length, unsigned ones) const noexcept {
        if (offset_bits(length, ones) == length) {
            return offset;
        }
        word rare = 0;
        for (unsigned left = std::min(ones, length - ones); left > 0; --left) {
            const unsigned place = kernels::native::last_at_most(binomials[left], offset);
            rare |= word{1} << place;
            offset -= binomials[left][place];
        }
        return 2 * ones > length ? ~rare & low_mask_inclusive(length) : rare;
    }

private:
    static constexpr unsigned share_unit = 256;

    /// [k][n] is n choose k.
    alignas(64) static constexpr auto binomials = [] {
        std::array<std::array<word, word_bits>, word_bits / 2 + 1> table{};
        table[0].fill(1);
        for (unsigned k = 1; k < table.size(); ++k) {
            for (unsigned n = 1; n < word_bits; ++n) {
                table[k][n] = table[k - 1][n - 1] + table[k][n - 1];
            }
        }
        return table;
    }();

    /// [length][ones]
    static constexpr auto index_bits = [] {
        std::array<std::array<std::uint8_t, word_bits + 1>, word_bits + 1> table{};
        for (unsigned n = 2; n <= word_bits; ++n) {
            for (unsigned k = 1; 2 * k <= n; ++k) {
                const word words = binomials[k - 1][n - 1] + binomials[k][n - 1];
                table[n][k] = table[n][n - k] =
                    static_cast<std::uint8_t>(std::bit_width(words - 1));
            }
        }
        return table;
    }();

    unsigned kept_share_;
};

}  // namespace dynseq::detail
