// A chunk's class is how often each symbol occurs in it. Its offset is its index, in alphabetical
// order, among the strings of that class. This file numbers both exactly, for the universal tables.
#pragma once

#include <array>
#include <cstdint>
#include <dynseq/basics/bits.hpp>
#include <span>

namespace dynseq::detail {

/// A count for each symbol of the largest small alphabet.
using chunk_class = std::array<std::uint8_t, 16>;

inline chunk_class class_of(std::span<const std::uint8_t> symbols) noexcept {
    chunk_class counts{};
    for (const std::uint8_t c : symbols) {
        ++counts[c];
    }
    return counts;
}

constexpr word binomial(unsigned n, unsigned k) noexcept {
    word ways = k <= n ? 1 : 0;
    for (unsigned i = 1; i <= k && ways > 0; ++i) {
        ways = ways * (n - k + i) / i;
    }
    return ways;
}

/// How many classes there are over q symbols, of all lengths up to `length`.
constexpr word class_count(unsigned q, unsigned length) noexcept { return binomial(length + q, q); }

/// A class's index among those. The running sums of its counts, each raised by its place, are q
/// different numbers, which the combinatorial number system turns into one.
inline word class_index(const chunk_class& counts, unsigned q) noexcept {
    word index = 0;
    for (unsigned c = 0, through = 0; c < q; ++c) {
        through += counts[c];
        index += binomial(through + c, c + 1);
    }
    return index;
}

inline chunk_class class_at(word index, unsigned q) noexcept {
    chunk_class counts{};
    for (unsigned c = q; c-- > 0;) {
        while (binomial(counts[c] + 1U + c, c + 1) <= index) {
            ++counts[c];
        }
        index -= binomial(counts[c] + c, c + 1);
    }
    for (unsigned c = q; c-- > 1;) {
        counts[c] = static_cast<std::uint8_t>(counts[c] - counts[c - 1]);
    }
    return counts;
}

/// The number of strings in a class: a multinomial coefficient. Needs a chunk of one lookup.
inline word class_size(const chunk_class& counts) noexcept {
    word size = 1;
    unsigned length = 0;
    for (const unsigned count : counts) {
        length += count;
        size *= binomial(length, count);
    }
    return size;
}

/// Of the `size` strings that are left, a share of counts[c] / length starts with c.
inline word offset_of(std::span<const std::uint8_t> symbols) noexcept {
    chunk_class counts = class_of(symbols);
    word size = class_size(counts);
    word offset = 0;
    word length = symbols.size();
    for (const std::uint8_t c : symbols) {
        for (unsigned smaller = 0; smaller < c; ++smaller) {
            offset += size * counts[smaller] / length;
        }
        size = size * counts[c]-- / length--;
    }
    return offset;
}

}  // namespace dynseq::detail
