// Inserts many digits at scattered places of one plain leaf, in one pass over its planes.
#pragma once

#include <dynseq/basics/work.hpp>
#include <dynseq/tuned/leaves/sampled_planes.hpp>

namespace dynseq::detail {

/// Symbols, the rising positions that they are to have, and room for the rank of each.
struct sorted_inserts {
    std::span<const size_type> positions;
    std::span<const symbol_type> symbols;
    std::span<size_type> ranks;

    [[nodiscard]] std::size_t size() const noexcept { return positions.size(); }

    [[nodiscard]] sorted_inserts part(std::size_t first, std::size_t count) const noexcept {
        return {positions.subspan(first, count), symbols.subspan(first, count),
                ranks.subspan(first, count)};
    }
};

/// Holds a copy of the old digits, so that the new ones may overwrite them.
template <class Kernels, unsigned Width, unsigned MaxLength>
class plane_merge {
public:
    explicit plane_merge(const digit_piece& old) noexcept
        : length_(static_cast<unsigned>(old.count)) {
        planes.append(old_.data(), 0, old);
        std::fill_n(&old_[divide_up(length_, word_bits) * Width], 2 * Width, 0);
    }

    /// The leaf begins at position `start`, after `before` of each digit. Each loop runs over the
    /// inserts or over the groups, never over both, so that none mispredicts.
    void write(word* out, sorted_inserts added, size_type start,
               const digit_counts& before) const noexcept {
        const unsigned groups = divide_up(length_ + static_cast<unsigned>(added.size()), word_bits);
        std::array<word, most_groups> is_new;
        std::fill_n(is_new.begin(), groups, 0);
        std::fill_n(out, groups * Width, 0);
        for (std::size_t q = 0; q < added.size(); ++q) {
            const size_type at = added.positions[q] - start;
            is_new[at / word_bits] |= word{1} << at % word_bits;
            for (unsigned plane = 0; plane < Width; ++plane) {
                out[at / word_bits * Width + plane] |= word{added.symbols[q] >> plane & 1}
                                                       << at % word_bits;
            }
        }
        std::array<std::array<unsigned, digits>, most_groups + 1> seen;
        seen[0] = {};
        for (unsigned group = 0, from = 0; group < groups; ++group) {
            const word* source = &old_[from / word_bits * Width];
            for (unsigned plane = 0; plane < Width; ++plane) {
                const word next = source[plane] >> from % word_bits |
                                  source[Width + plane] << 1 << (word_bits - 1 - from % word_bits);
                out[group * Width + plane] |= Kernels::deposit_bits(next, ~is_new[group]);
            }
            from += count_ones(~is_new[group]);
            std::array<word, digits> places;
            places_of_digits<Width>(out + group * Width, ~word{0}, places.data());
            for (unsigned c = 0; c < digits; ++c) {
                seen[group + 1][c] = seen[group][c] + count_ones(places[c]);
            }
        }
        for (std::size_t q = 0; q < added.size(); ++q) {
            const size_type at = added.positions[q] - start;
            const symbol_type c = added.symbols[q];
            const word alike = Kernels::matches(out + at / word_bits * Width, width, c);
            added.ranks[q] =
                before[c] + seen[at / word_bits][c] + count_ones(alike & low_mask(at % word_bits));
        }
        sampled_planes<Kernels, Width, MaxLength>::write_samples(
            out, groups * word_bits, [&](unsigned group, unsigned c) { return seen[group][c]; });
        Kernels::meter::count(work::words, 2 * groups * Width);
    }

private:
    static constexpr kernels::fixed_width<Width> width{};
    static constexpr bit_planes<Kernels, kernels::fixed_width<Width>> planes{width};
    static constexpr unsigned digits = 1U << Width;
    static constexpr std::size_t most_groups = divide_up(MaxLength, word_bits);

    std::array<word, (most_groups + 2) * Width> old_;
    unsigned length_;
};

}  // namespace dynseq::detail
