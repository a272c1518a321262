#include "experiments/run/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <list>
#include <map>

#include "experiments/loading/plugin_loader.hpp"
#include "experiments/run/estimate.hpp"
#include "experiments/run/rounds.hpp"
#include "experiments/run/sweeps.hpp"

namespace dynseq::bench {
namespace {

/// Divides among the cells the time that was spent outside their passes, such as on making a trace.
void charge_overhead(const std::vector<group_run*>& runs, double seconds) {
    std::vector<measurement*> ran;
    for (group_run* run : runs) {
        for (measurement& cell : run->found) {
            seconds -= cell.seconds.total;
            ran.insert(ran.end(), cell.state != status::unsupported ? 1 : 0, &cell);
        }
    }
    for (measurement* cell : ran) {
        cell->seconds.total += seconds / static_cast<double>(ran.size());
    }
}

using batch_measurer = std::function<void(const std::vector<group_run*>&)>;

void run_batches(const planned_part& part, const std::vector<sweep_batch>& batches, progress& meter,
                 const batch_measurer& measure) {
    std::map<const planned_input*, input_processes> inputs;
    for (const sweep_batch& batch : batches) {
        std::list<group_run> owned;
        std::vector<group_run*> runs;
        double seconds = 0;
        for (const auto& [input, group, lane] : batch) {
            seconds += estimated_seconds(part, *input, *group);
        }
        meter.expect(seconds);
        for (const auto& [input, group, lane] : batch) {
            meter.starting("making the input " + part.source.inputs[input->input].name);
            input_processes& processes = inputs.try_emplace(input, part, *input).first->second;
            runs.push_back(&owned.emplace_back(part, *group, processes, meter, lane));
        }
        measure(runs);
        for (const group_run* run : runs) {
            meter.finished(run->group.cells.size(),
                           fmt::format("{}, n = {}, sigma = {}: {}", run->spec().name,
                                       run->text().n(), run->text().sigma, run->workload.name));
        }
    }
}

void for_each_batch(const plan& whole, bool may_interleave, const batch_measurer& measure) {
    if (std::ranges::any_of(whole.parts, [](const planned_part& part) {
            return simulates_misses(part.source.measures);
        })) {
        require_callgrind();
    }
    prepare_code(code_for(whole));  // so that an error of the compiler comes before any cell
    progress meter(whole.cell_ids().size(), estimated_seconds(whole));
    for (const planned_part& part : whole.parts) {
        for (const auto& batches : batches_of(part, may_interleave && part.source.measures.time)) {
            run_batches(part, batches, meter, measure);
        }
    }
}

}  // namespace

void for_each_group(const plan& whole, const std::function<void(group_run&)>& measure) {
    for_each_batch(whole, false,
                   [&](const std::vector<group_run*>& runs) { measure(*runs.front()); });
}

void run_plan(const plan& whole, const std::function<void(const group_run&)>& finished) {
    stopwatch since_last;
    for_each_batch(whole, true, [&](const std::vector<group_run*>& runs) {
        run_rounds(runs, since_last);
        charge_overhead(runs, std::exchange(since_last, {}).seconds());
        for (const group_run* run : runs) {
            finished(*run);
        }
    });
}

}  // namespace dynseq::bench
