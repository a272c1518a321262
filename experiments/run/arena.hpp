// One input with its traces, and the host processes of the structures that run on it.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "experiments/run/host.hpp"
#include "experiments/run/job.hpp"
#include "experiments/run/measurement.hpp"
#include "experiments/run/plan.hpp"

namespace dynseq::bench {

enum class pass_kind : std::uint8_t { check, time, replay, count };

class arena {
public:
    /// Loads the input and makes every trace, so that the hosts inherit them.
    arena(const planned_part& part, const planned_input& planned);

    [[nodiscard]] const input& text() const { return text_; }

    /// Null for a group whose cells are all unsupported.
    [[nodiscard]] const job* job_of(std::size_t group) const { return jobs_[group].get(); }

    /// Adds the pass's result to `found`, or replaces all of it with the failure.
    void run(std::size_t group, const planned_cell& cell, pass_kind pass, measurement& found);

private:
    host& host_for(std::size_t contender, start_state start, bool metered);
    [[nodiscard]] std::string serve(specimen& target, std::uint64_t request) const;

    const planned_part& part_;
    input text_;
    std::vector<std::unique_ptr<job>> jobs_;
    std::map<std::tuple<std::size_t, start_state, bool>, host> hosts_;
};

}  // namespace dynseq::bench
