#include "experiments/compare/lockstep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <nlohmann/json.hpp>

#include "experiments/compare/alternation.hpp"
#include "experiments/results/cell_record.hpp"
#include "experiments/results/context.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/run/runner.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

constexpr int protocol_version = 1;
constexpr const char* core_variable = "DYNSEQ_AB_CORE";

/// An empty list asks for everything.
bool asks_for(const json& list, const std::string& item) {
    return list.empty() || std::find(list.begin(), list.end(), item) != list.end();
}

json answer(group_run& run, const json& request) {
    const auto takes_part = [&](std::size_t cell) {
        return asks_for(request.at("cells"), run.group.cells[cell].id);
    };
    run.place(request.value("placement", 0U));
    for (measurement& measured : run.found) {
        measured.times.clear();
        measured.time_probe_readings.clear();
        measured.latency = {};
        measured.latency_probe_readings.clear();
    }
    if (run.part.source.measures.time && asks_for(request.at("measures"), "time")) {
        run.time_round(takes_part);
    }
    if (run.has_latency() && asks_for(request.at("measures"), "latency")) {
        for (std::uint64_t left = run.part.source.replays(); left > 0; --left) {
            run.replay_round(takes_part);
        }
    }
    json cells = json::array();
    bool is_placed = true;
    for (std::size_t cell = 0; cell < run.found.size(); ++cell) {
        if (takes_part(cell)) {
            cells.push_back(stored_form(result_of(run, cell)));
            const auto& who = run.part.structures[run.group.cells[cell].structure_index];
            is_placed =
                is_placed && (!cells.back().contains("time") || is_movable({who.kind, who.params}));
        }
    }
    return {{"cells", cells}, {"is_placed", is_placed}};
}

/// Throws if the suite does not use a plugin, as a comparison that never ran it would pass.
void refuse_unused_plugins(const plan& whole) {
    for (const loaded_plugin& plugin : loaded_plugins()) {
        const auto is_its = [&plugin](const configured_structure& who) {
            return std::ranges::count(plugin.structures, who.kind->name) > 0;
        };
        if (std::ranges::none_of(whole.parts, [&](const planned_part& part) {
                return std::ranges::any_of(part.structures, is_its);
            })) {
            throw user_error(
                fmt::format(R"(the suite runs nothing of {}. Give a --suite that names "{}".)",
                            plugin.file, plugin.structures.front()));
        }
    }
}

json next_message(conversation& side) {
    const json message = json::parse(side.read_line(), nullptr, false);
    if (!message.is_object()) {
        throw user_error(side.failure());
    }
    return message;
}

}  // namespace

void serve_lockstep(plan_options options) {
    // Both sides compile on all cores, and then measure on the one that `ab` names.
    const char* const named = std::getenv(core_variable);
    const int core = named != nullptr ? std::stoi(named) : -1;
    options.allows_streams = false;
    plan whole;
    try {
        whole = make_plan(options);
        refuse_unused_plugins(whole);
        prepare_code(code_for(whole));
    } catch (const user_error& error) {
        std::cout << as_line({{"refusal", error.what()}}) << std::flush;
        throw;
    }
    std::size_t groups = 0;
    whole.for_each_group([&groups](const auto&... /*where*/) { ++groups; });
    std::cout << as_line({{"protocol", protocol_version},
                          {"groups", groups},
                          {"method", present_method},
                          {"context", context_record()}})
              << std::flush;
    bind_to_core(core);
    for_each_group(whole, [](group_run& run) {
        run.place(0);
        run.check_round();
        if (run.part.source.measures.work) {
            run.count_round();
        }
        if (run.part.source.measures.misses) {
            run.miss_round();
        }
        std::cout << as_line({{"ready", true}}) << std::flush;
        for (std::string line; std::getline(std::cin, line);) {
            const json request = json::parse(line);
            if (request.contains("next")) {
                return;
            }
            std::cout << as_line(answer(run, request)) << std::flush;
        }
        throw user_error("`ab` has stopped asking.");
    });
}

comparison compare_in_lockstep(const std::array<std::vector<std::string>, 2>& commands,
                               double seconds, const thresholds& limits,
                               const scratch_space& scratch) {
    setenv(core_variable, std::to_string(present_core()).c_str(), 1);
    std::array<conversation, 2> sides{conversation(commands[0], scratch.path() / "old.log"),
                                      conversation(commands[1], scratch.path() / "new.log")};
    std::array<json, 2> greetings;
    for (std::size_t side = 0; side < 2; ++side) {
        greetings[side] = json::parse(sides[side].read_line(), nullptr, false);
        if (greetings[side].contains("refusal")) {
            throw user_error(fmt::format("on the {} side, {}", side == 0 ? "old" : "new",
                                         greetings[side].at("refusal").get<std::string>()));
        }
        if (!greetings[side].is_object() ||
            greetings[side].value("protocol", 0) != protocol_version) {
            throw user_error(
                fmt::format("the {} side cannot take turns with another. Run each by itself, and "
                            "use `compare`. {}",
                            side == 0 ? "old" : "new", sides[side].failure()));
        }
    }
    const stopwatch watch;
    const std::size_t groups = greetings[0].at("groups");
    if (greetings[1].at("groups") != groups) {
        throw user_error("the two sides find different inputs or workloads in the suite.");
    }
    thresholds of_a_group = limits;
    of_a_group.confidence = 1 - (1 - limits.confidence) / static_cast<double>(groups);
    comparison whole{.old_commit = "", .new_commit = "", .limits = limits};
    bool is_placed = true;
    for (std::size_t group = 0; group < groups; ++group) {
        fmt::print(stderr, "Workload {} of {}\n", group + 1, groups);
        std::ranges::for_each(sides, next_message);
        // Most groups are clear early, so one may take more than its even share of what is left.
        const double share = std::min(1.0, 1.5 / static_cast<double>(groups - group));
        const double end = watch.seconds() + share * (seconds - watch.seconds());
        const auto measure = [&](const round_request& request) {
            const std::size_t side = request.is_new_side ? 1 : 0;
            sides[side].write(as_line({{"cells", request.cells},
                                       {"measures", request.measures},
                                       {"placement", request.placement}}));
            json record = greetings[side];
            record.update(next_message(sides[side]));
            is_placed = is_placed && record.value("is_placed", false);
            return read_run(record);
        };
        const comparison group_result =
            alternate(measure, [&] { return watch.seconds() < end; }, of_a_group);
        whole.old_commit = group_result.old_commit;
        whole.new_commit = group_result.new_commit;
        whole.intervals += group_result.intervals;
        whole.rounds = std::max({whole.rounds, group_result.rounds, 1U});
        whole.cells.insert(whole.cells.end(), group_result.cells.begin(), group_result.cells.end());
        std::ranges::for_each(group_result.notes,
                              [&whole](const std::string& note) { whole.note(note); });
        for (conversation& side : sides) {
            side.write(as_line({{"next", true}}));
        }
    }
    if (!is_placed) {
        whole.note(
            "Some code could not be linked in other places, so its times may differ by layout "
            "alone. Give "
            "sources, revisions, or executables in their build folders.");
    }
    return whole;
}

}  // namespace dynseq::bench
