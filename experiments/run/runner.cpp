#include "experiments/run/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "experiments/results/cell_record.hpp"
#include "experiments/run/arena.hpp"
#include "experiments/run/progress.hpp"

namespace dynseq::bench {
namespace {

/// The rounds that a group goes through. In each, every cell makes one pass.
std::vector<pass_kind> rounds_of(const suite& source, const workload_spec& workload) {
    std::vector<pass_kind> rounds{pass_kind::check};
    if (source.measures.time) {
        rounds.insert(rounds.end(), source.values.integer("repetitions"), pass_kind::time);
    }
    if (source.measures.latency && workload.kind != workload_kind::build && workload.batch() == 1) {
        rounds.insert(rounds.end(), source.values.integer("replays"), pass_kind::replay);
    }
    if (source.measures.work) {
        rounds.push_back(pass_kind::count);
    }
    return rounds;
}

/// A guess at the cost of a pass, in operations. Only the time remaining depends on it.
double pass_work(pass_kind pass, const workload_spec& workload, input_shape shape) {
    const double fork = 20'000;
    // Building or reading in order. An index takes several operations for each symbol.
    const double per_symbol =
        static_cast<double>(shape.n) * (workload.task == problem::collection ? 4 : 0.25);
    const double own = workload.kind == workload_kind::build
                           ? per_symbol
                           : static_cast<double>(workload.length(shape.elements));
    return fork + own + (pass == pass_kind::check ? per_symbol : 0);
}

double total_work(const planned_part& part) {
    double work = 0;
    for (const planned_input& planned : part.inputs) {
        for (const planned_group& group : planned.groups) {
            const workload_spec& workload = part.source.workloads[group.workload];
            const auto running = std::ranges::count(group.cells, "", &planned_cell::obstacle);
            for (const pass_kind pass : rounds_of(part.source, workload)) {
                work += static_cast<double>(running) * pass_work(pass, workload, planned.shape);
            }
        }
    }
    return work;
}

std::vector<measurement> measure_group(const planned_part& part, const planned_input& planned,
                                       std::size_t index, arena& stage, progress& meter) {
    const planned_group& group = planned.groups[index];
    const workload_spec& workload = part.source.workloads[group.workload];
    std::vector<measurement> found;
    std::vector<std::size_t> order;
    for (const planned_cell& cell : group.cells) {
        if (cell.obstacle.empty()) {
            order.push_back(found.size());
        }
        found.push_back({cell.obstacle.empty() ? status::ok : status::unsupported, cell.obstacle});
    }
    for (const pass_kind pass : rounds_of(part.source, workload)) {
        for (const std::size_t cell : order) {
            if (found[cell].state == status::ok) {
                meter.starting(group.cells[cell].id);
                stage.run(index, group.cells[cell], pass, found[cell]);
                if (found[cell].state != status::ok) {
                    meter.note(fmt::format("{}: {}: {}", group.cells[cell].id,
                                           name_of(found[cell].state), found[cell].message));
                }
            }
            meter.advance(pass_work(pass, workload, planned.shape));
        }
        // No cell is always first. With two, that would have one of them run twice in a row.
        if (order.size() > 2) {
            std::rotate(order.begin(), order.begin() + 1, order.end());
        }
    }
    return found;
}

void run_part(const planned_part& part, progress& meter,
              const std::function<void(const json& cells)>& finished) {
    for (const planned_input& planned : part.inputs) {
        const input_spec& spec = part.source.inputs[planned.input];
        meter.starting("making the traces for " + spec.name);
        arena stage(part, planned);
        for (std::size_t index = 0; index < planned.groups.size(); ++index) {
            const planned_group& group = planned.groups[index];
            const workload_spec& workload = part.source.workloads[group.workload];
            const auto found = measure_group(part, planned, index, stage, meter);
            json cells = json::array();
            for (std::size_t cell = 0; cell < found.size(); ++cell) {
                const planned_cell& which = group.cells[cell];
                cells.push_back(
                    cell_record({which.id, part.source.name, part.contenders[which.contender], spec,
                                 stage.text(), workload, stage.job_of(index)},
                                found[cell], part.source.measures));
            }
            finished(cells);
            meter.finished(cells.size(),
                           fmt::format("{}, n = {}, sigma = {}: {}", spec.name, planned.shape.n,
                                       planned.shape.sigma, workload.name));
        }
    }
}

}  // namespace

void run_plan(const plan& whole, const std::function<void(const json& cells)>& finished) {
    prepare_timing();
    double work = 0;
    for (const planned_part& part : whole.parts) {
        work += total_work(part);
    }
    progress meter(whole.cell_ids().size(), work, stderr);
    for (const planned_part& part : whole.parts) {
        run_part(part, meter, finished);
    }
}

}  // namespace dynseq::bench
