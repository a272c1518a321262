#include "experiments/results/marks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "experiments/measure/counters.hpp"
#include "workloads/suite/measures.hpp"

namespace dynseq::bench {
namespace {

constexpr const char* doubt_sign = "?";
constexpr const char* cycle_sign = "[c]";

json mark(const char* name, const char* sign, const std::vector<std::string>& on,
          const std::string& text) {
    return {{"name", name}, {"sign", sign}, {"on", on}, {"text", text}};
}

/// The three accounts differ by slack and holes as a matter of course, and by some pages when the
/// structure is small. These margins are well beyond that.
void doubt_space(const json& space, json& marks) {
    const double in_use = space.at("bytes");
    const double resident = space.value("resident_bytes", in_use);
    // A claim may be that of a whole static array, of which the meter sees the part in use.
    const double claimed = space.contains("static_bytes") ? 0 : space.value("claimed_bytes", 0.0);
    if (resident - space.value("hole_bytes", 0.0) >
            2 * space.at("peak_bytes").get<double>() + (32 << 10) ||
        claimed > 2 * (in_use + space.value("reserved_bytes", 0.0)) + 1024) {
        marks.push_back(mark(
            "unseen-space", doubt_sign, {"bits_per_symbol", "peak_bits_per_symbol", "bits_per_run"},
            fmt::format("The meter sees {} bytes, but {} are resident and {} claimed. The "
                        "structure may borrow the input, or make system calls of its own.",
                        in_use, resident, claimed)));
    }
}

std::vector<std::string> keys_of(std::initializer_list<std::string_view> families) {
    std::vector<std::string> keys;
    for (const declared_measure& each : declared_measures()) {
        if (std::ranges::count(families, each.family()) > 0) {
            keys.push_back(each.key);
        }
    }
    return keys;
}

/// Only a mix stands for a steady state. Any other workload is measured whole.
void mark_part_of_a_cycle(const json& record, json& marks) {
    const std::uint64_t period = record.value("updates_per_rebuild", std::uint64_t{0});
    const std::uint64_t updates = record.at("workload").at("updates");
    const bool is_affected =
        std::ranges::any_of(std::array{"time", "latency", "work", "misses"},
                            [&](const char* key) { return record.contains(key); });
    if (is_affected && updates > 0 && updates < period && !record.contains("timed_over")) {
        marks.push_back(mark(
            "part-of-a-cycle", cycle_sign, keys_of({"time", "latency", "work", "misses"}),
            fmt::format(
                R"(The trace has {} updates, and the structure rebuilds itself after {}. Raise "operations", or leave it out.)",
                updates, period)));
    }
}

void mark_misses(const json& misses, json& marks) {
    if (misses.at("source") == "callgrind") {
        marks.push_back(mark("simulated", "[s]", {"l1_misses", "cache_misses", "branch_misses"},
                             fmt::format("Valgrind simulated these misses, with caches of {} and "
                                         "{} bytes and a simple branch predictor.",
                                         misses.at("cache_bytes").at(0).dump(),
                                         misses.at("cache_bytes").at(1).dump())));
    } else if (hardware_counters::counts_second_level()) {
        marks.push_back(
            mark("second-level", "[2]", {"cache_misses"},
                 "This processor counts the misses of its second cache, not its last."));
    }
}

}  // namespace

json marks_for(const json& record) {
    json marks = json::array();
    if (record.contains("space")) {
        doubt_space(record.at("space"), marks);
    }
    if (record.at("workload").at("kind") == "mix") {
        mark_part_of_a_cycle(record, marks);
    }
    if (record.contains("misses")) {
        mark_misses(record.at("misses"), marks);
    }
    if (record.contains(json::json_pointer("/time/bridged_samples"))) {
        marks.push_back(mark("measured-later", "[l]", {"ns_per_op", "max_ns"},
                             "It was added to the finished run, when the machine may have had "
                             "another speed. Its ratio holds."));
    }
    if (record.contains("emulated")) {
        marks.push_back(mark(
            "emulated", "[e]", keys_of({"time", "latency", "work", "misses"}),
            fmt::format("The structure has no {} of its own, so that was emulated by a loop or a "
                        "pair of calls.",
                        fmt::join(record.at("emulated").get<std::vector<std::string>>(), " or "))));
    }
    if (record.contains("reconstruction")) {
        marks.push_back(mark("reconstruction", "[r]", {"structure"},
                             "The structure is a reconstruction from a description, and not its "
                             "authors' code."));
    }
    return marks;
}

std::string signs_on(const json& cell, const std::string& key) {
    std::string signs;
    for (const json& each : cell.value("marks", json::array())) {
        if (std::ranges::count(each.at("on"), json(key)) > 0) {
            signs += each.at("sign").get<std::string>();
        }
    }
    return signs;
}

bool is_transient(const json& cell, const std::string& key) {
    return signs_on(cell, key).find(cycle_sign) != std::string::npos;
}

bool is_doubted(const json& cell, const std::string& key) {
    return signs_on(cell, key).find(doubt_sign) != std::string::npos;
}

}  // namespace dynseq::bench
