#include "experiments/measure/pass_clock.hpp"

#include <benchmark/benchmark.h>
#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <ctime>

#include "experiments/measure/side_heap.hpp"

namespace dynseq::bench {
namespace {

/// What each repetition does. Only the last is not empty. The first takes the page faults of Google
/// Benchmark's code, and the next brings that code back into the caches after the warm-up.
enum repetition : std::uint8_t {
    faulting,
    warming,
    first_empty,
    second_empty,
    measured,
    repetitions
};

struct pass_reporter final : benchmark::BenchmarkReporter {
    bool ReportContext(const Context& /*context*/) override { return true; }

    void ReportRuns(const std::vector<Run>& runs) override {
        if (runs.front().run_type == Run::RT_Iteration) {
            const auto empty = [&runs](double Run::* clock) {
                return std::min(runs.at(first_empty).*clock, runs.at(second_empty).*clock);
            };
            const auto net = [&](double Run::* clock) {
                return std::round(1e9 * (runs.at(measured).*clock - empty(clock)));
            };
            times.cpu_ns = net(&Run::cpu_accumulated_time);
            times.elapsed_ns = net(&Run::real_accumulated_time);
            times.fixed_ns = std::round(1e9 * empty(&Run::cpu_accumulated_time));
        }
    }

    pass_times times{};
};

long voluntary_switches() {
    rusage usage{};
    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}

}  // namespace

pass_times time_pass(const std::function<void()>& warm_up,
                     const std::function<void()>& operations) {
    const side_heap::scope aside;
    pass_reporter reporter;
    const std::function<void()> nothing = [] {};
    int next = faulting;
    const auto pass = [&](benchmark::State& state) {
        const side_heap::scope structures_heap(false);
        if (next == warming) {
            warm_up();
        }
        const std::function<void()>& timed = next++ == measured ? operations : nothing;
        const long before = voluntary_switches();
        for ([[maybe_unused]] const auto once : state) {
            timed();
        }
        reporter.times.has_waited = voluntary_switches() != before;
    };
    benchmark::RegisterBenchmark("pass", pass)
        ->Iterations(1)
        ->Repetitions(repetitions)
        ->MeasureProcessCPUTime();
    benchmark::RunSpecifiedBenchmarks(&reporter, "all");
    benchmark::ClearRegisteredBenchmarks();
    return reporter.times;
}

double cpu_seconds() {
    timespec now{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace dynseq::bench
