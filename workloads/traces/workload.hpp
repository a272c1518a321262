// What a suite asks to be done to an input.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "workloads/inputs/input.hpp"
#include "workloads/problem.hpp"
#include "workloads/settings.hpp"
#include "workloads/traces/operation.hpp"

namespace dynseq::bench {

enum class workload_kind : std::uint8_t {
    mix,
    build,
    grow,
    drain,
    online_bwt,
    lz77,
    backward_search,
    trace
};

enum class start_state : std::uint8_t {
    built,    // from the input
    empty,    // over the input's alphabet
    unbuilt,  // the construction is what is measured, and there are no operations
};

struct recording;
struct workload_spec;
struct rehearsal;

/// All that sets one kind of workload apart. workload_kinds.cpp has them.
struct workload_kind_info {
    workload_kind kind;
    std::string name;
    std::string description;
    parameter_list parameters;
    void (*record)(const recording& context);

    /// Its operations, measured or not, on so many elements.
    std::uint64_t (*length)(const workload_spec& workload, std::uint64_t n);

    op_set operations{};  // unless a mix or the input says which
    start_state start = start_state::built;
    std::string unit = "operation";  // of its figures
    std::string finds{};             // what trace_facts::found counts
    bool takes_transform = true;     // an input with "bwt"

    /// What the structures get in the place of the input, unless it is null.
    input (*content)(const input& text) = nullptr;

    /// Makes the rehearsal. If it is null, that is the same workload on the start of the input.
    rehearsal (*rehearse)(const input& text) = nullptr;
};

const std::vector<workload_kind_info>& workload_kinds(problem task);

/// One weight per operation: the keys of "mix".
parameter_list mix_parameters(problem task);

/// The length of a mix of queries, and the most for a steady one whose structures declare no cycle.
inline constexpr std::uint64_t usual_operations = 100'000;

/// One point of one entry of a suite's "workloads".
struct workload_spec {
    std::string name;
    workload_kind kind = workload_kind::mix;
    settings values;
    settings weights;  // of a mix
    problem task = problem::string;
    std::string title{};
    std::string place{};  // of its entry in the suite

    // The harness sets these for a mix, in place of what the suite says.
    std::uint64_t fixed_length = 0;
    bool may_drift = false;  // beyond its leeway

    [[nodiscard]] const workload_kind_info& info() const;
    [[nodiscard]] const std::string& kind_name() const { return info().name; }

    /// An operation's weight in the mix. Any other kind of workload counts as an even mix.
    [[nodiscard]] double weight(op which) const;

    /// The kinds of operation that are measured, unless the input says which.
    [[nodiscard]] op_set operations() const;
    [[nodiscard]] bool can_grow() const;

    /// Whether a dynamic structure meets it aged. A collection is built by inserts in any case.
    [[nodiscard]] bool ages() const;

    /// The elements that one such operation adds, which is below 0 if it removes them.
    [[nodiscard]] std::int64_t step_of(op which) const;

    /// The mean step of its operations.
    [[nodiscard]] double growth() const;

    /// Whether it is a mix without "operations".
    [[nodiscard]] bool chooses_length() const;

    /// Queries per call, or in a collection's build, texts.
    [[nodiscard]] std::uint64_t batch() const;

    [[nodiscard]] std::optional<std::uint32_t> only_symbol() const;

    /// Why it cannot run on that input with a structure that has those operations, or "".
    [[nodiscard]] std::string why_unsupported(const input_shape& shape, op_set offered) const;

    // The rest are for an input of so many elements.

    /// The updates that come before the measured operations.
    [[nodiscard]] std::uint64_t unmeasured(std::uint64_t n) const;

    /// The last of the unmeasured updates, which are inserts and erases in turn.
    [[nodiscard]] std::uint64_t prior_updates(std::uint64_t n) const;

    [[nodiscard]] std::uint64_t length(std::uint64_t n) const { return info().length(*this, n); }

    /// The measured operations of a mix.
    [[nodiscard]] std::uint64_t mix_length(std::uint64_t n) const;

    /// How far the length may move during a mix that chooses its length.
    [[nodiscard]] std::optional<std::uint64_t> leeway(std::uint64_t n) const;

    /// This mix, lengthened to whole cycles of `cycle` updates, if it chooses its length and keeps
    /// n.
    [[nodiscard]] std::optional<workload_spec> over_cycles(std::uint64_t n,
                                                           std::uint64_t cycle) const;

    /// This mix, lengthened until n has doubled or halved, if it chooses its length and changes n.
    [[nodiscard]] std::optional<workload_spec> over_doubling(std::uint64_t n) const;

    /// Throws user_error if it is to erase more than there is.
    void require_enough(std::uint64_t n, const std::string& input_name) const;

    /// About how many symbols its bulk edits insert.
    [[nodiscard]] std::uint64_t bulk_symbols(std::uint64_t n) const;
};

/// A workload in small. Run on a scratch structure, it warms the code of updates and of
/// construction, which no query does.
struct rehearsal {
    input text;
    workload_spec workload;
};

rehearsal rehearsal_for(const input& text, const workload_spec& workload);

}  // namespace dynseq::bench
