#include "experiments/results/cell_record.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "experiments/measure/statistics.hpp"
#include "workloads/digest.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t slowest_kept = 5;

json settings_record(const settings& values) {
    json record = json::object();
    for (const settings::entry& each : values.entries()) {
        std::visit([&](const auto& value) { record[each.name] = value; }, each.value);
    }
    return record;
}

json input_record(const input_spec& spec, const input& text) {
    json record{{"name", spec.name},
                {"source", spec.source},
                {"n", text.n()},
                {"sigma", text.sigma},
                {"distinct", text.distinct},
                {"h0", text.h0},
                {"hash", format_digest(text.hash)},
                {"settings", settings_record(spec.values)}};
    if (spec.task == problem::collection) {
        record["documents"] = text.elements();
        record["hk"] = text.entropies;
    }
    return record;
}

json workload_record(const workload_spec& workload, const job* work) {
    json record{{"name", workload.name},
                {"kind", workload.kind_name()},
                {"mix", settings_record(workload.weights)},
                {"settings", settings_record(workload.values)}};
    if (work != nullptr) {
        record["operations"] = work->operation_count();
        record["final_length"] = work->steps.final_length;
        record["longest"] = work->steps.longest;
    }
    return record;
}

json time_record(const std::vector<time_sample>& times) {
    std::vector<double> real(times.size());
    std::vector<double> cpu(times.size());
    std::ranges::transform(times, real.begin(), &time_sample::ns_per_op);
    std::ranges::transform(times, cpu.begin(), &time_sample::cpu_ns_per_op);
    json record{{"ns_per_op", median(real)}};
    if (const auto range = median_interval(real)) {
        record["ns_per_op_low"] = range->low;
        record["ns_per_op_high"] = range->high;
        record["confidence"] = range->confidence;
    }
    record["samples"] = real;
    record["cpu_samples"] = cpu;
    return record;
}

json space_record(const space_sample& space, const trace& steps) {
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
    add("resident_", space.resident_bytes, steps.final_length);
    add("claimed_", space.claimed_bytes, steps.final_length);
    if (space.components) {
        for (const auto& [name, bytes] : space.components->named()) {
            record["components"][std::string(name)] = bytes;
        }
    }
    return record;
}

json latency_record(const latency_filter& latency, const trace& steps) {
    json record{
        {"p50_ns", latency.percentile(0.5)},          {"p90_ns", latency.percentile(0.9)},
        {"p99_ns", latency.percentile(0.99)},         {"p999_ns", latency.percentile(0.999)},
        {"p9999_ns", latency.percentile(0.9999)},     {"max_ns", latency.percentile(1)},
        {"max_ns_high", latency.max_of_runners_up()}, {"raw_max_ns", latency.raw_max()}};
    for (const auto& replay : latency.replays()) {
        record["replays"].push_back({{"max_ns", replay.max_ns}, {"total_ns", replay.total_ns}});
    }
    for (const std::size_t index : latency.slowest(slowest_kept)) {
        record["slowest"].push_back({{"index", index},
                                     {"operation", describe(steps.measured()[index], steps.task)},
                                     {"ns", latency.time_of(index)}});
    }
    const std::size_t window = timeline_window(steps.measured().size());
    record["timeline"] = {{"window", window}, {"max_ns", latency.timeline(window)}};
    return record;
}

/// A build is one step, so it has a mean per symbol and no maximum.
json work_record(const work_tally& tally, const job& done) {
    const std::size_t operations = done.steps.measured().size();
    const std::size_t window = timeline_window(operations);
    json record;
    for (std::size_t kind = 0; kind < work_names.size(); ++kind) {
        json& counter = record[std::string(work_names[kind])];
        counter["mean"] =
            static_cast<double>(tally.total[kind]) / static_cast<double>(done.operation_count());
        if (operations > 0) {
            counter["max"] = tally.most[kind];
        }
    }
    for (std::size_t stretch = 0; stretch * window < operations; ++stretch) {
        record["migrated"]["timeline"].push_back(tally.migrated_by_stretch[stretch]);
    }
    return record;
}

}  // namespace

json cell_record(const cell_facts& facts, const measurement& found, measure_set wanted) {
    json record{{"id", facts.id},
                {"part", facts.part},
                {"problem", info_of(facts.spec.task).name},
                {"structure", facts.who.kind->name},
                {"params", facts.who.params_label()},
                {"settings", settings_record(facts.who.params)},
                {"input", input_record(facts.spec, facts.text)},
                {"workload", workload_record(facts.workload, facts.work)},
                {"status", name_of(found.state)},
                {"message", found.message}};
    if (found.state != status::ok) {
        return record;
    }
    const trace& steps = facts.work->steps;
    record["checksum"] = format_digest(steps.checksum());
    if (!found.times.empty()) {
        record["time"] = time_record(found.times);
    }
    if (wanted.space && found.space) {
        record["space"] = space_record(*found.space, steps);
    }
    if (!found.latency.replays().empty()) {
        record["latency"] = latency_record(found.latency, steps);
    }
    if (found.work) {
        record["work"] = work_record(*found.work, *facts.work);
    }
    return record;
}

}  // namespace dynseq::bench
