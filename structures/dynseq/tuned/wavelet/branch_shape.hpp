// What each digit of a branch stands for.
//
// A digit is a prefix of the symbols. The first few digits are *singles*: whole symbols, which thus
// end at this branch. The others are *ranges*, which cover all values between them, and each has a
// child for the bits after its prefix. A symbol takes the first digit that it begins with.
//
//     singles: 01100101 (e), 01110100 (t)      ranges: 00, 010, 0110, 0111, 10, 11
//
// Both kinds rise by value. A *regular* shape has only ranges, all of one size.
#pragma once

#include <array>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>

namespace dynseq::detail {

struct branch_shape {
    static constexpr unsigned most_digits = 16;

    std::uint8_t digits = 0;
    std::uint8_t singles = 0;
    std::uint8_t regular_rest = 0;                  // 0 unless it is regular
    std::array<std::uint8_t, most_digits> rests{};  // the bits after each prefix
    std::array<symbol_type, most_digits> firsts{};  // the least symbol with each

    /// The regular shape whose digit is a symbol's highest `width` bits, which `rest` more follow.
    static constexpr branch_shape regular(unsigned width, unsigned rest) noexcept {
        branch_shape made;
        for (symbol_type d = 0; d < 1U << width; ++d) {
            made.add(d << rest, rest);
        }
        made.singles = 0;
        made.regular_rest = static_cast<std::uint8_t>(rest);
        return made;
    }

    /// The regular shape for symbols of `bits` bits that leaves whole digits to its children.
    static constexpr branch_shape regular_for(unsigned bits, unsigned digit_bits) noexcept {
        const unsigned rest = (bits - 1) / digit_bits * digit_bits;
        return regular(bits - rest, rest);
    }

    constexpr void add(symbol_type first, unsigned rest) noexcept {
        firsts[digits] = first;
        rests[digits++] = static_cast<std::uint8_t>(rest);
        singles = static_cast<std::uint8_t>(singles + (rest == 0 ? 1 : 0));
    }

    [[nodiscard]] size_type end_of(unsigned d) const noexcept {
        return firsts[d] + (size_type{1} << rests[d]);
    }

    template <class Kernels>
    [[nodiscard]] symbol_type digit_of(symbol_type c) const noexcept {
        return regular_rest != 0 ? c >> regular_rest : Kernels::first_prefix(firsts, rests, c);
    }

    /// For symbols of `bits` bits, of which at most `most_rest` may be left to a child.
    [[nodiscard]] bool is_sound(unsigned bits, unsigned most_rest) const noexcept {
        size_type covered = 0;
        for (unsigned d = 0; d < digits; ++d) {
            if (d < singles ? rests[d] != 0 || size_type{firsts[d]} >> bits != 0 ||
                                  (d > 0 && firsts[d] <= firsts[d - 1])
                            : rests[d] > most_rest || rests[d] >= bits || firsts[d] != covered ||
                                  (covered & low_mask(rests[d])) != 0) {
                return false;
            }
            covered = d < singles ? 0 : end_of(d);
        }
        return covered == size_type{1} << bits;
    }
};

}  // namespace dynseq::detail
