// What the works on a red-black tree have in common.
#pragma once

#include <dynseq/paper/constants.hpp>

#include "baselines/prior_work/parts/red_black_tree.hpp"

namespace dynseq::prior {

/// Superblocks have up to 2 lg^2 n bits. The constants follow n by a rebuild in steps, which starts
/// only once n has doubled or halved: a red-black tree needs none for its balance.
template <class Meter = no_meter>
struct red_black_design {
    using tree = red_black_tree<Meter>;
    static constexpr auto schedule = rebuild_schedule::length;
    /// The factor makes the leaves about as large as He and Munro's practical ones.
    static constexpr detail::leaf_formula leaves{[](double lg_n) { return lg_n * lg_n; }, 13};
};

}  // namespace dynseq::prior
