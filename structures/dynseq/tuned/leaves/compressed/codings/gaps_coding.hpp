// Bits of which few are ones, as the gaps between those. It comes within a few percent of the
// entropy of independent bits.
//
// An item of value v stands for v zeros and then a one. The largest value stands for that many
// zeros and no one, so a long gap takes several items. The last item ends in a one past the end.
//
//     two planes:   | 1 | 0 | 3 | 2 | 1 |      01, 1, 000, 001, 0
#pragma once

#include <dynseq/tuned/leaves/compressed/codings/item_planes.hpp>

namespace dynseq::detail {

/// tier_coding documents the operations.
template <class Kernels>
class gaps_coding : public item_planes<Kernels> {
    using base = item_planes<Kernels>;
    using base::close, base::get, base::items, base::open, base::planes, base::set, base::spare,
        base::tier;
    using typename base::place;

    static constexpr unsigned least_planes = 2;
    static constexpr unsigned most_planes = 9;

public:
    static constexpr unsigned item_weight = 9;

    /// Needs bits of which more than 5/8 are zeros.
    static bool suits(tier_census census) noexcept {
        return census.width == 1 && 8 * census.zeros > 5 * census.length;
    }

    /// Estimates the size as if the bits were independent. Then 1 - q^k of the items end in a one,
    /// where q is the share of zeros and k the largest item. Each item is charged 1/8 bit extra.
    static tier_estimate estimate(tier_census census) noexcept {
        const double ones = census.length - census.zeros + 1;
        const double q = census.zeros / (census.zeros + ones);
        tier_estimate best{};
        double power = q;
        for (unsigned tried = least_planes; tried <= most_planes; ++tried) {
            power *= power * q;
            const auto count = static_cast<unsigned>(ones / (1 - power));
            if (best.planes == 0 || count * (8 * tried + 1) < best.items * (8 * best.planes + 1)) {
                best = {count, tried};
            }
        }
        return best;
    }

    static unsigned width_at(unsigned planes_of_item) noexcept {
        return least_planes <= planes_of_item && planes_of_item <= most_planes ? 1 : no_width;
    }

    // NOLINTNEXTLINE(readability-non-const-parameter): the writer writes through it.
    static bool write(const word* plain, tier_header& header, word* out, unsigned room) noexcept {
        typename base::writer all(header, out, room);
        const unsigned largest = (1U << header.planes) - 1;
        unsigned next = 0;
        const auto add_one = [&](unsigned at) {
            for (; at - next >= largest; next += largest) {
                all.add(largest);
            }
            all.add(at - std::exchange(next, at + 1));
        };
        for (unsigned first = 0; first < header.length; first += word_bits) {
            for (word ones = plain[first / word_bits]; ones != 0; ones &= ones - 1) {
                add_one(first + static_cast<unsigned>(std::countr_zero(ones)));
            }
        }
        add_one(header.length);
        return all.finish();
    }

    explicit gaps_coding(const tier_view& view) noexcept : base(view) {}

    [[nodiscard]] ranked_digit find(unsigned i) const noexcept { return found_at(item_at(i), i); }

    [[nodiscard]] unsigned rank(unsigned i, symbol_type code) const noexcept {
        return rank_at(item_at(i), i, code);
    }

    [[nodiscard]] unsigned select(unsigned k, symbol_type code) const noexcept {
        if (code == 0) {
            return k + ones_before(base::seek(k, tier().total(0), zeros()).item);
        }
        const unsigned item = base::seek(k, all_ones(), ones()).item;
        return k + base::sum_before(item, tier().total(0), zeros()) + get(item);
    }

    [[nodiscard]] unsigned insert(unsigned i, symbol_type code) const noexcept {
        const place at = item_at(i);
        const unsigned before = tier().ranks(code) ? rank_at(at, i, code) : 0;
        const unsigned within = i - at.before;
        if (code == 0) {
            lengthen(at.item, 1);
        } else if (const unsigned value = get(at.item); value != largest() || within == 0) {
            set(at.item, value - within);
            open(at.item, within);
        } else {
            set(at.item, within);
            lengthen(at.item + 1, value - within);
        }
        return before;
    }

    [[nodiscard]] ranked_digit erase(unsigned i) const noexcept {
        const place at = item_at(i);
        const ranked_digit erased = found_at(at, i);
        if (erased.digit == 1) {
            const unsigned gap = get(at.item);
            close(at.item);
            lengthen(at.item, gap);
        } else {
            shorten(at.item, 1);
        }
        return erased;
    }

    /// Inserts up to `most` zeros, and returns how many. It adds at most one item.
    [[nodiscard]] unsigned insert_zeros(unsigned i, unsigned most) const noexcept {
        const unsigned count = std::min(most, largest() - 1);
        lengthen(item_at(i).item, count);
        return count;
    }

    /// Erases up to `most` of the zeros from i on, and returns how many.
    [[nodiscard]] unsigned erase_zeros(unsigned i, unsigned most) const noexcept {
        const place at = item_at(i);
        const unsigned count = std::min(most, get(at.item) - (i - at.before));
        shorten(at.item, count);
        return count;
    }

    void tally(unsigned from, unsigned to, size_type* counts) const noexcept {
        const unsigned found = rank(to, 1) - rank(from, 1);
        counts[0] += to - from - found;
        counts[1] += found;
    }

    [[nodiscard]] tier_cursor cursor_at(unsigned i) const noexcept {
        const place at = item_at(i);
        return {at.item, i - at.before};
    }

    digit_group read(tier_cursor& at, unsigned count) const noexcept {
        word bits = 0;
        unsigned done = 0;
        for (unsigned value = 0; done + (value = get(at.item)) - at.passed < count;
             at = {at.item + 1, 0}) {
            const unsigned ends_in_one = value != largest() ? 1 : 0;
            done += value - at.passed;
            bits |= word{ends_in_one} << done;
            done += ends_in_one;
        }
        at.passed += count - done;
        return {bits};
    }

    [[nodiscard]] bool is_sound() const noexcept {
        return items() > 0 && base::ends_in_zeros() && get(items() - 1) != largest() &&
               tier().codes == 2 && base::adds_up_to(tier().total(0), zeros()) &&
               base::adds_up_to(all_ones(), ones());
    }

private:
    [[nodiscard]] unsigned largest() const noexcept { return (1U << planes()) - 1; }
    [[nodiscard]] unsigned all_ones() const noexcept { return tier().total(1) + 1 + spare(); }

    [[nodiscard]] auto zeros() const noexcept {
        return [count = planes()](const word* group, word among) {
            unsigned sum = 0;
            for (unsigned plane = 0; plane < count; ++plane) {
                sum += count_ones(group[plane] & among) << plane;
            }
            return sum;
        };
    }

    [[nodiscard]] word ending_in_one(const word* group) const noexcept {
        word are_largest = ~word{0};
        for (unsigned plane = 0; plane < planes(); ++plane) {
            are_largest &= group[plane];
        }
        return ~are_largest;
    }

    [[nodiscard]] auto ones() const noexcept {
        return [this](const word* group, word among) {
            return count_ones(ending_in_one(group) & among);
        };
    }

    /// Needs i <= length. Each number of planes has a search of its own, without inner loops.
    template <unsigned Planes = least_planes>
    [[nodiscard, gnu::noinline]] place item_at(unsigned i) const noexcept {
        if constexpr (Planes < most_planes) {
            if (planes() > Planes) {
                return item_at<Planes + 1>(i);
            }
        }
        return base::seek(i, tier().total(0) + all_ones(), [](const word* group, word among) {
            unsigned sum = 0;
            word are_largest = among;
            for (unsigned plane = 0; plane < Planes; ++plane) {
                sum += count_ones(group[plane] & among) << plane;
                are_largest &= group[plane];
            }
            return sum + count_ones(among ^ are_largest);
        });
    }

    [[nodiscard, gnu::noinline]] unsigned ones_before(unsigned item) const noexcept {
        return base::sum_before(item, all_ones(), ones());
    }

    [[nodiscard]] unsigned rank_at(place at, unsigned i, symbol_type code) const noexcept {
        const unsigned found = ones_before(at.item);
        return code == 1 ? found : i - found;
    }

    [[nodiscard]] ranked_digit found_at(place at, unsigned i) const noexcept {
        const symbol_type code = i - at.before == get(at.item) ? 1 : 0;
        return {tier().ranks(code) ? rank_at(at, i, code) : 0, code};
    }

    /// The first item from this one on that ends in a one.
    [[nodiscard]] unsigned end_of_gap(unsigned item) const noexcept {
        for (;; item += word_bits - item % word_bits) {
            if (const word ends = ending_in_one(base::group_of(item)) >> item % word_bits;
                ends != 0) {
                return item + static_cast<unsigned>(std::countr_zero(ends));
            }
        }
    }

    /// Takes up to largest() zeros from the gap that an item lies in.
    void shorten(unsigned item, unsigned count) const noexcept {
        item = end_of_gap(item);
        if (const unsigned value = get(item); value >= count) {
            set(item, value - count);
        } else {
            close(item);
            set(item - 1, largest() + value - count);
        }
    }

    /// Adds fewer than largest() zeros to the gap that an item lies in.
    [[gnu::noinline]] void lengthen(unsigned item, unsigned added) const noexcept {
        item = end_of_gap(item);
        added += get(item);
        set(item, std::min(added, largest()));
        if (added >= largest()) {
            open(item + 1, added - largest());
        }
    }
};

}  // namespace dynseq::detail
