#pragma once

#include <dynseq/dynseq.hpp>

namespace dynseq::test {

/// So small that splits, merges, bursts and moves between slabs happen all the time.
template <unsigned DigitBits = 4, unsigned LeafDigits = 8>
struct tiny_tuning : default_tuning<> {
    static constexpr unsigned digit_bits = DigitBits;
    static constexpr unsigned leaf_digits(unsigned /*width*/) { return LeafDigits; }
    static constexpr unsigned bottom_children(unsigned /*width*/) { return 4; }
    static constexpr unsigned upper_children(unsigned /*width*/) { return 5; }
    static constexpr unsigned bucket_symbols(unsigned /*bits*/) { return LeafDigits; }
    static constexpr unsigned slab_divisor = 16;
};

}  // namespace dynseq::test
