// The inner loops of the tuned structures in plain C++. This form defines what each kernel does.
//
// A *row* is a node's array of nondecreasing prefix sums, a multiple of 32 bytes long and aligned
// to 32. A *group* is 64 symbols as `width` consecutive words, one per bit plane. No kernel touches
// memory outside the range that it is given.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>
#include <string_view>
#include <type_traits>

namespace dynseq::kernels {

using detail::word;

/// A symbol width known at compile time. A plain `unsigned` serves where it is not.
template <unsigned Bits>
using fixed_width = std::integral_constant<unsigned, Bits>;

struct portable {
    static constexpr std::string_view name = "portable";

    /// The last index whose entry is at most x. Needs row[0] == 0.
    template <class T, std::size_t N>
    static unsigned last_at_most(const std::array<T, N>& row, T x) noexcept {
        unsigned count = 0;
        for (const T entry : row) {
            count += entry <= x ? 1 : 0;
        }
        return count - 1;
    }

    /// Adds Delta, 1 or -1, to the entries after `index`.
    template <int Delta, class T, std::size_t N>
    static void add_after(std::array<T, N>& row, unsigned index) noexcept {
        for (unsigned j = 0; j < N; ++j) {
            row[j] = static_cast<T>(row[j] + (j > index ? static_cast<T>(Delta) : T{0}));
        }
    }

    /// A bit for each symbol of one group that equals c.
    template <class Width>
    static word matches(const word* group, Width width, symbol_type c) noexcept {
        word differs = 0;
        for (unsigned plane = 0; plane < width; ++plane) {
            differs |= group[plane] ^ detail::spread_bit(c, plane);
        }
        return ~differs;
    }

    /// Occurrences of c in `groups` whole groups.
    template <class Width>
    static unsigned count(const word* words, unsigned groups, Width width, symbol_type c) noexcept {
        unsigned total = 0;
        for (; groups > 0; --groups, words += width) {
            total += detail::count_ones(matches(words, width, c));
        }
        return total;
    }

    /// Moves the symbols in `count` words up one place. Reads the group before them.
    static void shift_up(word* words, std::size_t count, unsigned width) noexcept {
        for (word* at = words + count; at-- != words;) {
            *at = (*at << 1) | (*(at - width) >> 63);
        }
    }

    /// Moves the symbols in `count` words down one place. Reads the group after them.
    static void shift_down(word* words, std::size_t count, unsigned width) noexcept {
        for (word* at = words; at != words + count; ++at) {
            *at = (*at >> 1) | (at[width] << 63);
        }
    }

    /// The position of the set bit that has k set bits below it.
    static unsigned select_bit(word bits, unsigned k) noexcept {
        unsigned position = 0;
        for (unsigned half = 32; half > 0; half /= 2) {
            const unsigned below = detail::count_ones((bits >> position) & detail::low_mask(half));
            const unsigned skip = below <= k ? ~0U : 0U;
            position += half & skip;
            k -= below & skip;
        }
        return position;
    }

    /// Bit `plane` of each of `count` <= 64 symbols, as one word.
    static word gather_bits(const symbol_type* symbols, unsigned count, unsigned plane) noexcept {
        word bits = 0;
        for (unsigned t = 0; t < count; ++t) {
            bits |= word{(symbols[t] >> plane) & 1} << t;
        }
        return bits;
    }

    /// The reverse of gather_bits. Needs bit `plane` clear in each symbol.
    static void scatter_bits(word bits, symbol_type* symbols, unsigned count,
                             unsigned plane) noexcept {
        for (unsigned t = 0; t < count; ++t) {
            symbols[t] |= static_cast<symbol_type>((bits >> t) & 1) << plane;
        }
    }

    static void prefetch([[maybe_unused]] const void* address) noexcept {
#ifdef __GNUC__
        __builtin_prefetch(address);
#endif
    }
};

}  // namespace dynseq::kernels
