// Fredman and Willard's fusion node: the rank of a number among a few sorted keys, in constant
// time.
//
//     | mask of the bits where neighbouring keys first differ | those bits of each key, packed |
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <dynseq/paper/short_sums/packed_word.hpp>

namespace dynseq::detail {

/// [mask][value]: the bits of a nibble that the mask selects, moved together.
inline constexpr auto gathered_nibbles = [] {
    std::array<std::array<std::uint8_t, 16>, 16> table{};
    for (unsigned mask = 0; mask < 16; ++mask) {
        for (unsigned value = 0; value < 16; ++value) {
            unsigned gathered = 0;
            for (unsigned bit = 4; bit-- > 0;) {
                gathered = (mask >> bit & 1) != 0 ? 2 * gathered + (value >> bit & 1) : gathered;
            }
            table[mask][value] = static_cast<std::uint8_t>(gathered);
        }
    }
    return table;
}();

/// Describes the layout only: the caller owns the node's words and its keys. A node is built in two
/// sweeps over the keys, one key per call, so that the caller can spread the work.
template <class Meter>
class fusion_node {
public:
    fusion_node(unsigned capacity, unsigned key_bits) noexcept
        : lanes_(std::max(16U, std::bit_ceil(std::min(capacity - 1, key_bits) + 1))),
          words_(1 + lanes_.limbs(capacity)) {}

    [[nodiscard]] unsigned words() const noexcept { return words_; }

    void clear(word* node, unsigned count) const noexcept {
        node[0] = 0;
        lanes_.fill(node + 1, count, lanes_.max_value());
    }

    /// The first sweep: notes the bit at which two neighbouring keys first differ.
    static void note_neighbours(word* node, word key, word next) noexcept {
        node[0] |= std::bit_floor(key ^ next);
    }

    /// The second sweep: stores the sketch of key i.
    void note_key(word* node, unsigned i, word key) const noexcept {
        lanes_.set(node + 1, i, sketch(node[0], key));
    }

    /// How many of key(0) <= ... <= key(count - 1) are less than `value`.
    template <class Key>
    [[nodiscard]] unsigned rank(const word* node, unsigned count, word value,
                                Key key) const noexcept {
        // A neighbour by sketch shares the longest prefix with the value, of all the keys.
        const unsigned place = count_below(node, count, sketch(node[0], value));
        const word difference = std::min(place > 0 ? key(place - 1) ^ value : ~word{0},
                                         place < count ? key(place) ^ value : ~word{0});
        if (difference == 0) {
            return place;
        }
        // The value lies just beyond all keys with that prefix, on one side or the other.
        const word bit = std::bit_floor(difference);
        const word prefix = value & ~(bit | (bit - 1));
        return (value & bit) != 0
                   ? count_below(node, count, sketch(node[0], prefix | (bit - 1)) + 1)
                   : count_below(node, count, sketch(node[0], prefix | bit));
    }

private:
    /// One lookup per four bits of the mask that are not all 0, which is one or two unless the keys
    /// are very uneven. In theory the table takes a constant share of a word at a time.
    static word sketch(word mask, word value) noexcept {
        word gathered = 0;
        for (unsigned done = 0; mask != 0; mask >>= 4, value >>= 4) {
            value >>= std::countr_zero(mask);
            mask >>= std::countr_zero(mask);
            gathered |= word{gathered_nibbles[mask & 15][value & 15]} << done;
            done += count_ones(mask & 15);
            Meter::count(work::words);
        }
        return gathered;
    }

    [[nodiscard]] unsigned count_below(const word* node, unsigned count,
                                       word limit) const noexcept {
        return limit == 0 ? 0 : lanes_.count_at_most(node + 1, count, limit - 1);
    }

    packed_lanes<Meter> lanes_;
    unsigned words_;
};

}  // namespace dynseq::detail
