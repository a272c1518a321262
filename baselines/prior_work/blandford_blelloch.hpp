// After Blandford and Blelloch, "Compact representations of ordered sets" (2004): the gaps between
// the ones in a variable-length code, in blocks of O(lg n) bits under a red-black tree.
#pragma once

#include "baselines/prior_work/parts/counted_string.hpp"
#include "baselines/prior_work/parts/gap_leaf.hpp"
#include "baselines/prior_work/parts/red_black_design.hpp"

namespace dynseq::prior {

/// A block holds four of the longest codes, which have about 2 lg n bits each.
template <class Meter>
struct gap_blocks_design : red_black_design<Meter> {
    static constexpr detail::leaf_formula leaves{[](double lg_n) { return 4 * lg_n; }, 2};
};

/// O(n H0) bits if at most half the bits are ones, and O(lg n) time.
template <class Meter = no_meter>
using blandford_blelloch_bit_vector = basic_paper_string<
    bit_vector_design<gap_blocks_design<Meter>, gap_leaf<Meter>, slot_store<Meter>>>;

}  // namespace dynseq::prior
