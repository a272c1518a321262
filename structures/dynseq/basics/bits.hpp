// Arithmetic on machine words.
#pragma once

#include <bit>
#include <cstdint>
#include <dynseq/basics/language.hpp>

namespace dynseq::detail {

using word = std::uint64_t;
inline constexpr unsigned word_bits = 64;

/// The lowest `count` bits set, for count < 64.
constexpr word low_mask(unsigned count) noexcept { return (word{1} << count) - 1; }

/// The lowest `count` bits set, for count <= 64.
constexpr word low_mask_inclusive(unsigned count) noexcept {
    return count >= word_bits ? ~word{0} : low_mask(count);
}

/// All ones if bit `index` of `value` is set, else all zeros.
constexpr word spread_bit(word value, unsigned index) noexcept {
    return word{0} - ((value >> index) & 1);
}

constexpr unsigned count_ones(word value) noexcept {
    return static_cast<unsigned>(std::popcount(value));
}

/// Up to 64 bits from any place in an array. It reads no word that has none of them.
constexpr word bits_at(const word* words, unsigned at, unsigned count) noexcept {
    const word* first = words + at / word_bits;
    const unsigned skip = at % word_bits;
    const word spill = skip + count > word_bits ? first[1] << (word_bits - skip) : 0;
    return count == 0 ? 0 : (*first >> skip | spill) & low_mask_inclusive(count);
}

template <class T>
constexpr T divide_up(T value, T divisor) noexcept {
    return (value + divisor - 1) / divisor;
}

/// The number-th of a sequence of places in [0, end). Steps of the golden ratio spread them evenly
/// and without a period.
constexpr std::uint64_t spread_evenly(std::uint64_t number, std::uint64_t end) noexcept {
    const word fraction = (number + 1) * 0x9e37'79b9'7f4a'7c15 >> 32;
    return (end >> 32) * fraction + ((end & low_mask(32)) * fraction >> 32);
}

/// The bits that the values in [0, count) need; at least 1.
constexpr unsigned bits_for(std::uint64_t count) noexcept {
    return count <= 2 ? 1 : static_cast<unsigned>(std::bit_width(count - 1));
}

}  // namespace dynseq::detail
