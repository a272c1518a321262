// What the passes over one cell have found.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiments/measure/latency.hpp"
#include "experiments/run/specimen.hpp"
#include "experiments/run/status.hpp"

namespace dynseq::bench {

struct measurement {
    status state = status::ok;
    std::string message{};
    std::optional<space_sample> space{};
    std::vector<time_sample> times{};
    latency_filter latency{};
    std::optional<work_tally> work{};
};

}  // namespace dynseq::bench
