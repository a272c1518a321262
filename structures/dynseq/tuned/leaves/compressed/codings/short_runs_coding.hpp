// Codes that come in runs too short for a token, as in the BWT of a few related genomes.
//
//     an item:   | code | length - 1, in three bits |
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/item_planes.hpp>

namespace dynseq::detail {

/// tier_coding documents the operations.
template <class Kernels>
class short_runs_coding : public item_planes<Kernels> {
    using base = item_planes<Kernels>;
    using base::close, base::get, base::items, base::open, base::planes, base::set, base::spare,
        base::tier;
    using typename base::place;

    static constexpr unsigned length_bits = 3;
    static constexpr unsigned longest = 1U << length_bits;

public:
    static constexpr unsigned item_weight = 24;

    static bool suits(tier_census census) noexcept {
        return census.width >= 1 && census.width <= 2;
    }

    /// The estimate is raised by an eighth, as this is the slowest coding and must save that much.
    static tier_estimate estimate(tier_census census) noexcept {
        return {std::max(census.runs, (census.length + 5 * census.runs) / longest) * 9 / 8,
                census.width + length_bits};
    }

    static unsigned width_at(unsigned planes_of_item) noexcept {
        return planes_of_item - length_bits - 1 < 2 ? planes_of_item - length_bits : no_width;
    }

    // NOLINTNEXTLINE(readability-non-const-parameter): the writer writes through it.
    static bool write(const word* plain, tier_header& header, word* out, unsigned room) noexcept {
        typename base::writer all(header, out, room);
        bit_planes<Kernels, unsigned>(width_at(header.planes))
            .for_each_run(plain, 0, header.length, [&all](symbol_type code, size_type length) {
                for (; length > longest; length -= longest) {
                    all.add(item_of(code, longest));
                }
                all.add(item_of(code, static_cast<unsigned>(length)));
            });
        return all.finish();
    }

    explicit short_runs_coding(const tier_view& view) noexcept : base(view) {}

    [[nodiscard]] ranked_digit find(unsigned i) const noexcept { return found_at(item_at(i), i); }

    [[nodiscard]] unsigned rank(unsigned i, symbol_type code) const noexcept {
        return i == 0 ? 0 : rank_at(item_at(i - 1), i, code);
    }

    [[nodiscard]] unsigned select(unsigned k, symbol_type code) const noexcept {
        const place at = base::seek(k, all_of(code), those_of(code));
        return base::sum_before(at.item, all_codes(), sizes) + k - at.before;
    }

    [[nodiscard]] unsigned insert(unsigned i, symbol_type code) const noexcept {
        if (i == 0) {
            prepend(0, code);
            return 0;
        }
        const place at = item_at(i - 1);
        const unsigned before = tier().ranks(code) ? rank_at(at, i, code) : 0;
        const unsigned packed_run = get(at.item);
        const unsigned within = i - at.before;
        if (code_of(packed_run) == code && length_of(packed_run) < longest) {
            set(at.item, packed_run + 1);
        } else if (code_of(packed_run) == code) {
            set(at.item, item_of(code, longest / 2));
            open(at.item, item_of(code, longest / 2 + 1));
        } else {
            if (within < length_of(packed_run)) {
                set(at.item, packed_run - within);
                open(at.item, item_of(code_of(packed_run), within));
            }
            prepend(at.item + 1, code);
        }
        return before;
    }

    [[nodiscard]] ranked_digit erase(unsigned i) const noexcept {
        const place at = item_at(i);
        const ranked_digit erased = found_at(at, i);
        if (const unsigned packed_run = get(at.item); length_of(packed_run) > 1) {
            set(at.item, packed_run - 1);
        } else {
            close(at.item);
        }
        join(at.item);
        return erased;
    }

    void tally(unsigned from, unsigned to, size_type* counts) const noexcept {
        if (to - from <= 4 * word_bits) {  // one search and a read, in place of two searches
            for (tier_cursor at = cursor_at(from); from < to; from += word_bits) {
                const unsigned count = std::min(to - from, word_bits);
                Kernels::tally(read(at, count).data(), 0, count, kernels::fixed_width<2>(), counts);
            }
            return;
        }
        for (symbol_type code = 0; code < tier().codes; ++code) {
            counts[code] += rank(to, code) - rank(from, code);
        }
    }

    [[nodiscard]] tier_cursor cursor_at(unsigned i) const noexcept {
        const place at = i == 0 ? place{} : item_at(i - 1);
        return {at.item, i - at.before};
    }

    digit_group read(tier_cursor& at, unsigned count) const noexcept {
        digit_group codes{};
        for (unsigned done = 0;; at = {at.item + 1, 0}) {
            const unsigned packed_run = get(at.item);
            const word run = low_mask(length_of(packed_run) - at.passed) << done;
            codes[0] |= run & spread_bit(packed_run, length_bits);
            codes[1] |= run & spread_bit(packed_run, length_bits + 1);
            if (done + length_of(packed_run) - at.passed >= count) {
                at.passed += count - done;
                return codes;
            }
            done += length_of(packed_run) - at.passed;
        }
    }

    [[nodiscard]] bool is_sound() const noexcept {
        bool adds_up = base::ends_in_zeros() && base::adds_up_to(all_codes(), sizes);
        for (symbol_type code = 0; code < tier().codes; ++code) {
            adds_up = adds_up && base::adds_up_to(all_of(code), those_of(code));
        }
        return adds_up;
    }

private:
    static unsigned item_of(symbol_type code, unsigned length) noexcept {
        return code << length_bits | (length - 1);
    }
    static symbol_type code_of(unsigned item) noexcept { return item >> length_bits; }
    static unsigned length_of(unsigned item) noexcept { return item % longest + 1; }

    static constexpr auto sizes = [](const word* group, word among) {
        return count_ones(among) + count_ones(group[0] & among) + 2 * count_ones(group[1] & among) +
               4 * count_ones(group[2] & among);
    };

    /// Weighs only the runs of one code. A code of one bit reads its only plane twice.
    [[nodiscard]] auto those_of(symbol_type code) const noexcept {
        return
            [last = planes() - 1, low = spread_bit(code, 0),
             high = spread_bit(code, planes() - 1 - length_bits)](const word* group, word among) {
                return sizes(group, among & ~((group[length_bits] ^ low) | (group[last] ^ high)));
            };
    }

    // A spare item reads as one code 0.
    [[nodiscard]] unsigned all_codes() const noexcept { return tier().header->length + spare(); }
    [[nodiscard]] unsigned all_of(symbol_type code) const noexcept {
        return tier().total(code) + (code == 0 ? spare() : 0);
    }

    [[nodiscard, gnu::noinline]] place item_at(unsigned i) const noexcept {
        return base::seek(i, all_codes(), sizes);
    }

    [[nodiscard, gnu::noinline]] unsigned rank_at(place at, unsigned i,
                                                  symbol_type code) const noexcept {
        return base::sum_before(at.item, all_of(code), those_of(code)) +
               (code_of(get(at.item)) == code ? i - at.before : 0);
    }

    [[nodiscard]] ranked_digit found_at(place at, unsigned i) const noexcept {
        const symbol_type code = code_of(get(at.item));
        return {tier().ranks(code) ? rank_at(at, i, code) : 0, code};
    }

    /// Puts a code before an item, or at the end.
    void prepend(unsigned item, symbol_type code) const noexcept {
        if (const unsigned packed_run = item < items() ? get(item) : longest - 1;
            code_of(packed_run) == code && length_of(packed_run) < longest) {
            set(item, packed_run + 1);
        } else {
            open(item, item_of(code, 1));
        }
    }

    /// Merges an item into the one before it, if they have one code and fit.
    void join(unsigned item) const noexcept {
        if (item == 0 || item >= items()) {
            return;
        }
        const unsigned first = get(item - 1);
        const unsigned second = get(item);
        if (code_of(first) == code_of(second) && length_of(first) + length_of(second) <= longest) {
            set(item - 1, first + length_of(second));
            close(item);
        }
    }
};

}  // namespace dynseq::detail
