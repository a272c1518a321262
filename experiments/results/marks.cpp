#include "experiments/results/marks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace dynseq::bench {
namespace {

/// Marks the space as doubtful if the resident or the claimed bytes far exceed the metered ones.
/// The three always differ by slack, holes and a few pages, and these margins are well beyond that.
void doubt_space(const space_sample& space, std::vector<mark>& marks) {
    const std::int64_t resident = space.resident_bytes.value_or(space.bytes);
    // A claim may be that of a whole static array, of which the meter sees the part in use.
    const auto claimed =
        static_cast<std::int64_t>(space.static_bytes > 0 ? 0 : space.claimed_bytes);
    if (resident - space.hole_bytes > 2 * space.peak_bytes + (32 << 10) ||
        claimed > 2 * (space.bytes + space.reserved_bytes) + 1024) {
        marks.push_back(
            {"unseen-space",
             "?",
             {"bits_per_symbol", "peak_bits_per_symbol", "bits_per_run"},
             fmt::format("The meter sees {} bytes, but {} are resident and {} claimed. The "
                         "structure may borrow the input, or make system calls of its own.",
                         space.bytes, resident, claimed)});
    }
}

std::vector<std::string> measures_of_operations() {
    std::vector<std::string> keys;
    for (const declared_measure& each : declared_measures()) {
        if (each.family() != "space" && each.family() != "instructions") {
            keys.push_back(each.key);
        }
    }
    return keys;
}

/// Marks a mix that covers only part of a cycle of rebuilds. Other workloads are measured whole.
void mark_part_of_a_cycle(const group_run& run, std::size_t cell, std::vector<mark>& marks) {
    const measurement& found = run.found[cell];
    const std::uint64_t period = found.capabilities.updates_per_rebuild.value_or(0);
    const std::uint64_t updates = run.work()->steps.updates;
    const bool is_affected =
        !found.times.empty() || run.has_latency() || found.work || found.misses;
    if (run.workload.kind != workload_kind::mix || !is_affected) {
        return;
    }
    // A doubling or a halving of the length holds a whole rebuild, however few its updates are.
    const std::uint64_t n = run.text().elements();
    const double growth = run.workload.growth() * static_cast<double>(run.workload.mix_length(n));
    const bool doubles = std::max(growth, -2 * growth) >= static_cast<double>(n);
    if (updates > 0 && updates < period && !doubles && &run.timed_work(cell) == run.work()) {
        marks.push_back(
            {"part-of-a-cycle", "[c]", measures_of_operations(),
             fmt::format(
                 R"(The trace has {} updates, and the structure rebuilds itself after {}. Raise "operations", or leave it out.)",
                 updates, period)});
    }
}

}  // namespace

op_set emulated_in(const group_run& run, std::size_t cell) {
    const op_set kinds = run.work()->steps.measured_kinds;
    const op_set compound = kinds.without(kinds.without(compound_operations));
    return run.workload.task == problem::string ? compound.without(run.found[cell].capabilities.own)
                                                : op_set();
}

std::vector<mark> marks_for(const group_run& run, std::size_t cell) {
    const measurement& found = run.found[cell];
    std::vector<mark> marks;
    if (found.space && run.part.source.measures.space) {
        doubt_space(*found.space, marks);
    }
    mark_part_of_a_cycle(run, cell, marks);
    if (found.profile) {
        marks.push_back(
            {"simulated",
             "[s]",
             {"l1_misses", "cache_misses", "branch_misses"},
             fmt::format("Valgrind simulated these misses, with caches of {} and {} KiB and a "
                         "simple branch predictor.",
                         simulated_first_level_bytes >> 10, simulated_last_level_bytes >> 10)});
    } else if (found.misses && hardware_counters::counts_second_level()) {
        marks.push_back({"second-level",
                         "[2]",
                         {"cache_misses"},
                         "This processor counts the misses of its second cache, not its last."});
    }
    if (const op_set made = emulated_in(run, cell); !made.empty()) {
        marks.push_back(
            {"emulated", "[e]", measures_of_operations(),
             fmt::format("The structure has no {} of its own, so that was emulated by a loop or a "
                         "pair of calls.",
                         fmt::join(made.names(), " or "))});
    }
    if (run.part.structures[run.group.cells[cell].structure_index].kind->is_reconstruction) {
        marks.push_back(
            {"reconstruction",
             "[r]",
             {"structure"},
             "The structure is a reconstruction from a description, and not its authors' code."});
    }
    return marks;
}

mark measured_later() {
    return {"measured-later",
            "[l]",
            {"ns_per_op", "max_ns"},
            "It was added to the finished run, when the machine may have had another speed. Its "
            "ratio holds."};
}

}  // namespace dynseq::bench
