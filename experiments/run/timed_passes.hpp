// The passes that read a clock. Each warms the structure up, or empties the caches, and then runs
// the trace.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "experiments/measure/pages.hpp"
#include "experiments/run/tested_structure.hpp"

namespace dynseq::bench {

/// Made once per cell, after the prior inserts. Each pass then uses up a fork of the process.
class timed_passes {
public:
    struct manner {
        std::uint64_t cache_bytes;
        bool has_huge_pages;
        bool rehearses;  // on a second structure of the kind
    };

    /// Call it within a side_heap::scope.
    timed_passes(tested_structure& tested, const shared_trace& work, manner how);

    time_sample time(time_spent& seconds);

    /// None if the counters fail.
    std::optional<miss_counts> count_misses();

    /// Writes the time of each operation, in nanoseconds.
    void replay(std::span<std::uint64_t> ns, time_spent& seconds);

private:
    void settle(bool maps_all_code) const;
    void approach_trace() const;

    /// Returns how many queries it ran. `loop(subject, operations)` is the loop to be measured.
    template <class Loop>
    std::uint64_t prepare_caches(Loop loop);

    /// Calls prepare_caches() with the loop that run_measured() uses.
    std::uint64_t warm_up();

    // These give the sum of the answers.
    std::uint64_t run_measured();
    std::uint64_t run(subject& target, operation_span operations) const;

    tested_structure& tested_;
    const shared_trace& work_;
    const trace_view& steps_;
    std::uint64_t cache_bytes_;
    bool rehearses_;
    std::unique_ptr<subject> scratch_;
    std::vector<char> evictor_;
    resident_pages pages_;
};

}  // namespace dynseq::bench
