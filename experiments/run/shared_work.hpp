// An input and a trace as the structures' processes get them: in shared memory, outside any heap.
#pragma once

#include <cstdint>

#include "experiments/system/shared_memory.hpp"
#include "workloads/inputs/input.hpp"
#include "workloads/traces/trace.hpp"

namespace dynseq::bench {

/// What a structure is built from.
struct input_view {
    std::uint64_t sigma = 1;
    std::uint64_t sequences = 1;
    symbol_view symbols;
    std::span<const std::uint64_t> document_ends;

    /// The symbols at 32 bits. Empty unless they have that width, or a structure needs it.
    std::span<const std::uint32_t> wide;

    std::uint64_t start_length = symbols.size();  // of what is built in bulk
};

shared_memory share_input(const input& text);
input_view view_input(const shared_memory& parcel);

/// For input_view::wide.
shared_memory share_widened(symbol_view symbols);

/// What the cells of one group have in common.
class shared_trace {
public:
    /// `is_timed` adds what the timed passes need.
    shared_trace(const input& text, const workload_spec& workload, std::uint64_t seed,
                 bool is_timed);

    /// Attaches to a trace that another process has made.
    explicit shared_trace(int id) : shared_trace(shared_memory::join(id, false)) {}

    [[nodiscard]] int id() const { return parcel_.id(); }

    trace_view steps;

    input_view rehearsal_text;
    trace_view rehearsal;

private:
    explicit shared_trace(shared_memory parcel);

    shared_memory parcel_;
    shared_memory room_;  // for what is extracted; each process has its own
};

}  // namespace dynseq::bench
