#include "experiments/results/cell_record.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "experiments/measure/statistics.hpp"
#include "experiments/results/marks.hpp"
#include "experiments/results/privacy.hpp"
#include "experiments/run/rounds.hpp"
#include "workloads/digest.hpp"
#include "workloads/suite/sweep.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t slowest_kept = 5;
constexpr std::uint64_t long_run = 8;  // the least mean length at which space is given per run

json settings_record(const settings& values) {
    json record = json::object();
    for (const settings::entry& each : values.entries()) {
        record[each.name] = json_of(each.value);
    }
    return record;
}

json input_record(const input_spec& spec, const input& text) {
    json record{{"n", text.n()}, {"sigma", text.sigma}, {"distinct", text.counts.size()},
                {"h0", text.h0}, {"runs", text.runs},   {"hash", format_digest(text.hash)}};
    if (spec.task == problem::collection) {
        record["documents"] = text.elements();
        record["hk"] = text.entropies;
        record["bwt_runs"] = text.bwt_runs;
    }
    if (!text.format.empty()) {
        record["format"] = text.format;
    }
    return record;
}

json workload_record(const workload_spec& workload, const trace_view& steps) {
    json record{{"operations", steps.units},
                {"final_length", steps.final_length},
                {"longest", steps.longest},
                {"unit", workload.info().unit},
                {"updates", steps.updates}};
    if (!workload.info().finds.empty()) {
        record[workload.info().finds] = steps.found;
    }
    return record;
}

/// Adds the median as `name`, and the ends of its interval. Returns that interval.
std::optional<interval> add_median(json& record, const std::string& name,
                                   const std::vector<double>& samples) {
    record[name] = median(samples);
    const auto range = median_interval(samples);
    if (range) {
        record[name + "_low"] = range->low;
        record[name + "_high"] = range->high;
    }
    return range;
}

template <class Summarize>
json calibration_record(const std::vector<probe_reading>& readings, Summarize summarize) {
    json record;
    for (std::size_t kind = 0; kind < probe_names.size(); ++kind) {
        std::vector<double> times(readings.size());
        std::ranges::transform(readings, times.begin(),
                               [kind](const auto& each) { return each[kind]; });
        record[std::string(probe_names[kind])] = summarize(times);
    }
    return record;
}

json time_record(const group_run& run, std::size_t cell) {
    const measurement& found = run.found[cell];
    json record;
    if (const auto range = add_median(record, "ns_per_op", found.samples())) {
        record["confidence"] = range->confidence;
    }
    if (const std::size_t anchor = anchor_of(run).value_or(cell);
        run.group.cells[anchor].structure_index == run.part.reference) {
        record["reference"] = run.part.structures[run.part.reference].label();
        add_median(record, "ratio", paired_ratios(found.samples(), run.found[anchor].samples()));
    }
    if (run.part.source.seeks_precision()) {
        record["precision"] = run.part.source.values.real("precision");
    }
    record["fixed_ns"] = median(found.samples(&time_sample::fixed_ns));
    record["warm_up_operations"] = found.times.back().warm_up_operations;
    record["calibration"] =
        calibration_record(found.time_probe_readings, [](std::vector<double> times) {
            for (double& ns : times) {
                ns =
                    std::round(1000 * ns) / 1000;  // there are many, and the file should stay small
            }
            return times;
        });
    record["samples"] = found.samples();
    record["cpu_samples"] = found.samples(&time_sample::cpu_ns_per_op);
    return record;
}

/// The runs in the final content, or for a collection in its BWT. It is 0 if that is not known.
std::uint64_t runs_held(const input& text, const trace_view& steps) {
    if (steps.task != problem::collection) {
        return steps.task == problem::string ? steps.final_runs : 0;
    }
    const bool is_the_input =
        steps.start != start_state::built || (!steps.has_updates && steps.unmeasured == 0);
    return is_the_input ? text.bwt_runs : 0;
}

json space_record(const space_sample& space, const input& text, const trace_view& steps) {
    json record;
    const auto add = [&record](const std::string& prefix, auto bytes, std::uint64_t symbols) {
        record[prefix + "bytes"] = bytes;
        if (symbols > 0) {
            record[prefix + "bits_per_symbol"] =
                8 * static_cast<double>(bytes) / static_cast<double>(symbols);
        }
    };
    add("", space.bytes, steps.final_length);
    add("peak_", space.peak_bytes, steps.longest);
    add("reserved_", space.reserved_bytes, steps.final_length);
    if (space.static_bytes > 0) {
        record["static_bytes"] = space.static_bytes;
    }
    if (space.resident_bytes) {
        add("resident_", *space.resident_bytes, steps.final_length);
    }
    if (space.claimed_bytes > 0) {
        add("claimed_", space.claimed_bytes, steps.final_length);
    }
    if (const std::uint64_t runs = runs_held(text, steps);
        runs > 0 && steps.final_length >= long_run * runs) {
        record["bits_per_run"] = 8 * static_cast<double>(space.bytes) / static_cast<double>(runs);
    }
    record["hole_bytes"] = space.hole_bytes;
    if (space.huge_page_bytes) {
        record["huge_page_bytes"] = *space.huge_page_bytes;
    }
    if (space.components) {
        for (const auto& [name, bytes] : space.components->named()) {
            record["components"][std::string(name)] = bytes;
        }
    }
    return record;
}

json latency_record(const measurement& found, const trace_view& steps) {
    constexpr std::array<std::pair<const char*, double>, 6> percentiles{{{"p50_ns", 0.5},
                                                                         {"p90_ns", 0.9},
                                                                         {"p99_ns", 0.99},
                                                                         {"p999_ns", 0.999},
                                                                         {"p9999_ns", 0.9999},
                                                                         {"max_ns", 1}}};
    const latency_filter& latency = found.latency;
    json record;
    for (const auto& [name, share] : percentiles) {
        if (share == 1 || latency.can_tell(share)) {
            record[name] = latency.percentile(share);
            record[std::string(name) + "_high"] = latency.percentile_of_runners_up(share);
        }
    }
    record["raw_max_ns"] = latency.raw_max();
    record["calibration"] = calibration_record(found.latency_probe_readings, std::ranges::min);
    for (const auto& replay : latency.replays()) {
        record["replays"].push_back({{"max_ns", replay.max_ns}, {"total_ns", replay.total_ns}});
    }
    for (const std::size_t index : latency.slowest(slowest_kept)) {
        record["slowest"].push_back(
            {{"index", index},
             {"operation", describe(steps.measured()[index], steps.task, steps.extra)},
             {"ns", latency.time_of(index)}});
    }
    const std::size_t window = timeline_window(steps.measured().size());
    record["timeline"] = {{"window", window}, {"max_ns", latency.timeline(window)}};
    return record;
}

/// A build is one step, so it has a mean per symbol and no maximum.
json work_record(const work_tally& tally, const shared_trace& done) {
    const std::size_t operations = done.steps.measured().size();
    const std::size_t window = timeline_window(operations);
    json record;
    for (std::size_t kind = 0; kind < work_names.size(); ++kind) {
        json& counter = record[std::string(work_names[kind])];
        counter["mean"] =
            static_cast<double>(tally.total[kind]) / static_cast<double>(done.steps.units);
        if (operations > 0) {
            counter["max"] = tally.most[kind];
        }
    }
    for (std::size_t stretch = 0; stretch * window < operations; ++stretch) {
        record["migrated"]["timeline"].push_back(tally.migrated_by_stretch[stretch]);
    }
    return record;
}

json miss_record(const miss_counts& counts, bool is_simulated, double units) {
    const auto each = [units](std::uint64_t count) { return static_cast<double>(count) / units; };
    json record{{"source", is_simulated ? "callgrind" : "hardware"},
                {"instructions", each(counts.instructions)},
                {"cache_misses", each(counts.last_level)},
                {"branch_misses", each(counts.branches)}};
    if (counts.first_level) {
        record["l1_misses"] = each(*counts.first_level);
    }
    if (is_simulated) {
        record["cache_bytes"] = {simulated_first_level_bytes, simulated_last_level_bytes};
    }
    return record;
}

/// Functions below a fifth of a percent are left out.
json instruction_record(const instruction_profile& profile, double units) {
    const double mean = static_cast<double>(profile.totals.instructions) / units;
    json record{{"mean", mean}, {"max", std::ranges::max(profile.stretches)}};
    for (const auto& [name, count] : profile.functions) {
        if (const double per_unit = static_cast<double>(count) / units; per_unit >= mean / 500) {
            record["functions"][name] = std::round(10 * per_unit) / 10;
        }
    }
    return record;
}

json identity_record(const planned_part& part, const input_spec& spec, const planned_group& group,
                     const planned_cell& cell) {
    const configured_structure& who = part.structures[cell.structure_index];
    const workload_spec& workload = part.source.workloads[group.workload];
    json record{{"id", cell.id},
                {"part", part.source.name},
                {"problem", info_of(part.source.task).name},
                {"structure", who.kind->name},
                {"params", who.params_label()},
                {"settings", settings_record(who.params)},
                {"input",
                 {{"name", spec.name},
                  {"source", without_folders(spec.source)},
                  {"settings", settings_record(spec.values)}}},
                {"workload",
                 {{"name", workload.name},
                  {"kind", workload.kind_name()},
                  {"mix", settings_record(workload.weights)},
                  {"settings", settings_record(workload.values)}}},
                {"status", name_of(status::ok)}};
    for (const auto& [field, title] : {std::pair{"/title", who.title},
                                       {"/input/title", spec.title},
                                       {"/workload/title", workload.title}}) {
        if (!title.empty()) {
            record[json::json_pointer(field)] = title;
        }
    }
    if (!who.kind->operations.has(op::insert) && !who.kind->operations.has(op::update)) {
        record["static"] = true;
    }
    if (!spec.family.empty()) {
        record["input"].update({{"seed", spec.seed}, {"family", spec.family}});
    }
    return record;
}

}  // namespace

cell_result planned_result(const planned_part& part, const planned_input& input,
                           const planned_group& group, const planned_cell& cell) {
    json record = identity_record(part, part.source.inputs[input.input], group, cell);
    record["input"].update({{"n", input.shape.n}, {"sigma", input.shape.sigma}});
    return read_cell(record);
}

cell_result result_of(const group_run& run, std::size_t cell) {
    const measurement& found = run.found[cell];
    const configured_structure& who = run.part.structures[run.group.cells[cell].structure_index];
    json record = identity_record(run.part, run.spec(), run.group, run.group.cells[cell]);
    record.update({{"status", name_of(found.state)}, {"message", without_folders(found.message)}});
    record["input"].update(input_record(run.spec(), run.text()));
    if (run.work() != nullptr) {
        record["workload"].update(workload_record(run.workload, run.work()->steps));
    }
    if (found.state != status::unsupported) {
        record["seconds"] = {{"measuring", found.seconds.measuring},
                             {"building", found.seconds.building},
                             {"total", found.seconds.total}};
    }
    if (!found.printed.empty()) {
        record["printed"] = without_folders(found.printed);
    }
    if (found.state != status::ok) {
        return read_cell(record);
    }
    const trace_view& steps = run.timed_work(cell).steps;
    record["checksum"] = format_digest(run.checksum());
    if (&steps != &run.work()->steps) {
        record["timed_over"] = {{"operations", steps.units}, {"final_length", steps.final_length}};
    }
    record["huge_pages"] = run.part.source.values.flag("huge_pages");
    if (const loaded_plugin* plugin = plugin_of(*who.kind);
        plugin != nullptr && is_plugin_source(plugin->file)) {
        record["plugin_flags"] = public_flags(plugin->flags);
    }
    record["code"] = format_digest(code_hash({who.kind, who.params}));
    if (!found.is_rehearsed) {
        record["message"] =
            "failed beside a second instance, so the code of its updates starts cold";
    }
    if (is_too_short(run, cell)) {
        record["message"] =
            R"(has no time, as the clock cannot tell so short a pass. Raise "operations".)";
    } else if (!found.times.empty()) {
        record["time"] = time_record(run, cell);
    }
    if (run.part.source.measures.space && found.space) {
        record["space"] = space_record(*found.space, run.text(), run.work()->steps);
    }
    if (!found.latency.replays().empty()) {
        record["latency"] = latency_record(found, steps);
    }
    if (found.work) {
        record["work"] = work_record(*found.work, run.timed_work(cell));
    }
    if (found.misses) {
        record["misses"] =
            miss_record(*found.misses, found.profile.has_value(), static_cast<double>(steps.units));
    }
    if (found.profile && run.part.source.measures.for_gate) {
        record["instructions"] =
            instruction_record(*found.profile, static_cast<double>(steps.units));
    }
    if (const op_set made = emulated_in(run, cell); !made.empty()) {
        record["emulated"] = made.names();
    }
    if (found.capabilities.updates_per_rebuild) {
        record["updates_per_rebuild"] = *found.capabilities.updates_per_rebuild;
    }
    if (who.kind->is_reconstruction) {
        record["reconstruction"] = true;
    }
    cell_result result = read_cell(record);
    result.marks = marks_for(run, cell);
    return result;
}

std::vector<cell_result> results_of(const group_run& run) {
    std::vector<cell_result> cells;
    cells.reserve(run.found.size());
    for (std::size_t cell = 0; cell < run.found.size(); ++cell) {
        cells.push_back(result_of(run, cell));
    }
    return cells;
}

}  // namespace dynseq::bench
