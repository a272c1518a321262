// A workload made concrete for one input: every argument, every answer and the final content.
#pragma once

#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "workloads/digest.hpp"
#include "workloads/inputs/input.hpp"
#include "workloads/traces/ageing.hpp"
#include "workloads/traces/string_answers.hpp"
#include "workloads/traces/workload.hpp"

namespace dynseq::bench {

/// All of a trace but its arrays. It is plain data, so that another process can have it.
struct trace_facts {
    /// The final content is kept as one digest per block of this many symbols.
    static constexpr std::size_t block_symbols = 4096;

    problem task = problem::string;
    start_state start = start_state::built;
    bool is_aged = false;
    focus where;
    bool independent = false;
    bool is_cold = false;
    bool has_updates = false;  // among the measured operations
    op_set kinds;              // of all its operations
    op_set measured_kinds;
    op_set warm_up_kinds;
    std::size_t batch = 1;
    std::size_t texts_per_call = 1;  // in a collection's build
    std::size_t unmeasured = 0;      // at the start of `operations`
    std::uint64_t query_sum = 0;     // of the measured answers that are waited for, modulo 2^64
    std::uint64_t longest = 0;       // the most symbols or integers on the way
    std::uint64_t final_length = 0;
    std::uint64_t final_runs = 0;
    std::uint64_t units = 0;    // of its kind, by which its figures are divided
    std::uint64_t updates = 0;  // the measured elements inserted, erased or replaced
    std::uint64_t found = 0;    // the phrases or occurrences of a job
    std::uint64_t longest_extract = 0;
};

/// The arrays are vectors while it is made, and spans when it is run.
template <template <class...> class Array>
struct basic_trace : trace_facts {
    Array<operation> operations{};
    Array<std::uint64_t> answers{};  // for an update 0, or the symbol that it removed
    Array<std::uint32_t> final_blocks{};

    /// Queries with other arguments than the trace's, which are valid just before its measured
    /// part.
    Array<operation> warm_up{};

    Array<long_arguments> arguments{};
    Array<std::uint32_t> symbols{};

    [[nodiscard]] std::span<const operation> measured() const {
        return std::span(operations).subspan(unmeasured);
    }

    /// A digest of the answers and the final content.
    [[nodiscard]] std::uint32_t checksum() const {
        return digest(symbol_view(final_blocks), digest(answers));
    }
};

template <class T>
using const_span = std::span<const T>;

struct trace_view : basic_trace<const_span> {
    payload extra{};
};

struct trace : basic_trace<std::vector> {
    [[nodiscard]] payload extra() const { return {arguments, symbols}; }

    /// A digest that covers the operations too, unlike checksum().
    [[nodiscard]] std::uint32_t whole_digest() const;

    /// The call as an operation, with what does not fit there added to the payload.
    operation pack(const string_call& call);

    // `unmeasured` must be known by now.
    void add(operation step, std::uint64_t answer);
    void add(const string_call& call, const answer_list& answer);

    /// Moves the operations from that index on, which are the first measured ones, to the warm-up.
    void keep_as_warm_up(std::size_t first);

    void set_final_content(std::span<const symbol_view> pieces);
    void set_final_content(symbol_view whole) { set_final_content({&whole, 1}); }
};

/// A workload that turns out to mean nothing on this input. Its cells are unsupported.
struct unsuitable_input : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Makes a trace, which depends on the seed, the text and the workload's values alone. The
/// workload's why_unsupported() must be empty. Throws unsuitable_input.
trace make_trace(const input& text, const workload_spec& workload, std::uint64_t seed,
                 bool with_warm_up = false);

}  // namespace dynseq::bench
