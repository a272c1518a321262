// A run of symbols as bit planes, in memory that someone else owns.
//
// Symbols come in groups of 64. A group is one word per bit of the symbol; bit t of its word p is
// bit p of its symbol t. At width 2:
//
//     | plane 0 | plane 1 | plane 0 | plane 1 | ...
//     |  symbols 0 to 63  | symbols 64 to 127 |
//
// A symbol thus lies in one or two cache lines, a scan reads consecutive lines, and the layout does
// not depend on the room behind it. The unused places of the last group hold zeros.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>
#include <dynseq/tuned/leaves/leaf_view.hpp>
#include <span>

namespace dynseq::detail {

/// Divides the places in `among` by the digit that a group has there.
template <unsigned Width>
void places_of_digits(const word* group, word among, word* places) noexcept {
    places[0] = among;
    for (unsigned plane = 0; plane < Width; ++plane) {
        for (unsigned c = 0; c < (1U << plane); ++c) {
            places[c | (1U << plane)] = places[c] & group[plane];
            places[c] &= ~group[plane];
        }
    }
}

/// Width is kernels::fixed_width<W>, or unsigned for a width chosen at run time.
template <class Kernels, class Width>
class bit_planes {
public:
    constexpr explicit bit_planes(Width width) noexcept : width_(width) {}

    [[nodiscard]] constexpr std::size_t bytes_for(unsigned length) const noexcept {
        return offset(groups_for(length)) * sizeof(word);
    }

    [[nodiscard]] symbol_type access(const word* words, unsigned i) const noexcept {
        const word* group = words + offset(i / word_bits);
        symbol_type symbol = 0;
        for (unsigned plane = 0; plane < width_; ++plane) {
            symbol |= static_cast<symbol_type>((group[plane] >> (i % word_bits)) & 1) << plane;
        }
        return symbol;
    }

    /// Occurrences of c in [0, i), counted from the front.
    [[nodiscard]] unsigned rank(const word* words, unsigned i, symbol_type c) const noexcept {
        const unsigned whole = Kernels::count(words, i / word_bits, width_, c);
        return i % word_bits == 0 ? whole : whole + rank_in_group(words, i, c);
    }

    [[nodiscard, gnu::noinline]] unsigned rank(const word* words, unsigned /*length*/, unsigned i,
                                               symbol_type c) const noexcept {
        return rank(words, i, c);
    }

    /// Occurrences of c in [0, i), counted from the nearer end by its `total`. Needs i < length.
    [[nodiscard]] unsigned rank(const word* words, unsigned length, unsigned total, unsigned i,
                                symbol_type c) const noexcept {
        const unsigned in_group = rank_in_group(words, i, c);
        return in_group + rank_of_group(words, length, total, i / word_bits, c);
    }

    /// The position of the c that has k others before it. Needs k < total.
    ///
    /// Counts up to where that c would lie if the occurrences were spread evenly, then walks. The
    /// count's loads are known before any data arrives, which a scan's are not.
    [[nodiscard]] unsigned select(const word* words, unsigned length, unsigned total, unsigned k,
                                  symbol_type c) const noexcept {
        const unsigned group = guess_group(length, total, k);
        const unsigned before = rank_of_group(words, length, total, group, c);
        return select_from(words, group, before, k, c);
    }

    /// Adds the occurrences of each symbol in [from, to) to counts[symbol]. For fixed widths.
    [[gnu::noinline]] void tally(const word* words, unsigned from, unsigned to,
                                 size_type* counts) const noexcept {
        Kernels::tally(words, from, to, width_, counts);
    }

    void tally(const word* words, unsigned /*length*/, unsigned from, unsigned to,
               size_type* counts) const noexcept {
        tally(words, from, to, counts);
    }

    /// Clears the group after `length` symbols that fill theirs.
    void open_group(word* words, unsigned length) const noexcept {
        std::fill_n(words + offset(length / word_bits), offset(1), 0);
    }

    /// Prefetches the group of i. For a count it adds the groups from there to the nearer end, and
    /// for a shift also all later groups.
    void prefetch(const word* words, unsigned length, unsigned i, leaf_use use) const noexcept {
        const unsigned group = i / word_bits;
        const bool from_back = 2 * group > groups_for(length);
        const bool to_front = use != leaf_use::read && !from_back;
        const bool to_back = use == leaf_use::shift || (use == leaf_use::count && from_back);
        const std::size_t begin = offset(to_front ? 0 : group) * sizeof(word);
        const std::size_t end = offset(to_back ? groups_for(length) : group + 1) * sizeof(word);
        for (std::size_t at = begin / 64 * 64; at < end; at += 64) {
            Kernels::prefetch(words, static_cast<std::ptrdiff_t>(at));
        }
    }

    /// Needs room for length + 1 symbols, with zeros after the `length`.
    void insert(word* words, unsigned length, unsigned i, symbol_type c) const noexcept {
        Kernels::insert_symbol(words, length / word_bits + 1, width_, i, c);
    }

    void erase(word* words, unsigned length, unsigned i) const noexcept {
        Kernels::erase_symbol(words, groups_for(length), width_, i);
    }

    /// Appends the low `width` bits of each symbol. Needs room for them.
    void append(word* words, unsigned length, std::span<const symbol_type> symbols) const noexcept {
        any_width().gather(words, length, symbols);
    }

    /// Appends symbols [from, from + count) of `source`. Needs room for them.
    [[gnu::noinline]] void append(word* words, unsigned length, const word* source, unsigned from,
                                  unsigned count) const noexcept {
        append_planes(words, length, count, [&](unsigned done, unsigned taken, unsigned plane) {
            const unsigned skip = (from + done) % word_bits;
            const word* at = source + offset((from + done) / word_bits) + plane;
            const word spill = skip + taken > word_bits ? at[offset(1)] << (word_bits - skip) : 0;
            return ((*at >> skip) | spill) & low_mask_inclusive(taken);
        });
    }

    /// Appends the first `count` symbols of one group. Needs room for them.
    [[gnu::noinline]] void append_group(word* words, unsigned length, const word* group,
                                        unsigned count) const noexcept {
        append_planes(words, length, count, [group](unsigned done, unsigned taken, unsigned plane) {
            return (group[plane] >> done) & low_mask_inclusive(taken);
        });
    }

    [[gnu::noinline]] void append_copies(word* words, unsigned length, symbol_type c,
                                         unsigned count) const noexcept {
        append_planes(words, length, count, [c](unsigned /*done*/, unsigned taken, unsigned plane) {
            return spread_bit(c, plane) & low_mask_inclusive(taken);
        });
    }

    /// Appends a piece, of which a leaf must be plain planes. Needs room for it.
    void append(word* words, unsigned length, const digit_piece& piece) const noexcept {
        const auto count = static_cast<unsigned>(piece.count);
        if (piece.block != nullptr) {
            append(words, length, static_cast<const word*>(piece.block),
                   static_cast<unsigned>(piece.from), count);
        } else if (piece.symbols != nullptr) {
            append(words, length, std::span(piece.symbols + piece.from, count));
        } else {
            append_copies(words, length, piece.digit, count);
        }
    }

    /// Writes pieces that have `length` symbols in all.
    void join(word* words, std::span<const digit_piece> pieces,
              unsigned /*length*/) const noexcept {
        unsigned done = 0;
        for (const digit_piece& piece : pieces) {
            append(words, done, piece);
            done += static_cast<unsigned>(piece.count);
        }
    }

    /// Takes [from, from + count) out of `length` symbols, in place.
    // NOLINTNEXTLINE(readability-non-const-parameter): it is written, at an index of a template.
    [[gnu::noinline]] void erase(word* words, unsigned length, unsigned from,
                                 unsigned count) const noexcept {
        const auto source = [&](unsigned group, unsigned plane) {
            return group < groups_for(length) ? words[offset(group) + plane] : 0;
        };
        word kept = low_mask(from % word_bits);
        for (unsigned group = from / word_bits; group < groups_for(length - count);
             ++group, kept = 0) {
            for (unsigned plane = 0; plane < width_; ++plane) {
                const unsigned first = group + count / word_bits;
                const word moved = source(first, plane) >> count % word_bits |
                                   source(first + 1, plane)
                                       << 1 << (word_bits - 1 - count % word_bits);
                words[offset(group) + plane] = (source(group, plane) & kept) | (moved & ~kept);
            }
        }
        Kernels::meter::count(work::words, offset(groups_for(length - from)));
    }

    void extract(const word* words, unsigned from, std::span<symbol_type> out) const noexcept {
        any_width().scatter(words, from, out);
    }

    /// Calls take(symbol, length) on each run within [from, to). Needs from < to.
    template <class Take>
    void for_each_run(const word* words, unsigned from, unsigned to, Take&& take) const {
        for (unsigned first = from - from % word_bits; first < to; first += word_bits) {
            word starts = run_starts(words, first / word_bits) & low_mask_inclusive(to - first);
            starts &= first <= from ? ~low_mask_inclusive(from - first + 1) : ~word{0};
            for (; starts != 0; starts &= starts - 1) {
                const unsigned start = first + static_cast<unsigned>(std::countr_zero(starts));
                take(access(words, from), size_type{start - from});
                from = start;
            }
        }
        take(access(words, from), size_type{to - from});
    }

    /// The places of a group whose symbol differs from the one before.
    [[nodiscard]] word run_starts(const word* words, unsigned group) const noexcept {
        const word* const current = words + offset(group);
        word starts = 0;
        for (unsigned plane = 0; plane < width_; ++plane) {
            const word before =
                group == 0 ? current[plane] & 1 : *(current + plane - offset(1)) >> 63;
            starts |= current[plane] ^ (current[plane] << 1 | before);
        }
        return starts;
    }

    /// Whether the unused places hold zeros.
    [[nodiscard]] bool is_sound(const word* words, unsigned length) const noexcept {
        const unsigned used = length % word_bits;
        return used == 0 || (matches(words, length / word_bits, 0) | low_mask(used)) == ~word{0};
    }

protected:
    static constexpr unsigned groups_for(unsigned length) noexcept {
        return divide_up(length, word_bits);
    }

    [[nodiscard]] constexpr std::size_t offset(unsigned groups) const noexcept {
        return std::size_t{groups} * width_;
    }

    word matches(const word* words, unsigned group, symbol_type c) const noexcept {
        return Kernels::matches(words + offset(group), width_, c);
    }

    unsigned rank_in_group(const word* words, unsigned i, symbol_type c) const noexcept {
        return count_ones(matches(words, i / word_bits, c) & low_mask(i % word_bits));
    }

    static unsigned guess_group(unsigned length, unsigned total, unsigned k) noexcept {
        return static_cast<unsigned>(word{k} * length / total / word_bits);
    }

    /// Walks from a group that has so many c before it.
    unsigned select_from(const word* words, unsigned group, unsigned before, unsigned k,
                         symbol_type c) const noexcept {
        word found = matches(words, group, c);
        while (before > k) {
            found = matches(words, --group, c);
            before -= count_ones(found);
        }
        while (before + count_ones(found) <= k) {
            before += count_ones(found);
            found = matches(words, ++group, c);
        }
        return group * word_bits + Kernels::select_bit(found, k - before);
    }

private:
    template <class, class>
    friend class bit_planes;

    /// Where a kernel does much for each plane, one loop serves all widths.
    [[nodiscard]] bit_planes<Kernels, unsigned> any_width() const noexcept {
        return bit_planes<Kernels, unsigned>(width_);
    }

    [[gnu::noinline]] void gather(word* words, unsigned length,
                                  std::span<const symbol_type> symbols) const noexcept {
        append_planes(words, length, static_cast<unsigned>(symbols.size()),
                      [&](unsigned done, unsigned count, unsigned plane) {
                          return Kernels::gather_bits(&symbols[done], count, plane);
                      });
    }

    [[gnu::noinline]] void scatter(const word* words, unsigned from,
                                   std::span<symbol_type> out) const noexcept {
        std::ranges::fill(out, 0);
        while (!out.empty()) {
            const unsigned skip = from % word_bits;
            const auto count =
                static_cast<unsigned>(std::min<std::size_t>(word_bits - skip, out.size()));
            const word* group = words + offset(from / word_bits);
            for (unsigned plane = 0; plane < width_; ++plane) {
                Kernels::scatter_bits(group[plane] >> skip, out.data(), count, plane);
            }
            from += count;
            out = out.subspan(count);
        }
    }

    /// Occurrences of c before a group. Masks choose the nearer end, as a branch would mispredict.
    unsigned rank_of_group(const word* words, unsigned length, unsigned total, unsigned group,
                           symbol_type c) const noexcept {
        const unsigned groups = groups_for(length);
        const unsigned back = 0U - static_cast<unsigned>(2 * group > groups);
        const unsigned span = group + ((groups - 2 * group) & back);
        const unsigned counted = Kernels::count(words + offset(group & back), span, width_, c);
        const unsigned padding =
            (groups * word_bits - length) & (0U - static_cast<unsigned>(c == 0));
        return counted + ((total + padding - 2 * counted) & back);
    }

    /// read(done, count, plane) gives one plane of the next `count` symbols.
    template <class Read>
    void append_planes(word* words, unsigned length, unsigned total, Read read) const noexcept {
        for (unsigned done = 0; done < total;) {
            const unsigned used = (length + done) % word_bits;
            const unsigned count = std::min(word_bits - used, total - done);
            word* group = words + offset((length + done) / word_bits);
            for (unsigned plane = 0; plane < width_; ++plane) {
                group[plane] = (used == 0 ? 0 : group[plane]) | (read(done, count, plane) << used);
            }
            done += count;
        }
    }

    [[no_unique_address]] Width width_;
};

}  // namespace dynseq::detail
