// Says how far a run has come, and how long it will still take.
#pragma once

#include <string>

#include "experiments/measure/machine.hpp"
#include "experiments/run/measurement.hpp"
#include "experiments/system/status_line.hpp"

namespace dynseq::bench {

class progress {
public:
    progress(std::size_t cells, double estimated_seconds);

    void starting(const std::string& activity);

    /// The next groups were estimated to take so long.
    void expect(double seconds);

    void finished(std::size_t cells, const std::string& what);

private:
    status_line line_{"starting"};
    stopwatch watch_;
    std::size_t cells_;
    std::size_t cells_done_ = 0;
    double estimate_;
    double estimate_so_far_ = 0;
};

}  // namespace dynseq::bench
