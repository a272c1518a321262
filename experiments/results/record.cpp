#include "experiments/results/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "workloads/settings.hpp"

namespace dynseq::bench {
namespace {

using pointer = json::json_pointer;
using numbers = std::vector<double>;

const json& at_or_empty(const json& object, const char* key) {
    static const json nothing = json::object();
    const auto found = object.find(key);
    return found != object.end() ? *found : nothing;
}

template <class Value>
std::optional<Value> value_at(const json& object, const std::string& key) {
    const auto found = object.find(key);
    return found != object.end() ? std::optional(found->get<Value>()) : std::nullopt;
}

void read_figure(const json& cell, const std::string& field, cell_result& out) {
    const pointer place(field);
    if (cell.contains(place)) {
        const json& part = cell.at(place.parent_pointer());
        const json& value = part.at(place.back());
        out.figures[field] = {value, value_at<double>(part, place.back() + "_low"),
                              value_at<double>(part, place.back() + "_high"),
                              value.is_number_integer()};
    }
}

/// Reads a "calibration". For each probe it has a list under "time", and one number under
/// "latency".
std::vector<probe_reading> readings_in(const json& calibration) {
    std::vector<probe_reading> readings;
    for (std::size_t kind = 0; !calibration.empty() && kind < probe_names.size(); ++kind) {
        const json& values = calibration.at(probe_names[kind]);
        readings.resize(std::max(readings.size(), values.size()));
        for (std::size_t round = 0; round < values.size(); ++round) {
            readings[round][kind] = values.is_array() ? values.at(round) : values;
        }
    }
    return readings;
}

void read_names(const json& cell, cell_result& out) {
    const json& input = at_or_empty(cell, "input");
    const json& workload = at_or_empty(cell, "workload");
    const json& values = at_or_empty(workload, "settings");
    out.input = {input.value("name", ""), input.value("family", ""), input.value("n", 0ULL),
                 input.value("sigma", 0ULL), input.value("h0", 0.0)};
    out.workload = {workload.value("name", ""),
                    workload.value("kind", ""),
                    workload.value("operations", 0ULL),
                    workload.value("unit", "") == "symbol",
                    values.value("state", "") == "aged",
                    fmt::format("{} {} {} {}", values.value("cache", "warm"),
                                values.value("independent", false), values.value("batch", 1),
                                cell.value("huge_pages", false)),
                    workload.value("title", workload.value("name", "")),
                    workload.value("updates", 0ULL)};
    for (int owner = 0;
         const json* each : {&at_or_empty(cell, "settings"), &at_or_empty(input, "settings"),
                             &values, &at_or_empty(workload, "mix")}) {
        for (const auto& [key, value] : each->items()) {
            out.settings[fmt::format("{} \"{}\"", owner, key)] = value.dump();
        }
        ++owner;
    }
}

/// The order of an object's keys does not count.
run_facts facts_in(const json& object, std::initializer_list<const char*> keys) {
    run_facts facts;
    for (const char* key : keys) {
        facts.emplace_back(key, nlohmann::json(object.value(key, json()))
                                    .dump(-1, ' ', false, json::error_handler_t::replace));
    }
    return facts;
}

std::vector<target> targets_in(const json& suite) {
    std::vector<target> all;
    const bool has_parts = suite.contains("parts");
    for (const json& part : has_parts ? suite.at("parts") : json::array({suite})) {
        const json given = part.value("targets", json::array());
        for (const json& each : given.is_array() ? given : json::array({given})) {
            all.push_back({has_parts ? part.at("name").get<std::string>() : "", each.at("cells"),
                           each.at("figure"), value_at<double>(each, "at_most"),
                           each.value("times_better", 0.0), each.value("than", "")});
        }
    }
    return all;
}

json verdict_form(const target_verdict& verdict) {
    json stored{{"cell", verdict.cell}, {"figure", verdict.asked.figure}, {"met", verdict.is_met}};
    stored[verdict.asked.at_most ? "at_most" : "times_better"] =
        verdict.asked.at_most.value_or(verdict.asked.times_better);
    if (verdict.measured) {
        stored.update({{"measured", *verdict.measured}, {"is_unclear", verdict.is_unclear}});
    }
    if (!verdict.best_rival.empty()) {
        stored["than"] = verdict.best_rival;
    }
    return stored;
}

json overview_form(const overview& table) {
    json stored{
        {"heading", table.heading}, {"sentences", table.sentences}, {"rows", json::array()}};
    for (const auto& [title, measure] : table.columns) {
        stored["columns"].push_back({{"title", title}, {"measure", measure}});
    }
    for (const auto& [structure, title, cells] : table.rows) {
        stored["rows"].push_back({{"structure", structure}, {"title", title}, {"cells", cells}});
    }
    return stored;
}

/// Rounds to five digits, as there are many ratios and the file should stay small.
double brief(double ratio) { return std::stod(fmt::format("{:.5g}", ratio)); }

void store_time(const cell_result& cell, const time_rounds& rounds, json& time) {
    for (const std::string key : {"ns_per_op", "ratio"}) {
        if (const figure* estimate = cell.find("/time/" + key);
            estimate != nullptr && estimate->low && estimate->high) {
            time.update({{key + "_low", *estimate->low}, {key + "_high", *estimate->high}});
        }
    }
    if (rounds.drift > 0) {
        time["drift"] = rounds.drift;
    }
    if (!rounds.bridged_samples.empty()) {
        time["bridged_samples"] = rounds.bridged_samples;
    }
    for (const auto& [rival, ratio] : rounds.over) {
        time["over"][rival] =
            ratio.low && ratio.high
                ? numbers{brief(ratio.value), brief(*ratio.low), brief(*ratio.high)}
                : numbers{brief(ratio.value)};
    }
}

}  // namespace

std::string cell_result::label() const { return labelled(structure, params); }

const figure* cell_result::find(const std::string& field) const {
    const auto found = figures.find(field);
    return found != figures.end() ? &found->second : nullptr;
}

std::string cell_result::signs_on(const std::string& key) const {
    std::string signs;
    for (const mark& each : marks) {
        signs += std::ranges::count(each.on, key) > 0 ? each.sign : "";
    }
    return signs;
}

bool cell_result::is_doubted(const std::string& key) const {
    return signs_on(key).find('?') != std::string::npos;
}

bool run_result::has_failures() const {
    return std::ranges::any_of(cells, is_failure, &cell_result::state);
}

std::string difference_in(const run_facts& first, const run_facts& second) {
    const auto [one, other] = std::ranges::mismatch(first, second);
    if (one == first.end()) {
        return "";
    }
    const bool is_short = one->second.size() + other->second.size() < 200;
    return is_short ? fmt::format("{} ({} and {})", one->first, one->second, other->second)
                    : one->first;
}

cell_result read_cell(json stored) {
    cell_result cell{.id = stored.at("id"),
                     .part = stored.value("part", ""),
                     .structure = stored.value("structure", ""),
                     .params = stored.value("params", ""),
                     .state = status_named(stored.at("status").get<std::string>()),
                     .message = stored.value("message", ""),
                     .checksum = stored.value("checksum", ""),
                     .code = stored.value("code", ""),
                     .plugin_flags = value_at<std::string>(stored, "plugin_flags"),
                     .extension = stored.value("extension", 0U),
                     .has_printed = stored.contains("printed"),
                     .title = stored.value("title", ""),
                     .is_static = stored.value("static", false),
                     .is_timed_over_doubling = stored.contains("timed_over"),
                     .miss_source = at_or_empty(stored, "misses").value("source", "")};
    read_names(stored, cell);
    for (const declared_measure& measure : declared_measures()) {
        read_figure(stored, measure.field, cell);
        if (measure.verdict && measure.verdict->field != measure.field) {
            read_figure(stored, measure.verdict->field, cell);
        }
    }
    if (const json& time = at_or_empty(stored, "time"); !time.empty()) {
        cell.time = {time.at("samples"), time.value("cpu_samples", numbers()),
                     time.value("bridged_samples", numbers()), time.value("reference", ""),
                     time.value("drift", 0.0)};
    }
    for (const char* family : {"time", "latency"}) {
        cell.calibration[family] =
            readings_in(at_or_empty(at_or_empty(stored, family), "calibration"));
    }
    at_or_empty(at_or_empty(stored, "instructions"), "functions")
        .get_to(cell.instructions_by_function);
    at_or_empty(stored, "seconds").get_to(cell.seconds);
    for (const json& each : at_or_empty(stored, "marks")) {
        cell.marks.push_back({each.at("name"), each.at("sign"), each.at("on"), each.at("text")});
    }
    cell.stored = std::make_shared<json>(std::move(stored));
    return cell;
}

run_result read_run(json stored) {
    const json& context = stored.at("context");
    const json& build = context.at("build");
    run_result run;
    run.name = stored.value("name", "");
    run.method = stored.value("method", 1);
    run.is_complete = stored.value("complete", false);
    run.has_parts = at_or_empty(stored, "suite").contains("parts");
    run.shard = stored.value("shard", "");
    run.commit = context.value("plugin_commit", build.value("commit", ""));
    run.kernels = build.value("kernels", "");
    run.timer_ns = at_or_empty(context, "timer").value("p50_ns", 0ULL);
    run.extensions = at_or_empty(stored, "extensions").size();
    run.has_several_machines = stored.contains("machines");
    run.planned = stored.value("planned", std::vector<std::string>());
    run.left_out = stored.value("left_out", std::vector<std::string>());
    run.targets = targets_in(at_or_empty(stored, "suite"));
    run.of_plan = facts_in(stored, {"suite", "filter", "overrides", "input_files", "planned"});
    run.of_toolchain = facts_in(build, {"compiler", "flags", "kernels"});
    run.of_harness = facts_in(build, {"version", "commit", "executable"});
    run.of_code = facts_in(build, {"plugins", "modules", "libraries"});
    run.of_machine = facts_in(context.at("machine"), {"cpu", "architecture", "cores", "caches"});
    // A run that was merged from several kinds of machine matches no run on one kind.
    run.of_machine.emplace_back("machines", run.has_several_machines ? "several" : "one");
    for (json& cell : stored.at("cells")) {
        run.cells.push_back(read_cell(std::move(cell)));
    }
    stored.erase("cells");
    run.stored = std::make_shared<json>(std::move(stored));
    return run;
}

json stored_form(const cell_result& cell) {
    json stored = *cell.stored;
    if (cell.time) {
        store_time(cell, *cell.time, stored["time"]);
    }
    if (cell.extension > 0) {
        stored["extension"] = cell.extension;
    }
    if (cell.machine) {
        stored["machine"] = *cell.machine;
    }
    stored.erase("marks");
    for (const mark& each : cell.marks) {
        stored["marks"].push_back(
            {{"name", each.name}, {"sign", each.sign}, {"on", each.on}, {"text", each.text}});
    }
    return stored;
}

json stored_form(const run_result& run) {
    json stored = *run.stored;
    stored.update({{"complete", run.is_complete},
                   {"shard", run.shard},
                   {"planned", run.planned},
                   {"targets", json::array()},
                   {"seeds", json::array()},
                   {"overviews", json::array()},
                   {"cells", json::array()}});
    std::ranges::transform(run.verdicts, std::back_inserter(stored["targets"]), verdict_form);
    std::ranges::transform(run.overviews, std::back_inserter(stored["overviews"]), overview_form);
    for (const seed_spread& each : run.seeds) {
        stored["seeds"].push_back({{"cell", each.cell},
                                   {"figure", each.figure},
                                   {"seeds", each.seeds},
                                   {"least", each.least},
                                   {"median", each.median},
                                   {"most", each.most}});
    }
    for (const cell_result& cell : run.cells) {
        stored["cells"].push_back(stored_form(cell));
    }
    return stored;
}

}  // namespace dynseq::bench
