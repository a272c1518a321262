// The kinds of problem that a suite can pose. A suite, and a structure, belongs to one.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "workloads/traces/operation.hpp"

namespace dynseq::bench {

enum class problem : std::uint8_t { string, sums, collection };

struct problem_info {
    problem kind;
    std::string_view name;
    std::string_view description;
    op_set operations;
};

inline constexpr std::array<problem_info, 3> problems{{
    {problem::string, "string", "a dynamic string", string_operations},
    {problem::sums, "sums", "d sequences of k-bit integers, with searchable partial sums",
     sums_operations},
    {problem::collection, "collection", "an indexed collection of texts", collection_operations},
}};

constexpr const problem_info& info_of(problem kind) {
    return problems.at(static_cast<std::size_t>(kind));
}

}  // namespace dynseq::bench
