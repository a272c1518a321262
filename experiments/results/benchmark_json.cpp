#include <benchmark/benchmark.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/result_folder.hpp"

namespace dynseq::bench {
namespace {

using benchmark_run = benchmark::BenchmarkReporter::Run;

/// A run per repetition, and their median.
std::vector<benchmark_run> runs_of(const cell_result& cell, const std::vector<double>& real,
                                   const std::vector<double>& cpu, std::int64_t family) {
    benchmark_run common;
    std::string& id = common.run_name.function_name = cell.id;
    std::ranges::replace_if(
        id, [](unsigned char c) { return c < ' '; }, ' ');  // the reporter lets some through
    common.family_index = family;
    common.per_family_instance_index = 0;
    common.repetitions = static_cast<std::int64_t>(real.size());
    common.time_unit = benchmark::kNanosecond;
    common.statistics = nullptr;
    for (const char* key : {"bits_per_symbol", "max_ns"}) {
        if (const figure* measured = cell.find(find_measure(key)->field)) {
            common.counters[key] = measured->value;
        }
    }
    std::vector<benchmark_run> runs;
    const auto add = [&](std::int64_t iterations, double real_ns, double cpu_ns) -> benchmark_run& {
        common.repetition_index = static_cast<std::int64_t>(runs.size());
        common.iterations = iterations;
        common.real_accumulated_time = real_ns * 1e-9 * static_cast<double>(iterations);
        common.cpu_accumulated_time = cpu_ns * 1e-9 * static_cast<double>(iterations);
        return runs.emplace_back(common);
    };
    for (std::size_t index = 0; index < real.size(); ++index) {
        add(static_cast<std::int64_t>(cell.workload.operations), real[index], cpu.at(index));
    }
    benchmark_run& middle = add(common.repetitions, median(real), median(cpu));
    middle.run_type = benchmark_run::RT_Aggregate;
    middle.aggregate_name = "median";
    return runs;
}

json reported(const std::vector<cell_result>& cells, bool has_only_medians) {
    std::ostringstream text;
    benchmark::JSONReporter reporter;
    reporter.SetOutputStream(&text);
    benchmark::BenchmarkReporter::Context::executable_name = "dynseq-bench";
    reporter.ReportContext({});
    for (std::int64_t family = 0; const cell_result& cell : cells) {
        if (const auto& time = cell.time; time && has_only_medians) {
            reporter.ReportRuns(
                {runs_of(cell, {median(time->samples)}, {median(time->cpu_samples)}, family++)
                     .front()});
        } else if (time) {
            reporter.ReportRuns(runs_of(cell, time->samples, time->cpu_samples, family++));
        }
    }
    reporter.Finalize();
    return json::parse(text.str());
}

}  // namespace

json benchmark_context() {
    json context = reported({}, false).at("context");
    context["host_name"] = "";  // results get published
    return context;
}

std::string to_benchmark_json(const run_result& run, bool has_only_medians) {
    json file = reported(run.cells, has_only_medians);
    file["context"] = run.stored->at("context").at("google_benchmark");
    return as_line(file);
}

}  // namespace dynseq::bench
