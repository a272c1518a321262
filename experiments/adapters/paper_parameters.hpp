// The paper's constants as keys of a suite, for its structures and for the prior work.
#pragma once

#include <algorithm>
#include <dynseq/paper/constants.hpp>
#include <vector>

#include "experiments/adapters/our_collection.hpp"

namespace dynseq::bench {

/// The four parameters that every such structure has, and those in `names`. A size that a suite
/// leaves out is derived from n.
inline parameter_list paper_parameters(const std::vector<std::string_view>& names) {
    parameter arity = parameter::integer_among("arity", 2, {2, 4, 8, 16}, "q, of the wavelet tree");
    arity.fallback.reset();
    parameter scale = parameter::real("leaf_scale", 1, 1.0 / 16, 256,
                                      "the factor on the paper's sizes of superblocks and blocks");
    scale.fallback.reset();
    parameter_list chosen{
        parameter::choice("constants", "practical", {"practical", "literal"},
                          "the defaults of the others; literal ones are as the paper prints them"),
        scale,
        parameter::integer("leaf_bits", {}, 8, 1 << 20, "L, half the bits of a full superblock"),
        parameter::integer("lg_n", {}, 4, 64, "what the constants' formulas take for lg n")};
    for (const parameter& each :
         {parameter::integer("block_bits", {}, 8, 65536, "size of a block"),
          parameter::integer("lookup_bits", {}, 4, 20, "bits that one table lookup takes"),
          parameter::integer("degree", {}, 2, 16, "least number of children in the B-tree"),
          parameter::integer("sums_degree", {}, 2, 16, "the same in the tree of E"), arity,
          parameter::integer("chunk_length", {}, 1, 1024, "most symbols in a compressed chunk"),
          parameter::choice(
              "schedule", {}, {"length", "updates", "always"},
              "it rebuilds as n doubles or halves, after n/2 updates, or all the time"),
          parameter::flag("known_bytes", true, "the alphabet has only the input's bytes")}) {
        if (std::ranges::find(names, each.name) != names.end()) {
            chosen.push_back(each);
        }
    }
    return chosen;
}

/// paper_parameters(), plus the two of superblocks whose blocks are scanned by table lookups.
inline parameter_list superblock_parameters(std::vector<std::string_view> names) {
    names.insert(names.end(), {"block_bits", "lookup_bits"});
    return paper_parameters(names);
}

inline structure_info paper_string_info(const char* name, const char* description,
                                        std::vector<std::string_view> parameters) {
    return {.name = name,
            .description = description,
            .operations = string_operations.with(range_queries),
            .parameters = superblock_parameters(std::move(parameters)),
            .reads_packed = true,
            .counts_work = true};
}

inline paper_constants constants_of(const settings& params) {
    const auto given = [&params](const char* name) {
        return params.has(name) ? static_cast<unsigned>(params.integer(name)) : 0U;
    };
    const std::string schedule = params.has("schedule") ? params.text("schedule") : "";
    return {params.has("leaf_scale") ? params.real("leaf_scale") : 0,
            given("block_bits"),
            given("degree"),
            given("sums_degree"),
            given("arity"),
            given("chunk_length"),
            given("lookup_bits"),
            given("leaf_bits"),
            given("lg_n"),
            schedule == "length"    ? rebuild_schedule::length
            : schedule == "updates" ? rebuild_schedule::updates
            : schedule == "always"  ? rebuild_schedule::always
                                    : rebuild_schedule::usual,
            params.text("constants") == "literal"};
}

template <class S>
std::unique_ptr<subject> build_paper_string(const source& from) {
    return make_string_from<S>(from, constants_of(from.params));
}

template <class S>
std::unique_ptr<subject> build_paper_collection(const source& from) {
    return build_collection_with<S>(
        from, expected_bytes{from.params.flag("known_bytes") ? from.bytes : ""},
        constants_of(from.params));
}

/// A CSPSI has one tree, so its "degree" is that of the sums.
template <class S>
std::unique_ptr<subject> build_paper_sums(const source& from) {
    paper_constants constants = constants_of(from.params);
    constants.sums_degree = constants.degree;
    return make_sums<S>(from.sequences, from.bits(), from.symbols, constants);
}

}  // namespace dynseq::bench
