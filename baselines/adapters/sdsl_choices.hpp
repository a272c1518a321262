// What the adapters of sdsl-lite share.
#pragma once

#include "experiments/plugin.hpp"

namespace dynseq::bench {

inline parameter rank_support_parameter(const char* fallback) {
    return parameter::choice("rank_support", fallback, {"v", "v5"},
                             "rank_support_v adds a quarter to the bits, and v5 a sixteenth");
}

inline bool has_small_rank(const source& from) { return from.params.text("rank_support") == "v5"; }

inline parameter_list sdsl_index_parameters() {
    return {parameter::flag("rrr", false, "compress the tree's bits with rrr_vector<63>"),
            rank_support_parameter("v5"),
            parameter::choice("sampling", "text", {"text", "rows"},
                              "sample every 32nd position of the text, or every 32nd row")};
}

inline structure_info static_info(const char* name, const char* description, size_type most_symbols,
                                  parameter_list parameters = {},
                                  op_set operations = string_queries) {
    return {.name = name,
            .description = description,
            .operations = operations,
            .max_sigma = most_symbols,
            .parameters = std::move(parameters),
            .reads_packed = true};
}

}  // namespace dynseq::bench
