// One structure in one starting state, and the passes that can be made over it. It lives in
// a host process, and each pass uses up a fork of it.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "experiments/measure/pages.hpp"
#include "experiments/measure/timing.hpp"
#include "experiments/measure/work_tally.hpp"
#include "experiments/plugin/registry.hpp"
#include "experiments/run/job.hpp"

namespace dynseq::bench {

struct space_sample {
    std::int64_t bytes;
    std::int64_t peak_bytes;
    std::int64_t resident_bytes;
    std::uint64_t claimed_bytes;
    std::optional<space_components> components;
};

/// Each pass throws cell_failure on a wrong answer.
class specimen {
public:
    /// `inherited` is the harness's own large data, which no pass writes.
    specimen(const factory& make, const settings& params, const input& text, start_state start,
             std::vector<byte_range> inherited);

    /// Compares each answer and the final content with the oracle's, and measures space meanwhile.
    space_sample check(const job& work);

    time_sample time(const job& work);

    /// The time of each operation, in nanoseconds.
    std::vector<std::uint64_t> replay(const job& work);

    /// Checks each answer, and counts the work of a metered structure. Empty if there is none.
    std::vector<work_tally> count(const job& work);

    /// Runs the operations in the stretches that callgrind counts.
    void trace_instructions(const job& work);

private:
    [[nodiscard]] std::unique_ptr<subject> build(const input& text, start_state start) const;
    std::uint64_t time_batches(const trace& steps, benchmark::State& state);
    void get_ready(const job& work);
    void check_answers(const trace& steps, std::size_t begin, std::size_t end);
    void check_size(const trace& steps) const;
    void check_content(const trace& steps) const;
    void check_sum(const trace& steps, std::uint64_t sum) const;

    const factory& make_;
    const settings& params_;
    std::vector<byte_range> inherited_;
    std::int64_t resident_before_;
    std::unique_ptr<subject> subject_;
};

}  // namespace dynseq::bench
