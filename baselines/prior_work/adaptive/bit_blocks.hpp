// The two kinds of leaf of Navarro's adaptive bit vector, over plain words.
#pragma once

#include <algorithm>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/kernels/native.hpp>
#include <memory>

namespace dynseq::prior {

using detail::count_ones, detail::low_mask, detail::word, detail::word_bits;

/// The bits of a leaf, with zeros past the end. The leaf's node stores the length.
class bit_block {
public:
    /// The bits of a dynamic leaf, and of a group that a static leaf's directory counts up to.
    static constexpr size_type dynamic_bits = 8192;
    static constexpr size_type group_bits = 256;

    bit_block() = default;

    /// A static leaf gets room for its directory, which index() fills.
    bit_block(size_type bits, bool is_static)
        : words_(std::make_unique<word[]>(words_for(bits, is_static))) {}

    static size_type words_for(size_type bits, bool is_static) noexcept {
        return is_static ? groups_at(bits) + bits / group_bits / 4 + 1
                         : dynamic_bits / word_bits + 1;
    }

    [[nodiscard]] symbol_type operator[](size_type i) const noexcept {
        return static_cast<symbol_type>(words_[i / word_bits] >> i % word_bits & 1);
    }

    void set(size_type i, symbol_type bit) noexcept {
        words_[i / word_bits] |= word{bit} << i % word_bits;
    }

    /// Writes `count` bits of another block, from a whole word on, where all are still 0.
    void copy(size_type to, const bit_block& other, size_type from, size_type count) noexcept {
        const word* in = &other.words_[from / word_bits];
        word* out = &words_[to / word_bits];
        const auto shift = static_cast<unsigned>(to % word_bits);
        word carried = *out;
        for (const word* end = in + detail::divide_up<size_type>(count, word_bits); in < end;
             ++in) {
            *out++ = carried | *in << shift;
            carried = *in >> 1 >> (word_bits - 1 - shift);
        }
        *out = carried;
    }

    // A dynamic leaf is scanned.

    [[nodiscard]] size_type ones_before(size_type i) const noexcept {
        size_type ones = count_ones(words_[i / word_bits] & low_mask(i % word_bits));
        for (size_type at = 0; at < i / word_bits; ++at) {
            ones += count_ones(words_[at]);
        }
        return ones;
    }

    /// k counts from 0, and from the word `at`.
    [[nodiscard]] size_type scan_for(size_type k, symbol_type bit,
                                     size_type at = 0) const noexcept {
        const word flip = word{bit} - 1;
        for (; count_ones(words_[at] ^ flip) <= k; ++at) {
            k -= count_ones(words_[at] ^ flip);
        }
        return at * word_bits +
               kernels::native::select_bit(words_[at] ^ flip, static_cast<unsigned>(k));
    }

    void insert(size_type bits, size_type i, symbol_type bit) noexcept {
        word* const first = &words_[i / word_bits];
        for (word* at = &words_[bits / word_bits]; at > first; --at) {
            *at = *at << 1 | at[-1] >> (word_bits - 1);
        }
        const word below = low_mask(i % word_bits);
        *first = (*first & below) | (*first & ~below) << 1 | word{bit} << i % word_bits;
    }

    void erase(size_type bits, size_type i) noexcept {
        word* const first = &words_[i / word_bits];
        const word below = low_mask(i % word_bits);
        const word kept = *first & below;
        for (word* at = first; at <= &words_[(bits - 1) / word_bits]; ++at) {
            *at = *at >> 1 | at[1] << (word_bits - 1);
        }
        *first = kept | (*first & ~below);
    }

    // A static leaf has a directory:
    //
    //     | bits, in whole groups | the ones before each 2^16 bits | 16 bits for each group |

    /// Fills the directory, and returns the number of ones.
    size_type index(size_type bits) noexcept {
        size_type ones = 0;
        for (size_type group = 0; group <= bits / group_bits; ++group) {
            word& large = words_[larges_at(bits) + group / groups_per_large];
            large = group % groups_per_large == 0 ? ones : large;
            words_[groups_at(bits) + group / 4] |= (ones - large) << 16 * (group % 4);
            for (size_type at = 0; at < group_words; ++at) {
                ones += count_ones(words_[group * group_words + at]);
            }
        }
        return ones;
    }

    [[nodiscard]] size_type indexed_ones_before(size_type bits, size_type i) const noexcept {
        const word* group = &words_[i / group_bits * group_words];
        const size_type whole = i % group_bits / word_bits;
        size_type ones = count_ones(group[whole] & low_mask(i % word_bits));
        for (size_type at = 0; at + 1 < group_words; ++at) {
            ones += count_ones(group[at] & (word{0} - word{at < whole}));
        }
        return ones + ones_before_group(bits, i / group_bits);
    }

    /// Interpolates twice, which on even bits nearly finds the group, and then gallops.
    [[nodiscard]] size_type search_for(size_type bits, size_type occurrences, size_type k,
                                       symbol_type bit) const noexcept {
        const auto before = [&](std::int64_t group) {
            const size_type ones = ones_before_group(bits, static_cast<size_type>(group));
            return bit == 1 ? ones : static_cast<size_type>(group) * group_bits - ones;
        };
        const auto last = static_cast<std::int64_t>((bits - 1) / group_bits);
        const double rate =
            static_cast<double>(bits) / group_bits / static_cast<double>(occurrences);
        const auto towards = [&](std::int64_t group, size_type passed) {
            const auto left = static_cast<double>(static_cast<std::int64_t>(k - passed));
            return std::clamp(static_cast<std::int64_t>(static_cast<double>(group) + left * rate),
                              std::int64_t{0}, last);
        };
        std::int64_t low = towards(0, 0);
        low = towards(low, before(low));
        std::int64_t high = low + 1;
        for (std::int64_t step = 1; before(low) > k; step *= 2) {
            high = std::exchange(low, std::max<std::int64_t>(low - step, 0));
        }
        for (std::int64_t step = 1; high <= last && before(high) <= k; step *= 2) {
            low = std::exchange(high, std::min(high + step, last + 1));
        }
        while (high - low > 1) {
            const std::int64_t middle = (low + high) / 2;
            (before(middle) <= k ? low : high) = middle;
        }
        return scan_for(k - before(low), bit, static_cast<size_type>(low) * group_words);
    }

private:
    static constexpr size_type group_words = group_bits / word_bits;
    static constexpr size_type groups_per_large = 256;

    /// Where the directory starts: after the bits and a spare word, into which copy() may write.
    static size_type larges_at(size_type bits) noexcept {
        return (bits / group_bits + 1) * group_words + 1;
    }

    static size_type groups_at(size_type bits) noexcept {
        return larges_at(bits) + bits / group_bits / groups_per_large + 1;
    }

    [[nodiscard]] size_type ones_before_group(size_type bits, size_type group) const noexcept {
        return words_[larges_at(bits) + group / groups_per_large] +
               (words_[groups_at(bits) + group / 4] >> 16 * (group % 4) & 0xffff);
    }

    std::unique_ptr<word[]> words_;
};

}  // namespace dynseq::prior
