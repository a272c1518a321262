// Decodes the leaves that compressed strings saved in version 2 of the format. Nothing writes them
// any more. Each is some little-endian words, and may hold anything.
#pragma once

#include <dynseq/storage/archive.hpp>
#include <span>
#include <vector>

namespace dynseq::detail {

/// Its digits have `width` bits. Each call throws storage_error unless it gives `length` of them.
class format2_leaf {
public:
    enum form : std::uint8_t { plain, code_tree, short_runs, long_runs };

    format2_leaf(const archive_reader& in, std::span<const word> words, unsigned width,
                 size_type length) noexcept
        : in_(in), words_(words), width_(width), length_(length) {}

    /// For the forms of runs, it calls take(digit, count) on each. A word with their number comes
    /// before tokens of 16 or 64 bits:  | length | tail | digit |
    /// Only digits of one bit have a tail, which is one bit of the other value after the run.
    template <class Take>
    [[gnu::cold]] void for_each_run(form leaf_form, Take take) const {
        const unsigned bits = leaf_form == short_runs ? 16 : 64;
        size_type left = length_;
        const auto give = [&](word digit, size_type count) {
            expect(count <= left);
            left -= count;
            take(static_cast<symbol_type>(digit), count);
        };
        for (word index = 0, count = field(words_, 0, 64); index < count; ++index) {
            const word token = field(words_.subspan(1), index, bits);
            give(token & low_mask(width_), token >> std::max(width_, 2U));
            give(~token & 1, width_ == 1 ? token >> 1 & 1 : 0);
        }
        expect(left == 0);
    }

    /// Decodes the forms plain and code_tree. Plain digits come in groups of 64, as a word for each
    /// bit plane.
    [[nodiscard, gnu::cold]] std::vector<symbol_type> digits(form leaf_form) const {
        expect(length_ <= 64512);  // the longest leaf of these forms, whose counts have 16 bits
        if (leaf_form == plain) {
            return items(words_, width_, length_);
        }
        unsigned branch = 0;
        const word all = field(words_, 0, 16);
        expect(all != 0 && all >> (1U << width_) == 0 && count_ones(all) == branches() + 1);
        return digits_below(branch, all, length_);
    }

private:
    using symbols = std::vector<symbol_type>;

    void expect(bool holds) const { in_.expect(holds, "a leaf's code does not hold its digits"); }

    [[nodiscard]] word field(std::span<const word> words, word index, unsigned bits) const {
        expect(index / (word_bits / bits) < words.size());
        return words[index / (word_bits / bits)] >> index * bits % word_bits &
               low_mask_inclusive(bits);
    }

    [[nodiscard]] symbols items(std::span<const word> words, unsigned planes,
                                size_type count) const {
        expect(divide_up<size_type>(count, word_bits) * planes <= words.size());
        symbols all(count);
        for (std::size_t at = 0; at < count; ++at) {
            for (unsigned plane = 0; plane < planes; ++plane) {
                all[at] |= static_cast<symbol_type>(
                               words[at / word_bits * planes + plane] >> at % word_bits & 1)
                           << plane;
            }
        }
        return all;
    }

    // A code tree is a binary wavelet tree. Its first words have fields of 16 bits, lowest first:
    //
    //     | digits, branches, words, - | digits on the right, start, ones, coding | ... | bits |
    //
    // A set of digits has a bit for each. The branches stand in preorder, and their bits likewise.

    [[nodiscard]] word branches() const { return field(words_, 1, 16); }

    [[gnu::cold]] symbols digits_below(unsigned& next, word digits, size_type length) const {
        if (count_ones(digits) == 1) {
            return symbols(length, static_cast<symbol_type>(std::countr_zero(digits)));
        }
        const word first_field = 4 * ++next;
        const word right = field(words_, first_field, 16);
        const word start = field(words_, first_field + 1, 16);
        const word end = field(words_, next < branches() ? first_field + 5 : 2, 16);
        expect(right != 0 && right != digits && (right & ~digits) == 0 && start <= end &&
               end <= words_.size());
        symbols all =
            bits(words_.subspan(start, end - start), field(words_, first_field + 3, 16), length);
        const auto ones = static_cast<size_type>(std::ranges::count(all, 1U));
        expect(all.size() == length && ones == field(words_, first_field + 2, 16));
        const std::array<symbols, 2> sides{digits_below(next, digits ^ right, length - ones),
                                           digits_below(next, right, ones)};
        std::array<std::size_t, 2> taken{};
        for (symbol_type& each : all) {
            each = sides[each][taken[each]++];
        }
        return all;
    }

    /// Coding 0 is plain bits, and from 3 * 2^14 on they follow a word of counts.
    [[nodiscard, gnu::cold]] symbols bits(std::span<const word> words, word coding,
                                          size_type length) const {
        if (coding == 0 || coding >= 3 << 14) {
            expect(coding == 0 || !words.empty());
            return items(words.subspan(coding == 0 ? 0 : 1), 1, length);
        }
        symbols all;
        const auto add = [&](word bit, word count) {
            expect(all.size() + count <= length + 1);
            all.resize(all.size() + count, static_cast<symbol_type>(bit));
        };
        if (coding < 8) {  // Each byte is a run of zeros, and in so many low bits a run of ones.
            for (word index = 0; index < words.size_bytes(); ++index) {
                add(0, field(words, index, 8) >> coding);
                add(1, field(words, index, 8) & low_mask(static_cast<unsigned>(coding)));
            }
        } else if (coding < 2 << 14) {
            add_gaps(words, coding, add);
            expect(!all.empty());
            all.pop_back();
        } else {
            add_fills(words, coding - (2 << 14), add);
        }
        return all;
    }

    /// The coding is  | unused items at the end, 7 bits | rare bit | planes, 4 bits | 000 |
    /// An item is so many common bits and, unless it is the largest, a rare one. One bit too many
    /// ends them.
    void add_gaps(std::span<const word> words, word coding, auto add) const {
        const auto planes = static_cast<unsigned>(coding >> 3 & 15);
        const word rare = coding >> 7 & 1;
        expect(planes > 0 && words.size() / planes * word_bits >= coding >> 8);
        for (const word item :
             items(words, planes, words.size() / planes * word_bits - (coding >> 8))) {
            add(rare ^ 1, item);
            add(rare, item == low_mask(planes) ? 0 : 1);
        }
    }

    ///     | tokens, words of tokens, plain bits, their ones | tokens of 16 bits | plain bits |
    /// A token is a run and then some of the plain bits:
    ///     | run | plain, in `split` bits | run's bit |
    void add_fills(std::span<const word> words, word split, auto add) const {
        expect(split < 15 && field(words, 1, 16) < words.size());
        const symbols plain_bits =
            items(words.subspan(1 + field(words, 1, 16)), 1, field(words, 2, 16));
        auto next = plain_bits.begin();
        for (word index = 0; index < field(words, 0, 16); ++index) {
            const word token = field(words, 4 + index, 16);
            add(token & 1, token >> (split + 1));
            for (word left = token >> 1 & low_mask(static_cast<unsigned>(split)); left > 0;
                 --left) {
                expect(next != plain_bits.end());
                add(*next++, 1);
            }
        }
    }

    const archive_reader& in_;
    std::span<const word> words_;
    unsigned width_;
    size_type length_;
};

}  // namespace dynseq::detail
