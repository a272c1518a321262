// After Chan, Hon and Lam, "Compressed index for a dynamic collection of texts" (2004), and the
// same with Sadakane, "Compressed indexes for dynamic text collections" (2007). Both keep plain
// leaves of up to 2 lg n bits, so the tree takes O(n) bits.
#pragma once

#include <dynseq/paper/tree/amortized_b_tree.hpp>

#include "baselines/prior_work/parts/counted_string.hpp"
#include "baselines/prior_work/parts/red_black_tree.hpp"
#include "baselines/prior_work/parts/slot_store.hpp"

namespace dynseq::prior {

template <class Tree>
struct word_leaves_design {
    using tree = Tree;
    static constexpr auto schedule = rebuild_schedule::length;
    /// The factor turns a leaf of lg n bits into one of lg n words.
    static constexpr detail::leaf_formula leaves{[](double lg_n) { return lg_n; }, 64};
};

template <class Tree, class Meter = typename Tree::meter>
using chan_bit_vector = basic_paper_string<bit_vector_design<
    word_leaves_design<Tree>, plain_bit_leaf<Meter, slot_store<Meter>>, slot_store<Meter>>>;

/// O(lg n) time.
template <class Meter = no_meter>
using chan_2004_bit_vector = chan_bit_vector<red_black_tree<Meter>>;

/// O(lg n / lg lg n) time, with Lemma 1 in the nodes. Splits and merges are amortized.
template <class Meter = no_meter>
using chan_2007_bit_vector = chan_bit_vector<detail::amortized_b_tree<Meter>>;

}  // namespace dynseq::prior
