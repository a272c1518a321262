// He and Munro's dynamic string (Theorem 1); at sigma = 2, its corollary for bit vectors.
#pragma once

#include <dynseq/paper/cspsi.hpp>
#include <dynseq/paper/leaves/compressed_leaf.hpp>
#include <dynseq/paper/leaves/uncoded_leaf.hpp>
#include <dynseq/paper/string/balanced_string.hpp>
#include <dynseq/paper/string/deamortized_string.hpp>
#include <dynseq/paper/string/level_stack.hpp>
#include <dynseq/paper/string/paper_string.hpp>

namespace dynseq {
namespace detail {

/// Adds the levels of a string to a CSPSI's design.
template <class Design, template <class, class> class Level, template <class...> class Leaf>
struct string_design : Design {
    using levels = level_stack<Level<typename Design::tree, Leaf<typename Design::tree::meter>>>;
};

}  // namespace detail

template <class Meter = no_meter>
using he_munro_design = detail::string_design<worst_case_design<Meter>, detail::deamortized_string,
                                              detail::compressed_leaf>;

template <class Meter = no_meter>
using he_munro_plain_design =
    detail::string_design<worst_case_design<Meter>, detail::deamortized_string,
                          detail::uncoded_leaf>;

template <class Meter = no_meter>
using he_munro_amortized_design =
    detail::string_design<amortized_design<Meter>, detail::balanced_string, detail::uncoded_leaf>;

/// n H0 + o(n) lg sigma bits, and O(lg n / lg lg n) time per lg lg n bits of a symbol, in the worst
/// case.
using he_munro_string = basic_paper_string<he_munro_design<>>;

/// He and Munro's string without compression: n lg sigma + o(n) lg sigma bits, and worst-case
/// updates.
using he_munro_plain_string = basic_paper_string<he_munro_plain_design<>>;

/// Without compression, and with amortized updates (Lemma 8).
using he_munro_amortized_string = basic_paper_string<he_munro_amortized_design<>>;

}  // namespace dynseq
