// What the passes over one cell have found.
#pragma once

#include <algorithm>
#include <dynseq/basics/space.hpp>
#include <optional>
#include <string>
#include <vector>

#include "experiments/measure/instructions.hpp"
#include "experiments/measure/latency.hpp"
#include "experiments/measure/timing_probes.hpp"
#include "experiments/measure/work_tally.hpp"
#include "experiments/plugin/subject.hpp"
#include "experiments/run/status.hpp"

namespace dynseq::bench {

struct space_sample {
    std::int64_t bytes;  // in use
    std::int64_t reserved_bytes;
    std::int64_t static_bytes;  // among those in use
    std::int64_t peak_bytes;
    std::optional<std::int64_t> resident_bytes;
    std::int64_t hole_bytes;
    std::optional<std::int64_t> huge_page_bytes;
    std::uint64_t claimed_bytes;
    std::optional<space_components> components;
};

struct time_sample {
    double ns_per_op;  // for which it ran or chose to wait, less the fixed cost
    double cpu_ns_per_op;
    double fixed_ns;  // what a pass of no operations measures as
    std::uint64_t warm_up_operations;
};

/// Where a run's time went, in seconds.
struct time_spent {
    double measuring = 0;  // timed operations and their warm-up
    double building = 0;  // the structure's construction, ageing and prior inserts, where not timed
    double total = 0;
};

/// What one pass leaves in shared memory. The times of a replay follow it there.
struct pass_reply {
    std::optional<space_sample> space;
    std::optional<time_sample> time;
    std::optional<work_tally> work;
    std::optional<miss_counts> misses;
    subject_habits capabilities;
    time_spent seconds;
    bool is_destroying = false;
};

struct measurement {
    status state = status::ok;
    std::string message{};
    std::optional<space_sample> space{};
    std::vector<time_sample> times{};  // one for each of the group's first so many rounds
    std::vector<probe_reading> time_probe_readings{};
    latency_filter latency{};
    std::vector<probe_reading> latency_probe_readings{};
    std::optional<work_tally> work{};
    std::optional<miss_counts> misses{};
    std::optional<instruction_profile> profile{};  // where the misses are simulated
    subject_habits capabilities{};
    time_spent seconds{};
    bool is_rehearsed = true;
    std::string printed{};  // the end of what the structure printed

    [[nodiscard]] std::vector<double> samples(
        double time_sample::* figure = &time_sample::ns_per_op) const {
        std::vector<double> all(times.size());
        std::ranges::transform(times, all.begin(), figure);
        return all;
    }
};

}  // namespace dynseq::bench
