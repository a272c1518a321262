// The literals of a compressed leaf, as a sequence of digits.
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/tier_codings.hpp>
#include <dynseq/tuned/leaves/compressed/translation.hpp>

namespace dynseq::detail {

/// Positions count the literals alone. Only rank() and total() take a digit that is not covered.
template <class Kernels>
class literal_tiers {
    using codings = tier_codings<Kernels>;

public:
    explicit literal_tiers(leaf_layout leaf) noexcept : leaf_(leaf), header_(leaf.header()) {}

    [[nodiscard]] bool covers(symbol_type c) const noexcept {
        return header_.place_of[c] < header_.covered;
    }
    [[nodiscard]] unsigned total(symbol_type c) const noexcept {
        return leaf_.counts()[header_.place_of[c]];
    }

    [[nodiscard]] unsigned rank(unsigned i, symbol_type c) const noexcept {
        return total(c) == 0 ? 0 : rank_of_covered(i, c);
    }

    /// The rank means nothing unless `is_ranked`.
    [[nodiscard, gnu::noinline]] ranked_digit find(unsigned i, bool is_ranked) const noexcept {
        return descend(i, is_ranked, [](const tier_view& tier, unsigned at) {
            return codings::with(tier, [=](auto coded) { return coded.find(at); });
        });
    }

    [[nodiscard, gnu::noinline]] unsigned select(unsigned k, symbol_type c) const noexcept {
        const unsigned place = header_.place_of[c];
        for (unsigned t = place < header_.common ? 1 : 2; t-- > 0;) {
            k = codings::with(view(t),
                              [&](auto coded) { return coded.select(k, code_of(t, place)); });
        }
        return k;
    }

    /// Needs room for two more items in each tier.
    [[nodiscard, gnu::noinline]] unsigned insert(unsigned i, symbol_type c,
                                                 bool is_ranked) const noexcept {
        for_each_step(c, is_ranked, [&](const tier_view& tier, symbol_type code) {
            i = codings::with(tier, [=](auto coded) { return coded.insert(i, code); });
            ++tier.header->length;
        });
        leaf_.spend_budget(information_bits(++leaf_.counts()[header_.place_of[c]]));
        return i;
    }

    [[nodiscard, gnu::noinline]] ranked_digit erase(unsigned i, bool is_ranked) const noexcept {
        const ranked_digit erased = descend(i, is_ranked, [](const tier_view& tier, unsigned at) {
            const auto removed = codings::with(tier, [=](auto coded) { return coded.erase(at); });
            --tier.header->length;
            return removed;
        });
        leaf_.spend_budget(2 * information_bits(--leaf_.counts()[header_.place_of[erased.digit]]) -
                           1);
        return erased;
    }

    /// Whether insert_common() can insert a run of this digit in one step.
    [[nodiscard]] bool counts_runs_of(symbol_type c) const noexcept {
        return has_gaps() && header_.place_of[c] == 0;
    }

    /// Inserts up to `most` copies of the most frequent digit, and returns how many. Needs
    /// counts_runs_of() that digit, and room as for insert().
    [[nodiscard]] unsigned insert_common(unsigned i, unsigned most) const noexcept {
        const tier_view tier = view(0);
        const unsigned count = gaps_coding<Kernels>(tier).insert_zeros(i, most);
        count_common(count, count);
        return count;
    }

    /// About how many steps erase_range() takes.
    [[nodiscard]] unsigned steps_for(unsigned count) const noexcept {
        return has_gaps() ? 2 * (count * (header_.tiers[0].items + 0U) / (leaf_.literals() + 1))
                          : count;
    }

    void erase_range(unsigned i, unsigned count) const noexcept {
        while (count > 0) {
            const tier_view tier = view(0);
            if (const unsigned zeros =
                    has_gaps() ? gaps_coding<Kernels>(tier).erase_zeros(i, count) : 0;
                zeros > 0) {
                count_common(0 - zeros, zeros);
                count -= zeros;
            } else {
                (void)erase(i, false);
                --count;
            }
        }
    }

    /// Adds each digit's occurrences in [from, to) to counts[digit].
    [[gnu::noinline]] void tally(unsigned from, unsigned to, size_type* counts) const noexcept {
        if (to - from == leaf_.literals()) {
            for (unsigned place = 0; place < header_.covered; ++place) {
                counts[header_.digit_at[place]] += leaf_.counts()[place];
            }
            return;
        }
        for (unsigned t = 0; from < to; ++t) {
            const tier_view tier = view(t);
            const digit_counts found = tally_codes(tier, from, to);
            for (unsigned code = 0; code < std::min(tier.codes, tier.escape); ++code) {
                counts[header_.digit_at[t * header_.common + code]] += found[code];
            }
            if (tier.escape >= tier.codes) {
                return;
            }
            from = escapes_before(tier, from);
            to = from + static_cast<unsigned>(found[tier.escape]);
        }
    }

    /// Prefetches five lines of the common tier, around where position i of `length` should lie.
    void prefetch(size_type i, size_type length) const noexcept {
        if (leaf_.words_in(0) >= 64) {
            const auto guess =
                static_cast<std::ptrdiff_t>(leaf_.words_in(0) * sizeof(word) * i / length);
            for (std::ptrdiff_t beside = -128; beside <= 128; beside += 64) {
                Kernels::prefetch(leaf_.section(0), guess + beside);
            }
            Kernels::prefetch(leaf_.section(1), -16);  // the rank samples, or the nearer end
        }
    }

    /// Gives the literals from a position on.
    class reader {
    public:
        reader(const literal_tiers& all, unsigned i) noexcept
            : views_{all.view(0), all.view(1)},
              digits_of_{translation(all.header_.digit_at, bits_for(views_[0].codes)),
                         translation({all.header_.digit_at.nibbles >> 4 * (views_[0].escape % 16)},
                                     bits_for(views_[1].codes))} {
            for (unsigned t = 0; t < 2; ++t) {
                const tier_view& tier = views_[t];
                cursors_[t] = codings::with(tier, [=](auto coded) { return coded.cursor_at(i); });
                i = escapes_before(tier, i);
            }
        }

        /// Needs 1 <= count <= 64. Further bits may be set above them.
        [[gnu::noinline]] digit_group take(unsigned count) noexcept {
            const digit_group codes = read(0, count);
            digit_group digits = digits_of_[0](codes);
            const word escaped =
                views_[0].escapes == 0
                    ? 0
                    : Kernels::matches(codes.data(), kernels::fixed_width<4>(), views_[0].escape) &
                          low_mask_inclusive(count);
            if (escaped != 0) {
                const digit_group rare = digits_of_[1](read(1, count_ones(escaped)));
                for (unsigned plane = 0; plane < 4; ++plane) {
                    digits[plane] =
                        (digits[plane] & ~escaped) | Kernels::deposit_bits(rare[plane], escaped);
                }
            }
            Kernels::meter::count(work::words, 4);
            return digits;
        }

    private:
        [[gnu::noinline]] digit_group read(unsigned t, unsigned count) noexcept {
            return codings::with(views_[t],
                                 [&](auto coded) { return coded.read(cursors_[t], count); });
        }

        std::array<tier_view, 2> views_;
        std::array<translation, 2> digits_of_;
        std::array<tier_cursor, 2> cursors_;
    };

    /// Needs sections that lie within the block. All else may be anything.
    [[nodiscard, gnu::cold]] bool is_sound() const noexcept {
        const unsigned digits = 1U << header_.digit_bits;
        bool holds = header_.common <= header_.covered && header_.covered <= digits &&
                     header_.place_of.nibbles == header_.digit_at.inverse().nibbles &&
                     header_.digit_at.nibbles == header_.place_of.inverse().nibbles &&
                     (header_.covered > header_.common || header_.tiers[1].length == 0);
        for (unsigned place = 0; place < digits; ++place) {
            holds = holds && header_.digit_at[place] < digits &&
                    (place < header_.covered || leaf_.counts()[place] == 0);
        }
        return holds && is_sound(0) && is_sound(1);
    }

private:
    static constexpr unsigned no_escape = 16;

    [[nodiscard]] bool has_gaps() const noexcept {
        return header_.tiers[0].coding == gaps_coding_number;
    }

    /// Adds `change`, modulo 2^16, to the counts of the most frequent digit, after `digits` copies
    /// of it were inserted or erased.
    void count_common(unsigned change, unsigned digits) const noexcept {
        header_.tiers[0].length = static_cast<std::uint16_t>(header_.tiers[0].length + change);
        leaf_.counts()[0] = static_cast<std::uint16_t>(leaf_.counts()[0] + change);
        leaf_.spend_budget(static_cast<size_type>(std::bit_width(digits)));
    }

    [[nodiscard]] tier_view view(unsigned t, bool is_ranked = true) const noexcept {
        const unsigned rare = header_.covered - header_.common;
        const bool escapes = t == 0 && rare > 0;
        return {leaf_.section(t),
                &header_.tiers[t],
                leaf_.counts() + t * header_.common,
                t == 0 ? header_.common + (escapes ? 1U : 0U) : rare,
                escapes ? header_.common : no_escape,
                escapes ? header_.tiers[1].length : 0U,
                is_ranked};
    }

    [[nodiscard]] symbol_type code_of(unsigned t, unsigned place) const noexcept {
        return t == 0 ? std::min<unsigned>(place, header_.common) : place - header_.common;
    }

    [[nodiscard, gnu::noinline]] unsigned rank_of_covered(unsigned i,
                                                          symbol_type c) const noexcept {
        for_each_step(c, true, [&](const tier_view& tier, symbol_type code) {
            i = codings::with(tier, [=](auto coded) { return coded.rank(i, code); });
        });
        return i;
    }

    /// Calls step(tier, code) on the one or two tiers that have a code for a digit.
    template <class Step>
    void for_each_step(symbol_type c, bool is_ranked, Step step) const noexcept {
        const unsigned place = header_.place_of[c];
        for (unsigned t = 0, tiers = place < header_.common ? 1 : 2; t < tiers; ++t) {
            step(view(t, is_ranked), code_of(t, place));
        }
    }

    /// Finds the digit at i and its rank, through one tier or both. step(tier, position) gives a
    /// code with its rank.
    template <class Step>
    [[nodiscard]] ranked_digit descend(unsigned i, bool is_ranked, Step step) const noexcept {
        for (unsigned t = 0;; ++t) {
            const tier_view tier = view(t, is_ranked);
            const ranked_digit found = step(tier, i);
            if (found.digit != tier.escape) {
                return {found.rank, header_.digit_at[t * header_.common + found.digit]};
            }
            i = found.rank;
        }
    }

    /// About the information in one literal whose digit occurs `alike` times: lg(literals / alike).
    [[nodiscard]] unsigned information_bits(unsigned alike) const noexcept {
        return static_cast<unsigned>(1 + std::bit_width(leaf_.literals()) - std::bit_width(alike));
    }

    [[gnu::noinline]] static unsigned escapes_before(const tier_view& tier, unsigned i) noexcept {
        return tier.escapes == 0 || i == 0
                   ? 0
                   : codings::with(tier, [&](auto coded) { return coded.rank(i, tier.escape); });
    }

    [[gnu::noinline]] static digit_counts tally_codes(const tier_view& tier, unsigned from,
                                                      unsigned to) noexcept {
        digit_counts found{};
        codings::with(tier, [&](auto coded) { coded.tally(from, to, found.data()); });
        return found;
    }

    [[nodiscard, gnu::cold]] bool is_sound(unsigned t) const noexcept {
        const tier_view tier = view(t);
        const tier_header& stored = header_.tiers[t];
        if (stored.coding >= codings::count || stored.length > most_literals) {
            return false;
        }
        const unsigned width = codings::with(stored.coding, [&](auto type) {
            return decltype(type)::type::width_at(stored.planes);
        });
        const unsigned used = codings::words_for(stored, stored.items);
        unsigned all = 0;
        for (unsigned code = 0; code < tier.codes; ++code) {
            all += tier.total(code);
        }
        if (width > header_.digit_bits || tier.codes > 1U << width || all != stored.length ||
            stored.items > stored.length + 1 || used > leaf_.words_in(t) ||
            !codings::with(tier, [](auto coded) { return coded.is_sound(); })) {
            return false;
        }
        const digit_counts found = tally_codes(tier, 0, stored.length);
        for (unsigned code = 0; code < tier.codes; ++code) {
            if (found[code] != tier.total(code)) {
                return false;
            }
        }
        return true;
    }

    leaf_layout leaf_;
    leaf_header& header_;
};

}  // namespace dynseq::detail
