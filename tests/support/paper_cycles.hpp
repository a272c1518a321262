// The life cycles that the paper's structures and the prior work all go through.
#pragma once

#include "tests/support/sums_model.hpp"

namespace dynseq::test {

/// The smallest constants, so that trees are high and blocks end inside most fields.
inline constexpr paper_constants tiny_constants{
    .leaf_scale = 1.0 / 16, .block_bits = 8, .degree = 2, .sums_degree = 2};

/// The smallest constants that still give planes, batches of several symbols and long chunks.
inline constexpr paper_constants small_constants{
    .block_bits = 256, .degree = 2, .sums_degree = 2, .chunk_length = 100, .leaf_bits = 256};

constexpr paper_constants literal(paper_constants given) {
    given.is_literal = true;
    return given;
}

template <class S>
void run_paper_life_cycles(size_type sigma, size_type length, const paper_constants& constants) {
    run_life_cycles(sigma, length, length / 8 + 1,
                    [&](const auto& content) { return S(sigma, content, constants); });
}

template <class S>
void run_strings_of_every_kind() {
    run_paper_life_cycles<S>(1, 40, {});
    run_paper_life_cycles<S>(2, 700, literal(tiny_constants));
    run_paper_life_cycles<S>(2, 300, tiny_constants);
    run_paper_life_cycles<S>(5, 200, literal_constants);
    run_paper_life_cycles<S>(
        30, 200, literal({.leaf_scale = 0.25, .degree = 3, .arity = 8, .chunk_length = 5}));
    run_paper_life_cycles<S>(16, 300,
                             {.leaf_scale = 4, .block_bits = 100, .arity = 16, .chunk_length = 70});
    run_paper_life_cycles<S>(
        16, 300, {.arity = 4, .chunk_length = 9, .lookup_bits = 5, .leaf_bits = 30, .lg_n = 5});
    run_paper_life_cycles<S>(max_sigma, 24, {.arity = 4});
    run_paper_life_cycles<S>(2, 3000, small_constants);
    run_paper_life_cycles<S>(24, 1200, small_constants);
}

/// Long enough to be shaped by frequency, and to be rebuilt into another shape.
template <class S>
void run_shaped_strings() {
    std::uint64_t seed = 0;
    for (const size_type sigma : {size_type{100}, size_type{3000}}) {
        for (const unsigned arity : {4U, 16U}) {
            SCOPED_TRACE(::testing::Message() << "sigma " << sigma << ", arity " << arity);
            paper_constants constants = ++seed % 3 == 0 ? paper_constants{} : small_constants;
            constants.arity = arity;
            const auto start = symbol_source(sigma, text::skewed, seed).take(4200);
            string_model model(S(sigma, start, constants), start,
                               seed % 2 == 0 ? text::runs : text::skewed, seed, 499);
            model.resize(12'000, all_places.at(seed));
            model.churn(1000, where::uniform);
            model.resize(1000, all_places.at(seed - 1));
        }
    }
}

template <class S>
std::size_t run_sums_of_every_kind() {
    return run_sums_life_cycles<S>(1, 1, 900, literal(tiny_constants)) +
           run_sums_life_cycles<S>(3, 32, 500, literal(tiny_constants)) +
           run_sums_life_cycles<S>(2, 3, 500, {}) +
           run_sums_life_cycles<S>(3, 32, 500, {.sums_degree = 2, .leaf_bits = 8}) +
           run_sums_life_cycles<S>(2, 11, 900, {.sums_degree = 2}) +
           run_sums_life_cycles<S>(9, 7, 100, {.leaf_scale = 16, .sums_degree = 16});
}

}  // namespace dynseq::test
