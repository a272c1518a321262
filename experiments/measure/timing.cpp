#include "experiments/measure/timing.hpp"

#include <benchmark/benchmark.h>

#include <stdexcept>
#include <vector>

namespace dynseq::bench {
namespace {

struct run_collector final : benchmark::BenchmarkReporter {
    bool ReportContext(const Context& /*context*/) override { return true; }

    void ReportRuns(const std::vector<Run>& report) override {
        runs.insert(runs.end(), report.begin(), report.end());
    }

    std::vector<Run> runs;
};

}  // namespace

time_sample run_timed(std::uint64_t operations,
                      const std::function<void(benchmark::State&)>& loop) {
    // Everything is spelt out, as BENCHMARK_* variables in the environment change the defaults.
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library's registry owns it.
    benchmark::RegisterBenchmark("cell", [&loop](benchmark::State& state) { loop(state); })
        ->Iterations(static_cast<benchmark::IterationCount>(operations))
        ->Repetitions(1)
        ->UseRealTime()
        ->Unit(benchmark::kNanosecond);
    run_collector collector;
    benchmark::RunSpecifiedBenchmarks(&collector, "all");
    benchmark::ClearRegisteredBenchmarks();
    if (collector.runs.size() != 1) {
        throw std::runtime_error("Google Benchmark did not run once; unset BENCHMARK_* variables");
    }
    return {collector.runs[0].GetAdjustedRealTime(), collector.runs[0].GetAdjustedCPUTime()};
}

void prepare_timing() { const benchmark::BenchmarkReporter::Context context; }

}  // namespace dynseq::bench
