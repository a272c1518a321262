#include "experiments/run/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "workloads/suite/structure_notes.hpp"

namespace dynseq::bench {
namespace {

// These are fitted to the bundled suites on a shared server.
constexpr double fork_and_warm_up_seconds = 0.012;
constexpr double process_seconds = 0.05;  // to start those of a cell, and keep its results
constexpr double oracle_ns = 500;         // to make one operation of a trace
constexpr double pass_ns_per_symbol = 0.3;
constexpr double build_ns_per_symbol = 15;
constexpr double ageing_share = 0.28;   // of the input is inserted: 1 - 1 / (2 ln 2)
constexpr double precise_rounds = 100;  // if time allows
constexpr double simulation_slowdown = 50;
constexpr double longest_read_back_seconds = 2;

bool is_update(op kind) { return info_of(kind).does != effect::none; }

/// How many times slower an operation is on this input than on bits within the caches. It grows
/// with the levels of a wavelet tree, and with each doubling beyond 2^22 bits.
double slowdown_on(const input_shape& shape) {
    const double levels = std::log2(std::max(2.0, static_cast<double>(shape.sigma)));
    const double doublings =
        std::log2(std::max(1.0, static_cast<double>(shape.n) * levels / 0x1p22));
    return (1 + levels) / 2 * (1 + 0.35 * doublings);
}

double mean_ns(const workload_spec& workload, const input_shape& shape,
               const structure_notes& notes) {
    const bool is_collection = workload.task == problem::collection;
    const double symbols_each =
        static_cast<double>(shape.n) / static_cast<double>(std::max(shape.elements, 1UL));
    double sum = 0;
    double weights = 0;
    for (const op each : all_ops) {
        const double weight = shape.traced.has(each) ? 1 : workload.weight(each);
        if (weight > 0) {
            const double step = workload.kind == workload_kind::mix
                                    ? std::abs(static_cast<double>(workload.step_of(each)))
                                    : 1;
            // Some structures make a bulk edit in one step and others in a loop, so the power is
            // below 1.
            const double update =
                notes.update_ns * symbols_each * std::pow(std::max(step, 1.0), 0.8);
            const double query = notes.query_ns * (is_collection && each != op::count ? 20 : 1);
            sum += weight * (is_update(each) ? update : query);
            weights += weight;
        }
    }
    return weights > 0 ? sum / weights : 0;
}

double cell_seconds(const suite& source, const workload_spec& workload, const input_shape& shape,
                    const structure& kind, double steps, double groups) {
    const structure_notes notes = notes_on(kind.name);
    const double seconds_per_ns = 1e-9 * slowdown_on(shape);
    const auto n = static_cast<double>(shape.n);
    const double build =
        seconds_per_ns * n *
        (workload.task == problem::collection ? notes.update_ns : build_ns_per_symbol);
    const double ageing = workload.ages() ? seconds_per_ns * ageing_share * n * notes.update_ns : 0;
    const double work = workload.kind == workload_kind::build
                            ? build
                            : seconds_per_ns * steps * mean_ns(workload, shape, notes);
    const double pass = fork_and_warm_up_seconds + seconds_per_ns * n * pass_ns_per_symbol + work;
    const bool is_read_back = std::ranges::any_of(
        all_ops, [&workload](op each) { return workload.weight(each) > 0 && is_update(each); });
    const double read_back =
        std::min(longest_read_back_seconds, seconds_per_ns * n * notes.query_ns);
    const double check = pass + (is_read_back ? read_back : 0);

    const measure_set& measures = source.measures;
    const double allowed = std::max(source.values.real("seconds_per_cell"),
                                    source.values.is_given("seconds_per_cell") ? 0 : 3 * check);
    const double timed =
        std::max(pass * static_cast<double>(source.values.integer("repetitions")),
                 source.seeks_precision() ? std::min(allowed, precise_rounds * pass) : 0);
    const bool is_replayed = measures.latency && workload.kind != workload_kind::build;
    const double prepared = workload.info().start == start_state::built ? build + ageing : 0;
    // One construction serves all workloads on an input.
    return process_seconds + prepared / groups + check + (measures.time ? timed : 0) +
           (is_replayed ? pass * static_cast<double>(source.replays()) : 0) +
           (measures.work && kind.counts_work ? 2 * (prepared / groups + work) : 0) +
           (simulates_misses(measures) ? simulation_slowdown * (prepared / groups + work) : 0);
}

}  // namespace

double estimated_seconds(const planned_part& part, const planned_input& input,
                         const planned_group& group) {
    workload_spec workload = part.source.workloads[group.workload];
    const std::uint64_t n = input.shape.elements;
    std::vector<const structure*> kinds;
    double cycle = 0;
    for (const planned_cell& cell : group.cells) {
        if (cell.why_unsupported.empty()) {
            kinds.push_back(part.structures[cell.structure_index].kind);
            cycle = std::max(cycle, notes_on(kinds.back()->name).cycle);
        }
    }
    workload = workload.over_cycles(n, static_cast<std::uint64_t>(cycle * static_cast<double>(n)))
                   .value_or(workload);
    double seconds = 0;
    double longest = 0;
    for (const structure* kind : kinds) {
        // The paper's structures and their predecessors rebuild themselves as they double.
        const bool doubles = kind->is_reconstruction || notes_on(kind->name).cycle > 0;
        const auto steps = static_cast<double>(
            (doubles ? workload.over_doubling(n).value_or(workload) : workload).length(n) +
            (workload.kind == workload_kind::trace ? input.shape.traced_length : 0));
        seconds += cell_seconds(part.source, workload, input.shape, *kind, steps,
                                static_cast<double>(input.groups.size()));
        longest = std::max(longest, steps);
    }
    return seconds +
           1e-9 * (oracle_ns * longest +
                   (kinds.empty() ? 0 : build_ns_per_symbol * static_cast<double>(input.shape.n)));
}

double estimated_seconds(const plan& whole) {
    double seconds = 0;
    whole.for_each_group([&seconds](const auto& part, const auto& input, const auto& group) {
        seconds += estimated_seconds(part, input, group);
    });
    return seconds;
}

}  // namespace dynseq::bench
