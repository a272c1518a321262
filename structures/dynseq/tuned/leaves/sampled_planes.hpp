// Bit planes with *rank samples*: each digit's count up to every few groups.
//
//     | span of groups | span of groups | groups | sample 1 | sample 2 |
//                      ^ 1              ^ 2
//
// A rank counts from the nearer sample, over half a span under masks, so no branch depends on the
// position. The samples follow the last group, so that a short leaf pays for none. They count the
// last group's unused places as zeros.
#pragma once

#include <cstring>
#include <dynseq/tuned/leaves/bit_planes.hpp>

namespace dynseq::detail {

/// bit_planes documents the operations. Those that are only inherited do not update the samples.
/// Reach is the number of groups in half a span. Below the default, samples would take more than a
/// twentieth of the space.
template <class Kernels, unsigned Width, unsigned MaxLength,
          unsigned Reach = (MaxLength < 2048           ? 1
                            : Width == 2 || Width == 3 ? 4
                                                       : 8)>
class sampled_planes : public bit_planes<Kernels, kernels::fixed_width<Width>> {
    using planes = bit_planes<Kernels, kernels::fixed_width<Width>>;
    using planes::groups_for;

    static constexpr kernels::fixed_width<Width> width{};

    static constexpr unsigned reach = Reach;
    static constexpr unsigned span = 2 * reach;
    static constexpr unsigned span_digits = span * word_bits;
    static constexpr unsigned digits = 1U << Width;

    using count_type = std::conditional_t<MaxLength + word_bits <= 65536, std::uint16_t, unsigned>;

    /// For single bits it stores only the count of ones.
    struct [[gnu::may_alias]] rank_sample {
        count_type counts[Width == 1 ? 1 : digits];
    };

public:
    constexpr explicit sampled_planes(kernels::fixed_width<Width> bits) noexcept : planes(bits) {}

    [[nodiscard]] constexpr std::size_t bytes_for(unsigned length) const noexcept {
        return planes::bytes_for(length) + groups_for(length) / span * sizeof(rank_sample);
    }

    /// Counts from the sample before i. It serves where half a span would reach past the groups.
    [[nodiscard, gnu::noinline]] unsigned rank(const word* words, unsigned length, unsigned i,
                                               symbol_type c) const noexcept {
        const unsigned m = i / span_digits;
        return (m == 0 ? 0 : before(samples_of(words, length), m, c)) +
               planes::rank(words + std::size_t{m} * span * Width, i % span_digits, c);
    }

    [[nodiscard]] unsigned rank(const word* words, unsigned length, unsigned /*total*/, unsigned i,
                                symbol_type c) const noexcept {
        const unsigned half = i / (reach * word_bits);
        if ((half + 1) * reach > groups_for(length)) [[unlikely]] {
            return rank(words, length, i, c);
        }
        const symbol_type counted = Width == 1 ? 1 : c;
        const unsigned found = before(samples_of(words, length), (half + 1) / 2, counted) +
                               Kernels::template count_beside<reach>(
                                   words + std::size_t{half} * reach * Width,
                                   i % (reach * word_bits), half % 2, width, counted);
        if constexpr (Width == 1) {
            const unsigned flip = c - 1;
            return ((i + 1) & flip) + (found ^ flip);
        }
        return found;
    }

    [[nodiscard]] unsigned select(const word* words, unsigned length, unsigned total, unsigned k,
                                  symbol_type c) const noexcept {
        const unsigned group = planes::guess_group(length, total, k);
        return planes::select_from(words, group, rank(words, length, 0, group * word_bits, c), k,
                                   c);
    }

    void tally(const word* words, unsigned length, unsigned from, unsigned to,
               size_type* counts) const noexcept {
        if (to - from <= (from == 0 ? reach : span) * word_bits) {
            planes::tally(words, from, to, counts);
            return;
        }
        add_ranks(words, length, to, 1, counts);
        if (from > 0) {
            add_ranks(words, length, from, ~size_type{0}, counts);
        }
    }

    void prefetch(const word* words, unsigned length, unsigned i, leaf_use use) const noexcept {
        const auto fetch = [words](std::size_t begin, std::size_t end) {
            for (std::size_t at = begin / 64 * 64; at < end; at += 64) {
                Kernels::prefetch(words, static_cast<std::ptrdiff_t>(at));
            }
        };
        const unsigned half = i / (reach * word_bits);
        const std::size_t first = planes::bytes_for(half * reach * word_bits);
        if (use == leaf_use::read) {
            planes::prefetch(words, length, i, use);
        } else if (use == leaf_use::shift) {
            fetch(first, bytes_for(length));
        } else {
            const std::size_t sample_end =
                planes::bytes_for(length) + (half + 1) / 2 * sizeof(rank_sample);
            fetch(first, first + planes::bytes_for(reach * word_bits));
            fetch(sample_end - 1, sample_end);
        }
    }

    [[gnu::noinline]] void open_group(word* words, unsigned length) const noexcept {
        const unsigned kept = move_samples(words, length, length + 1, length);
        planes::open_group(words, length);
        renew_samples(words, length + 1, kept);
    }

    void insert(word* words, unsigned length, unsigned i, symbol_type c) const noexcept {
        adjust_samples<1>(words, length + 1, i, c);
        planes::insert(words, length, i, c);
    }

    void erase(word* words, unsigned length, unsigned i) const noexcept {
        const symbol_type c = planes::access(words, i);
        planes::erase(words, length, i);
        adjust_samples<-1>(words, length, i, c);
        if (length % word_bits == 1) [[unlikely]] {
            move_samples(words, length, length - 1, length - 1);
        }
    }

    void append(word* words, unsigned length, std::span<const symbol_type> symbols) const noexcept {
        const unsigned longer = length + static_cast<unsigned>(symbols.size());
        const unsigned kept = move_samples(words, length, longer, length);
        planes::append(words, length, symbols);
        renew_samples(words, longer, kept);
    }

    void erase(word* words, unsigned length, unsigned from, unsigned count) const noexcept {
        planes::erase(words, length, from, count);
        renew_samples(words, length - count, move_samples(words, length, length - count, from));
    }

    void join(word* words, std::span<const digit_piece> pieces, unsigned length) const noexcept {
        planes::join(words, pieces, length);
        unsigned kept = 0;
        if (!pieces.empty() && pieces[0].block != nullptr && pieces[0].from == 0) {
            const auto* const source = static_cast<const word*>(pieces[0].block);
            kept = static_cast<unsigned>(pieces[0].count) / span_digits;
            std::memcpy(samples_of(words, length),
                        samples_of(source, static_cast<unsigned>(pieces[0].leaf_length)),
                        kept * sizeof(rank_sample));
        }
        renew_samples(words, length, kept);
    }

    /// Counts all samples anew but the first `kept`.
    [[gnu::noinline]] void renew_samples(word* words, unsigned length,
                                         unsigned kept) const noexcept {
        rank_sample* const samples = samples_of(words, length);
        for (unsigned m = kept; m < groups_for(length) / span; ++m) {
            std::array<size_type, digits> counts{};
            if constexpr (Width > 2) {
                planes::tally(words, m * span_digits, (m + 1) * span_digits, counts.data());
            } else {
                counts[0] = span_digits;
                for (symbol_type c = 1; c < digits; ++c) {
                    counts[c] = Kernels::count(words + m * span * Width, span, width, c);
                    counts[0] -= counts[c];
                }
            }
            for (unsigned c = Width == 1 ? 1 : 0; c < digits; ++c) {
                samples[m].counts[Width == 1 ? 0 : c] =
                    static_cast<count_type>(before(samples, m, c) + counts[c]);
            }
        }
    }

    /// count(group, c) gives the occurrences before a group.
    template <class Count>
    static void write_samples(word* words, unsigned length, Count count) noexcept {
        rank_sample* const samples = samples_of(words, length);
        for (unsigned m = 1; m <= groups_for(length) / span; ++m) {
            for (unsigned c = Width == 1 ? 1 : 0; c < digits; ++c) {
                samples[m - 1].counts[Width == 1 ? 0 : c] =
                    static_cast<count_type>(count(m * span, c));
            }
        }
    }

    [[nodiscard]] bool is_sound(const word* words, unsigned length) const noexcept {
        digit_counts counts{};
        for (unsigned m = 1; m <= groups_for(length) / span; ++m) {
            planes::tally(words, (m - 1) * span_digits, m * span_digits, counts.data());
            for (unsigned c = 0; c < digits; ++c) {
                if (before(samples_of(words, length), m, c) != counts[c]) {
                    return false;
                }
            }
        }
        return planes::is_sound(words, length);
    }

private:
    static const rank_sample* samples_of(const word* words, unsigned length) noexcept {
        return reinterpret_cast<const rank_sample*>(words +
                                                    std::size_t{groups_for(length)} * Width);
    }

    static rank_sample* samples_of(word* words, unsigned length) noexcept {
        return reinterpret_cast<rank_sample*>(words + std::size_t{groups_for(length)} * Width);
    }

    /// The count of c at sample m. Sample 0 is not stored: the last group is read in its place, and
    /// masked out.
    static unsigned before(const rank_sample* samples, unsigned m, symbol_type c) noexcept {
        Kernels::meter::count(work::words);
        if (sizeof(rank_sample) > Width * sizeof(word) && m == 0) {
            return 0;
        }
        const unsigned stored =
            (samples + m - 1)->counts[Width == 1 ? 0 : c] & (0U - static_cast<unsigned>(m > 0));
        const unsigned flip = Width == 1 ? c - 1 : 0;
        return ((m * span_digits + 1) & flip) + (stored ^ flip);
    }

    /// Adds `sign` times each digit's rank at i, modulo 2^64.
    [[gnu::noinline]] void add_ranks(const word* words, unsigned length, unsigned i, size_type sign,
                                     size_type* counts) const noexcept {
        const unsigned m = std::min((i + span_digits / 2) / span_digits, groups_for(length) / span);
        const unsigned at = m * span_digits;
        std::array<size_type, digits> between{};
        planes::tally(words, std::min(i, at), std::max(i, at), between.data());
        const size_type side = 0 - size_type{at > i};
        const size_type flip = 0 - (sign >> 63);
        for (unsigned c = 0; c < digits; ++c) {
            const size_type rank =
                before(samples_of(words, length), m, c) + (between[c] ^ side) - side;
            counts[c] += (rank ^ flip) - flip;
        }
    }

    /// Corrects the samples after i for a c that is inserted or erased there. Each trades c for the
    /// digit that crosses the sample's position, which must lie just before that position.
    template <int Delta>
    static void adjust_samples(word* words, unsigned length, unsigned i, symbol_type c) noexcept {
        rank_sample* const end = samples_of(words, length) + groups_for(length) / span;
        const word* last = words + std::size_t{i / span_digits} * span * Width;
        for (rank_sample* sample = samples_of(words, length) + i / span_digits; sample < end;
             ++sample) {
            last += std::size_t{span} * Width;
            const symbol_type crossing = Kernels::last_symbol(last - Width, width);
            const auto add = [sample](symbol_type digit, unsigned amount) {
                sample->counts[digit] = static_cast<count_type>(sample->counts[digit] + amount);
            };
            if constexpr (Width == 1) {
                add(0, static_cast<unsigned>(Delta) * (c - crossing));
            } else if constexpr (sizeof(rank_sample) == sizeof(word) &&
                                 std::endian::native == std::endian::little) {
                word all = 0;  // no count leaves its range, so one sum serves them all
                std::memcpy(&all, sample, sizeof all);
                all +=
                    static_cast<word>(Delta) * ((word{1} << 16 * c) - (word{1} << 16 * crossing));
                std::memcpy(sample, &all, sizeof all);
            } else {
                add(c, static_cast<unsigned>(Delta));
                add(crossing, static_cast<unsigned>(-Delta));
            }
            Kernels::meter::count(work::words, Width + 1);
        }
    }

    /// Moves the samples up to position i to their place at a new length, and returns how many.
    [[gnu::noinline]] static unsigned move_samples(word* words, unsigned length,
                                                   unsigned new_length, unsigned i) noexcept {
        const unsigned kept = i / span_digits;
        std::memmove(samples_of(words, new_length), samples_of(words, length),
                     kept * sizeof(rank_sample));
        return kept;
    }
};

}  // namespace dynseq::detail
