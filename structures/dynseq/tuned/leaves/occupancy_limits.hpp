// How full a leaf or a node is kept, in digits or in children.
#pragma once

#include <algorithm>
#include <dynseq/basics/language.hpp>

namespace dynseq::detail {

/// A split leaves 1/2 and a merge at most 7/8, against limits of 3/8 and 1. So after either, a
/// constant share of the capacity must change before the next, whatever the pattern of updates.
struct occupancy_limits {
    unsigned max;
    unsigned min = std::max(2U, max * 3 / 8);
    unsigned dense = max - max / 8;

    /// Up to this, a leaf or node looks whether it and two neighbours fit into two. That keeps a
    /// shrinking tree about 3/5 full, where merging pairs alone would let it fall to 3/8.
    unsigned roomy = max * 5 / 8;

    /// What the left part of a split keeps. A split at the end of the sequence leaves it dense, as
    /// appending will not come back to it; the last leaf and its ancestors may thus be below `min`.
    [[nodiscard]] constexpr unsigned split_point(bool at_end) const noexcept {
        return at_end ? std::min(dense, max - 2) : max / 2;
    }

    /// For child j of `degree`: makes two of three neighbours if they fit, or else if it is below
    /// the minimum has it merge or share with one. recut(j, keep) divides children j and j + 1, and
    /// drops the second if nothing is left for it.
    template <class Size, class Recut>
    void mend_child(unsigned degree, unsigned j, Size size, Recut recut) const {
        if (degree >= 3 && size(j) <= roomy) {
            const unsigned first = std::min(std::max(j, 1U) - 1, degree - 3);
            const unsigned pair = size(first) + size(first + 1);
            const unsigned all = pair + size(first + 2);
            if (all <= 2 * dense && all / 2 >= min && all / 2 < pair) {
                recut(first, all / 2);
                recut(first + 1, all - all / 2);
                return;
            }
        }
        if (size(j) < min) {
            const unsigned first = std::max(j, 1U) - 1;
            const unsigned both = size(first) + size(first + 1);
            recut(first, both <= dense ? both : both / 2);
        }
    }
};

}  // namespace dynseq::detail
