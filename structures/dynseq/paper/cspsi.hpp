// He and Munro's collection of searchable partial sums with insertions and deletions.
#pragma once

#include <dynseq/paper/sums/basic_cspsi.hpp>
#include <dynseq/paper/tree/amortized_b_tree.hpp>
#include <dynseq/paper/tree/fleischer_b_tree.hpp>

namespace dynseq {

inline namespace DYNSEQ_INSTRUCTIONS {

/// The paper with its deamortization: r-pointers, lazy deletion and rebuilding in steps.
template <class Meter = no_meter>
struct worst_case_design {
    using tree = detail::fleischer_b_tree<Meter>;
    static constexpr auto schedule = rebuild_schedule::updates;
    static constexpr auto leaves = detail::he_munro_leaves;
};

/// The paper without deamortization: splits and merges cascade, and L keeps its first value.
template <class Meter = no_meter>
struct amortized_design {
    using tree = detail::amortized_b_tree<Meter>;
    static constexpr auto schedule = rebuild_schedule::never;
    static constexpr auto leaves = detail::he_munro_leaves;
};

}  // namespace DYNSEQ_INSTRUCTIONS

/// Lemma 5: every operation in O(lg n / lg lg n) time, in the worst case.
using cspsi = basic_cspsi<worst_case_design<>>;

/// Lemmas 3 and 4: every operation in O(lg n / lg lg n) time, amortized for insert and erase.
using amortized_cspsi = basic_cspsi<amortized_design<>>;

}  // namespace dynseq
