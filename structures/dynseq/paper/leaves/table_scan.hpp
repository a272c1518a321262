// Sums and searches over packed fields, half a word of them per lookup (Lemmas 3 and 7).
#pragma once

#include <algorithm>
#include <dynseq/basics/bits.hpp>
#include <dynseq/basics/concepts.hpp>

namespace dynseq::detail {

/// lookup(bits, count) must give the weight of `count` fields, with zeros above them in `bits`.
struct table_scan {
    unsigned field_bits;
    unsigned per_lookup;  // z

    /// The weight of the next `count` fields.
    template <class Reader, class Lookup>
    [[gnu::always_inline]] size_type sum(Reader& in, size_type count, Lookup lookup) const {
        size_type total = 0;
        for (; count > per_lookup; count -= per_lookup) {
            total += lookup(in.read(per_lookup * field_bits), per_lookup);
        }
        const auto rest = static_cast<unsigned>(count);
        return total + lookup(in.read(rest * field_bits), rest);
    }

    /// The first of the next `count` fields at which their weight exceeds x. There must be one.
    /// Takes the weight before that field off x.
    template <class Reader, class Lookup>
    [[gnu::always_inline]] size_type search(Reader& in, size_type count, size_type& x,
                                            Lookup lookup) const {
        for (size_type done = 0;; done += per_lookup) {
            auto high = static_cast<unsigned>(std::min<size_type>(per_lookup, count - done));
            const word bits = in.read(high * field_bits);
            if (const size_type weight = lookup(bits, high); weight <= x) {
                x -= weight;
                continue;
            }
            unsigned low = 0;  // the first `low` fields weigh at most x, the first `high` more
            while (high - low > 1) {
                const unsigned middle = (low + high) / 2;
                (lookup(bits & low_mask(middle * field_bits), middle) <= x ? low : high) = middle;
            }
            x -= lookup(bits & low_mask(low * field_bits), low);
            return done + low;
        }
    }
};

}  // namespace dynseq::detail
