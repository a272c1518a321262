// One word of the paper's machine, cut into lanes that are all worked on at once.
//
// The lanes of a node take O(sqrt(lg n) lg lg n) bits or O(lg^(2 lambda) n), which is less than one
// word for large n. At real n it is more than 64 bits, so a packed word is a few machine words.
#pragma once

#include <algorithm>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/work.hpp>

namespace dynseq::detail {

/// The top bit of each lane stays clear, and takes the carry of an addition or a comparison.
template <class Meter>
class packed_lanes {
public:
    /// Needs 16, 21, 32 or 64.
    constexpr explicit packed_lanes(unsigned lane_bits) noexcept
        : lane_bits_(lane_bits),
          per_limb_(word_bits / lane_bits),
          reciprocal_(divide_up(1U << 16, per_limb_)),
          ones_(low_mask_inclusive(per_limb_ * lane_bits) / low_mask_inclusive(lane_bits)),
          tops_(ones_ << (lane_bits - 1)) {}

    [[nodiscard]] constexpr word max_value() const noexcept { return low_mask(lane_bits_ - 1); }

    /// The machine words that `count` lanes take.
    [[nodiscard]] constexpr unsigned limbs(unsigned count) const noexcept {
        return limb_of(count + per_limb_ - 1);
    }

    /// The number of lanes in the machine words that `count` lanes take.
    [[nodiscard]] constexpr unsigned whole_limbs(unsigned count) const noexcept {
        return limbs(count) * per_limb_;
    }

    [[nodiscard, gnu::always_inline]] word get(const word* lanes, unsigned i) const noexcept {
        return lanes[limb_of(i)] >> offset(i) & max_value();
    }

    // NOLINTNEXTLINE(readability-non-const-parameter): it is written, at an index of a template.
    void set(word* lanes, unsigned i, word value) const noexcept {
        word& limb = lanes[limb_of(i)];
        limb = (limb & ~(max_value() << offset(i))) | (value & max_value()) << offset(i);
    }

    void fill(word* lanes, unsigned count, word value) const noexcept {
        std::fill_n(lanes, limbs(count), (value & max_value()) * ones_);
    }

    /// Adds to the lanes from `first` to the end of the limbs, modulo max_value() + 1.
    void add_from(word* lanes, unsigned count, unsigned first, word amount) const noexcept {
        const word spread = (amount & max_value()) * ones_;
        word added = spread << offset(first);
        for (unsigned limb = limb_of(first); limb < limbs(count); ++limb, added = spread) {
            lanes[limb] = (lanes[limb] + added) & (tops_ - ones_);
            Meter::count(work::words);
        }
    }

    /// How many lanes hold at most `value`. Those past `count` must not be less than any before.
    [[nodiscard, gnu::always_inline]] unsigned count_at_most(const word* lanes, unsigned count,
                                                             word value) const noexcept {
        const word spread = value * ones_ | tops_;
        unsigned found = 0;
        for (unsigned limb = 0; limb < limbs(count); ++limb) {
            found += count_ones((spread - lanes[limb]) & tops_);
            Meter::count(work::words);
        }
        return std::min(found, count);
    }

    /// How many lanes of [first, last) hold at most `value`. The lanes and `value` are the low bits
    /// of numbers that differ by less than half of max_value().
    [[nodiscard]] unsigned count_at_most_nearby(const word* lanes, unsigned first, unsigned last,
                                                word value) const noexcept {
        const word spread = (value & max_value()) * ones_ | tops_;
        word signs = tops_ >> 1 << offset(first);
        unsigned found = 0;
        for (unsigned limb = limb_of(first); limb < limbs(last); ++limb, signs = tops_ >> 1) {
            signs &= limb == limb_of(last) ? low_mask(offset(last)) : ~word{0};
            found += count_ones(~(spread - lanes[limb]) & signs);
            Meter::count(work::words);
        }
        return found;
    }

private:
    [[nodiscard]] constexpr unsigned limb_of(unsigned i) const noexcept {
        return i * reciprocal_ >> 16;
    }

    [[nodiscard]] unsigned offset(unsigned i) const noexcept {
        return (i - limb_of(i) * per_limb_) * lane_bits_;
    }

    unsigned lane_bits_;
    unsigned per_limb_;
    unsigned reciprocal_;  // of per_limb_, times 2^16
    word ones_;
    word tops_;
};

}  // namespace dynseq::detail
