#include "experiments/measure/quiet_core.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "experiments/measure/machine.hpp"
#include "experiments/measure/timing_probes.hpp"

namespace dynseq::bench {
namespace {

constexpr double quiet_margin = 1.15;  // a clock's own changes stay within this
constexpr std::size_t most_tried = 4;

/// `first`, and then those after it in a circle.
std::vector<int> allowed_cores(int first) {
    std::vector<int> cores{first};
    cpu_set_t allowed{};
    sched_getaffinity(0, sizeof allowed, &allowed);
    for (int step = 1; first >= 0 && step < CPU_SETSIZE && cores.size() < most_tried; ++step) {
        if (const int core = (first + step) % CPU_SETSIZE;
            CPU_ISSET(static_cast<std::size_t>(core), &allowed)) {
            cores.push_back(core);
        }
    }
    return cores;
}

}  // namespace

core_choice choose_core(int last) {
    constexpr double unknown = std::numeric_limits<double>::infinity();
    static double fastest_ever = unknown;
    const bool is_first_call = fastest_ever == unknown;
    double fastest = unknown;
    int chosen = last;
    for (const int core : allowed_cores(last)) {
        const core_binding bound(core);
        if (const double ns = read_core_probe(); ns < fastest) {
            fastest = ns;
            chosen = core;
        }
        fastest_ever = std::min(fastest_ever, fastest);
        if (!is_first_call && fastest <= quiet_margin * fastest_ever) {
            break;
        }
    }
    return {chosen, fastest <= quiet_margin * fastest_ever};
}

core_choice await_quiet_core(int last, double seconds) {
    const stopwatch watch;
    core_choice choice = choose_core(last);
    while (!choice.is_quiet && watch.seconds() < seconds) {
        choice = choose_core(choice.core);
    }
    return choice;
}

}  // namespace dynseq::bench
