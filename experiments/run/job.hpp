// What the cells of one group share: an input and a trace on it.
#pragma once

#include <cstdint>

#include "workloads/inputs/input.hpp"
#include "workloads/traces/trace.hpp"

namespace dynseq::bench {

struct job {
    job(const input& whole, const workload_spec& workload, std::uint64_t seed);

    /// For a bulk build, the symbols.
    [[nodiscard]] std::uint64_t operation_count() const;

    const input& text;
    trace steps;

    /// The same workload in small. Run on a scratch structure just before a latency replay, it
    /// brings the code into the caches, so that the first operation is not always the slowest.
    input rehearsal_text;
    trace rehearsal;
};

}  // namespace dynseq::bench
