// A chunk's class is how often each symbol occurs in it. Its offset is its index, in alphabetical
// order, among the strings of that class. This file converts by arithmetic.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <dynseq/basics/work.hpp>
#include <dynseq/paper/leaves/wide_integer.hpp>
#include <span>

namespace dynseq::detail {

inline constexpr unsigned max_chunk_length = 255;

/// A count for each symbol of the largest small alphabet.
using chunk_class = std::array<std::uint8_t, 16>;

inline chunk_class class_of(std::span<const std::uint8_t> symbols) noexcept {
    chunk_class counts{};
    for (const std::uint8_t c : symbols) {
        ++counts[c];
    }
    return counts;
}

/// The number of strings in a class: a multinomial coefficient.
inline wide_integer class_size(const chunk_class& counts) noexcept {
    wide_integer size(1);
    unsigned length = 0;
    for (const unsigned count : counts) {
        for (unsigned i = 1; i <= count; ++i) {
            size.assign_scaled(size, ++length, i);
        }
    }
    return size;
}

/// Enough bits for any offset of the class, from logarithms, in O(q) time. It is one more than
/// needed where the size of the class is a power of two.
inline unsigned offset_bits_of(std::span<const std::uint8_t> counts, unsigned length) noexcept {
    static const auto lg_factorials = [] {
        std::array<double, max_chunk_length + 1> table{};
        for (unsigned i = 2; i < table.size(); ++i) {
            table[i] = table[i - 1] + std::log2(i);
        }
        return table;
    }();
    double bits = lg_factorials[length];
    for (const std::uint8_t count : counts) {
        bits -= lg_factorials[count];
    }
    return bits < 0.5 ? 0 : static_cast<unsigned>(bits + 1e-6) + 1;
}

/// Of the `size` strings that are left, a share of counts[c] / length starts with c.
template <class Meter>
wide_integer offset_of(std::span<const std::uint8_t> symbols, chunk_class counts) noexcept {
    wide_integer size = class_size(counts);
    wide_integer offset;
    wide_integer skipped;
    auto length = static_cast<unsigned>(symbols.size());
    for (const std::uint8_t c : symbols) {
        Meter::count(work::words, size.limb_count());
        unsigned smaller = 0;
        for (unsigned other = 0; other < c; ++other) {
            smaller += counts[other];
        }
        if (smaller > 0) {
            skipped.assign_scaled(size, smaller, length);
            offset.add(skipped);
        }
        size.assign_scaled(size, counts[c]--, length--);
    }
    return offset;
}

template <class Meter>
void symbols_of(chunk_class counts, wide_integer offset, std::span<std::uint8_t> symbols) noexcept {
    wide_integer size = class_size(counts);
    wide_integer share;
    auto length = static_cast<unsigned>(symbols.size());
    for (std::uint8_t& c : symbols) {
        for (c = 0;; ++c) {
            if (counts[c] > 0) {
                Meter::count(work::words, size.limb_count());
                share.assign_scaled(size, counts[c], length);
                if (offset < share) {
                    break;
                }
                offset.subtract(share);
            }
        }
        size.assign_scaled(share, 1, 1);
        --counts[c];
        --length;
    }
}

}  // namespace dynseq::detail
