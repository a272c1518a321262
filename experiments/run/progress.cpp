#include "experiments/run/progress.hpp"

#include <fmt/format.h>

namespace dynseq::bench {

progress::progress(std::size_t cells, double estimated_seconds)
    : cells_(cells), estimate_(estimated_seconds) {}

void progress::starting(const std::string& activity) {
    line_.show(fmt::format("{}/{} cells: {}", cells_done_, cells_, activity));
}

/// Scales the estimate by the real time over the estimated time so far. A short start says little,
/// so a tenth of the whole estimate is added to both.
void progress::expect(double seconds) {
    const double before = estimate_ / 10 + 0.1;
    const double scale = (watch_.seconds() + before) / (estimate_so_far_ + before);
    estimate_so_far_ += seconds;
    line_.expect(scale * seconds, scale * std::max(0.0, estimate_ - estimate_so_far_));
}

void progress::finished(std::size_t cells, const std::string& what) {
    cells_done_ += cells;
    expect(0);
    starting(what);
    line_.print();
}

}  // namespace dynseq::bench
