// A workload made concrete for one input: every argument, every answer and the final content.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "workloads/inputs/input.hpp"
#include "workloads/traces/operation.hpp"
#include "workloads/traces/workload.hpp"

namespace dynseq::bench {

enum class start_state : std::uint8_t {
    built,    // from the input
    empty,    // over the input's alphabet
    unbuilt,  // the construction is what is measured, and there are no operations
};

struct trace {
    /// The final content is kept as one digest per block of this many symbols.
    static constexpr std::size_t block_symbols = 4096;

    problem task = problem::string;
    start_state start = start_state::built;
    bool independent = false;
    std::size_t batch = 1;
    std::vector<operation> operations;
    std::size_t unmeasured = 0;          // inserts at the start of `operations`
    std::vector<std::uint64_t> answers;  // for an update 0, or the symbol that it removed
    std::uint64_t query_sum = 0;         // of the queries' answers, modulo 2^64
    std::uint64_t longest = 0;           // the most symbols or integers on the way
    std::uint64_t final_length = 0;
    std::vector<std::uint32_t> final_blocks;

    [[nodiscard]] std::span<const operation> measured() const {
        return std::span(operations).subspan(unmeasured);
    }

    /// Of the answers and the final content.
    [[nodiscard]] std::uint32_t checksum() const;

    void set_final_content(std::span<const std::uint32_t> content);
};

/// Depends on the seed, the text and the workload's values alone. Needs a workload with no
/// obstacle.
trace make_trace(const input& text, const workload_spec& workload, std::uint64_t seed);

}  // namespace dynseq::bench
