// The sizes of a CSPSI's leaves and tree, until its next rebuild.
#pragma once

#include <dynseq/paper/constants.hpp>
#include <dynseq/paper/leaves/sums_leaf.hpp>

namespace dynseq::detail {

struct sums_demand {
    unsigned d;
    unsigned k;
    unsigned delta;       // the largest of an update
    size_type positions;  // at one time; for a deamortized tree, all that are ever inserted
    size_type value;      // the largest integer
    size_type total;      // the largest sum
    bool is_alone;        // false for the E of a string, which ignores the string's leaf sizes
};

struct sums_plan {
    /// A superblock holds 2L bits, or more where that would be too few positions: a deamortized
    /// leaf must take one insert per level of its r-pointer's climb.
    [[gnu::cold]] sums_plan(const sums_demand& demand, const paper_sizes& sizes,
                            bool is_deamortized) noexcept {
        const unsigned position_bits = demand.d * demand.k;
        // Lanes would waste most of their bits on the shortest integers.
        const bool has_lanes = !sizes.scans_by_table &&
                               (!demand.is_alone || (demand.k > 4 && !sizes.has_given_blocks));
        const bool follows_formula =
            sizes.is_literal || (demand.is_alone && sizes.has_given_leaves);
        unsigned half = follows_formula ? std::max(sizes.superblock_bits / position_bits, 4U)
                                        : practical_half(demand, sizes);
        if (is_deamortized) {
            half = std::max(half, height_limit(demand.positions / half + 2, sizes.sums_degree));
        }
        limit = 2 * half;
        const size_type leaves =
            demand.positions / (is_deamortized ? half : limit / 4) + 2 + sizes.spare_leaves();
        climb = is_deamortized ? std::max(limit / 4, height_limit(leaves, sizes.sums_degree)) : 0;
        built_length = limit - std::max(limit / 4, climb);
        constexpr unsigned step = sums_format::lanes_at_once;
        format = {demand.d, demand.k, has_lanes ? divide_up(limit + 1, step) * step : 0};
        store = {leaves, size_type{limit + 1} * position_bits, limit + 1, climb};
        store.inline_words = format.words();
        tree = {1 + demand.d,
                sizes.sums_degree,
                leaves,
                leaves,
                {limit + 1, std::min((limit + 1) * demand.value, demand.total)},
                {demand.positions, demand.total},
                {1, demand.delta},
                sizes.is_literal,
                sizes.surplus_bits};
    }

    unsigned limit;         // positions in a superblock
    unsigned built_length;  // positions in a newly built one
    unsigned climb;         // the inserts that an r-pointer takes to the top
    sums_format format;
    store_limits store;
    tree_limits tree;

private:
    /// A row has O(lg n / lg lg n) lanes, with two to spare, and a leaf O(L + dk) bits. One of E
    /// has half as many as one that stands alone, as E is a small part of a string's space and a
    /// large part of its time.
    static unsigned practical_half(const sums_demand& demand, const paper_sizes& sizes) noexcept {
        constexpr unsigned step = sums_format::lanes_at_once;
        const unsigned lg_n = sizes.lg_n;
        const double factor = demand.is_alone ? 12.0 * std::max(8 / demand.k, 1U) : 6.0;
        const auto steps =
            static_cast<unsigned>(std::lround(factor * lg_n / std::log2(lg_n) / step));
        const unsigned fitting =
            demand.is_alone ? 2 * sizes.superblock_bits / (demand.d * demand.k * step) : steps;
        return std::max(std::min(steps, fitting), 1U) * step / 2 - 1;
    }
};

}  // namespace dynseq::detail
