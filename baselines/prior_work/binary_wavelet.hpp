// After Mäkinen and Navarro, "Dynamic entropy-compressed sequences and full-text indexes" (2008): a
// wavelet tree whose levels each have compressed superblocks under a red-black tree.
#pragma once

#include "baselines/prior_work/parts/counted_string.hpp"
#include "baselines/prior_work/parts/red_black_design.hpp"

namespace dynseq::prior {

/// n H0 + o(n) lg sigma bits, and O(lg n lg sigma) time. The constants' arity is not used.
template <class Meter = no_meter>
using binary_wavelet_string =
    basic_paper_string<bit_vector_design<red_black_design<Meter>, compressed_digit_leaf<Meter>>>;

template <class Meter>
struct makinen_navarro_design : red_black_design<Meter> {
    using levels =
        detail::level_stack<counted_string<red_black_tree<Meter>, compressed_digit_leaf<Meter>,
                                           detail::superblock_store<Meter>, false>>;
};

/// Mäkinen and Navarro's string at any arity q, with q counts in each node. A query takes O(lg n
/// log_q sigma) time, and an update q times that.
template <class Meter = no_meter>
using makinen_navarro_string = basic_paper_string<makinen_navarro_design<Meter>>;

}  // namespace dynseq::prior
