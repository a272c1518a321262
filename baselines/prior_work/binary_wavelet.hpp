// Mäkinen and Navarro, "Dynamic entropy-compressed sequences and full-text indexes" (2008): a
// binary wavelet tree of compressed dynamic bit vectors.
#pragma once

#include <dynseq/paper/string/level_stack.hpp>
#include <dynseq/paper/string/paper_string.hpp>

#include "baselines/prior_work/compressed_bit_vector.hpp"
#include "baselines/prior_work/gonzalez_navarro.hpp"

namespace dynseq::prior {

template <class Meter>
struct binary_wavelet_design : red_black_design<Meter> {
    using levels = detail::level_stack<compressed_bit_vector<Meter>>;
};

/// n H0 + o(n) lg sigma bits, and O(lg n lg sigma) time. The constants' arity is not used.
template <class Meter = no_meter>
using binary_wavelet_string = basic_paper_string<binary_wavelet_design<Meter>>;

}  // namespace dynseq::prior
