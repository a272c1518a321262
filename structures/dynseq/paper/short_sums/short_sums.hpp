// Lemma 1 (Raman, Raman and Rao): a short sequence with sum, search and update in constant time.
//
//     | low | frozen | tops | shift | cursor | fusion node | fusion node | full ... |
//
// `full` has each prefix sum as it was a little while ago. `low` packs the low 15 bits of each as
// it is now, so that their difference is the entry's pending change, and an update is one packed
// addition. A fusion node over the stale sums narrows a search to those near the target, and one
// packed comparison of `low` decides among these.
//
// That is the worst case. A search first guesses by one packed comparison of `tops`, the leading
// bits of the stale sums, and is done if two exact sums confirm the guess.
//
// Each update takes a step of a cycle that keeps the stale sums close. The cycle freezes a copy of
// `low`, builds the spare fusion node for the frozen sums in two sweeps, turns to that node, and in
// a third sweep refreshes `full` and `tops`, one entry per step.
//
// Near the leaves, sums have O(lg lg n) bits and fit the packed word whole. So those that cannot
// reach 2^15 need `low` alone, and those below 2^20 the same with wider lanes.
#pragma once

#include <cstdint>
#include <dynseq/basics/bit_fields.hpp>
#include <dynseq/basics/checks.hpp>
#include <dynseq/paper/short_sums/fusion_node.hpp>

namespace dynseq::detail {

/// An entry that a search has found, and the sum of those before it.
struct found_entry {
    unsigned index;
    size_type before;
};

/// Describes the layout only: the caller owns the words and the number of entries in use.
template <class Meter>
class short_sums {
public:
    /// Needs 2 <= capacity <= 64, most_total < 2^63 and most_delta <= 64.
    short_sums(unsigned capacity, size_type most_total, unsigned most_delta) noexcept
        : sum_bits_(bits_for(most_total + 1)),
          low_words_(is_middling() ? middle.limbs(capacity) : low.limbs(capacity)),
          steps_(divide_up(5 * capacity * most_delta, max_drift - 2 * most_delta)),
          drift_((5 * capacity / steps_ + 2) * most_delta),
          index_(capacity, std::max(sum_bits_, low_bits) - coarse_shift),
          full_at_(3 * low_words_ + 2 + 2 * index_.words()),
          words_(is_narrow() ? low_words_ : full_at_ + capacity * sum_bits_ / word_bits + 2) {}

    [[nodiscard]] unsigned words() const noexcept { return words_; }

    /// Makes the sequence entry(0), ..., entry(count - 1), in O(count) time. Needs count >= 1.
    template <class Entry>
    void assign(word* data, unsigned count, Entry entry) const noexcept {
        size_type total = 0;
        const packed_lanes<Meter>& lanes = is_middling() ? middle : low;
        for (unsigned i = 0; i < lanes.whole_limbs(count); ++i) {  // spare lanes repeat the total
            total += i < count ? entry(i) : 0;
            lanes.set(data, i, total);
            if (!is_narrow() && i < count) {
                store_bits(data + full_at_, std::size_t{i} * sum_bits_, sum_bits_, total);
            }
        }
        Meter::count(work::words, count);
        if (!is_narrow()) {
            // The shift leaves room for the total to double before the tops stop being useful.
            shift(data) = std::max(bits_for(total + 1), low_bits - 1) - (low_bits - 1);
            low.fill(tops(data), count, low.max_value());
            for (unsigned i = 0; i < count; ++i) {
                low.set(tops(data), i, top_of(data, full(data, i)));
            }
            cursor(data) = 0;
            for (unsigned step = 0; step < 2 * count; ++step) {
                advance(data, count);
            }
        }
    }

    /// The sum of the first i entries.
    [[nodiscard, gnu::always_inline]] size_type sum(const word* data, unsigned i) const noexcept {
        if (i == 0) {
            return 0;
        }
        Meter::count(work::words);
        if (is_narrow()) {
            return is_middling() ? middle.get(data, i - 1) : low.get(data, i - 1);
        }
        return widen(data, data, i - 1);
    }

    /// The first entry whose prefix sum, itself included, exceeds x; the last if none does.
    [[nodiscard, gnu::always_inline]] found_entry search(const word* data, unsigned count,
                                                         size_type x) const noexcept {
        const unsigned index = std::min(
            !is_narrow()    ? low.count_at_most(tops(data), count, top_of(data, x))
            : is_middling() ? middle.count_at_most(data, count, std::min(x, middle.max_value()))
                            : low.count_at_most(data, count, std::min(x, low.max_value())),
            count - 1);
        const size_type before = sum(data, index);
        if (is_narrow() || (before <= x && (index + 1 == count || sum(data, index + 1) > x))) {
            return {index, before};
        }
        const unsigned exact = std::min(search_wide(data, count, x), count - 1);
        return {exact, sum(data, exact)};
    }

    /// Needs |delta| <= most_delta, and that the entry stays non-negative.
    void update(word* data, unsigned count, unsigned i, std::int64_t delta) const noexcept {
        if (is_middling()) {
            middle.add_from(data, count, i, static_cast<word>(delta));
            return;
        }
        low.add_from(data, count, i, static_cast<word>(delta));
        if (!is_narrow()) {
            for (unsigned step = 0; step < steps_; ++step) {
                advance(data, count);
            }
        }
    }

    void check(const word* data, unsigned count) const {
        for (unsigned i = 0; i < count; ++i) {
            const size_type through = sum(data, i + 1);
            require(through >= sum(data, i) && through <= low_mask(sum_bits_),
                    "prefix sums rise, within their planned width");
            require(is_narrow() || (through <= stale(data, count, i) + drift_ &&
                                    stale(data, count, i) <= through + drift_),
                    "a pending change is small");
            require(through == sum(data, i) || search(data, count, through - 1).index == i,
                    "a search finds each entry");
        }
    }

private:
    static constexpr packed_lanes<Meter> low{16};
    static constexpr packed_lanes<Meter> middle{21};  // three lanes to a word
    static constexpr unsigned low_bits = 15;
    static constexpr unsigned middle_bits = 20;

    // The fusion node's keys drop these bits. A sum that a search still has to compare is within
    // 2 * max_drift + 2^coarse_shift of the target, which is less than 2^14.
    static constexpr unsigned coarse_shift = 11;
    static constexpr unsigned max_drift = 7000;

    [[nodiscard]] bool is_narrow() const noexcept { return sum_bits_ <= middle_bits; }
    [[nodiscard]] bool is_middling() const noexcept { return sum_bits_ > low_bits && is_narrow(); }

    [[nodiscard, gnu::noinline]] unsigned search_wide(const word* data, unsigned count,
                                                      size_type x) const noexcept {
        const unsigned first =
            x < drift_ ? 0 : stale_rank(data, count, (x - drift_) >> coarse_shift);
        if (first + 1 >= count || sum(data, first + 1) > x) {
            return first;
        }
        const unsigned last = stale_rank(data, count, ((x + drift_) >> coarse_shift) + 1);
        return first + low.count_at_most_nearby(data, first, last, x);
    }

    template <class Word>
    [[nodiscard]] Word* tops(Word* data) const noexcept {
        return data + 2 * low_words_;
    }

    /// The bits that the tops drop.
    template <class Word>
    [[nodiscard]] Word& shift(Word* data) const noexcept {
        return data[3 * low_words_];
    }

    /// The leading bits of a sum, which are always less than what the spare lanes hold.
    [[nodiscard]] word top_of(const word* data, size_type sum) const noexcept {
        Meter::count(work::words);
        return std::min(sum >> shift(data), low.max_value() - 1);
    }

    /// Twice the step within the cycle, plus which fusion node is in use.
    template <class Word>
    [[nodiscard]] Word& cursor(Word* data) const noexcept {
        return data[3 * low_words_ + 1];
    }

    template <class Word>
    [[nodiscard]] Word* fusion(Word* data, word which) const noexcept {
        return data + 3 * low_words_ + 2 + which % 2 * index_.words();
    }

    [[nodiscard]] size_type full(const word* data, unsigned i) const noexcept {
        return load_bits(data + full_at_, std::size_t{i} * sum_bits_, sum_bits_);
    }

    /// The number nearest to full[i] that has the low bits in `lanes`.
    [[nodiscard, gnu::always_inline]] size_type widen(const word* data, const word* lanes,
                                                      unsigned i) const noexcept {
        const size_type lowest = full(data, i) - low.max_value() / 2;
        return lowest + ((low.get(lanes, i) - lowest) & low.max_value());
    }

    [[nodiscard]] size_type frozen(const word* data, unsigned i) const noexcept {
        return widen(data, data + low_words_, i);
    }

    /// The sum that the fusion node in use was built for.
    [[nodiscard]] size_type stale(const word* data, unsigned count, unsigned i) const noexcept {
        Meter::count(work::words);
        return cursor(data) / 2 >= 2 * word{count} ? frozen(data, i) : full(data, i);
    }

    [[nodiscard]] unsigned stale_rank(const word* data, unsigned count,
                                      word coarse) const noexcept {
        return index_.rank(fusion(data, cursor(data)), count, coarse,
                           [&](unsigned i) { return stale(data, count, i) >> coarse_shift; });
    }

    void advance(word* data, unsigned count) const noexcept {
        Meter::count(work::words);
        const auto step = static_cast<unsigned>(cursor(data) / 2);
        word* spare = fusion(data, cursor(data) + 1);
        const auto key = [&](unsigned i) { return frozen(data, i) >> coarse_shift; };
        if (step == 0) {
            std::copy_n(data, low.limbs(count), data + low_words_);
            index_.clear(spare, count);
        } else if (step < count) {
            index_.note_neighbours(spare, key(step - 1), key(step));
        } else if (step < 2 * count) {
            index_.note_key(spare, step - count, key(step - count));
        } else {
            const unsigned i = step - 2 * count;
            const size_type fresh = frozen(data, i);
            store_bits(data + full_at_, std::size_t{i} * sum_bits_, sum_bits_, fresh);
            low.set(tops(data), i, top_of(data, fresh));
        }
        const word in_use = (cursor(data) + (step + 1 == 2 * count ? 1 : 0)) % 2;
        cursor(data) = (step + 1 == 3 * count ? 0 : 2 * word{step + 1}) + in_use;
    }

    unsigned sum_bits_;
    unsigned low_words_;
    unsigned steps_;  // of the cycle per update; 1 unless both capacity and most_delta are large
    unsigned drift_;  // the most that a sum can differ from its stale value
    fusion_node<Meter> index_;
    unsigned full_at_;
    unsigned words_;
};

}  // namespace dynseq::detail
