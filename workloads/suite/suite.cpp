#include "workloads/suite/suite.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <limits>
#include <nlohmann/json.hpp>

#include "workloads/inputs/file_formats.hpp"
#include "workloads/inputs/generators.hpp"
#include "workloads/limits.hpp"
#include "workloads/suite/claims.hpp"
#include "workloads/suite/input_sources.hpp"
#include "workloads/suite/sweep.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

template <class Items>
const auto& pick(const json_node& node, const std::string& what, const Items& items) {
    return *std::ranges::find(items, node.one_of(what, names_of(items)), &Items::value_type::name);
}

/// An entry's name, and which of its values go beside it. A name of the user's own stands for all
/// that is fixed, so it needs only what is swept.
struct entry_name {
    entry_name(const json_node& entry, const std::string& fallback) {
        const auto given = entry.find("name");
        text = given ? given->text() : fallback;
        if (given && text.size() > limits::name_bytes) {
            given->fail(fmt::format("a name may have {} bytes. Shorten it.", limits::name_bytes));
        }
        shown = given ? settings::origin::swept : settings::origin::given;
    }

    std::string text;
    settings::origin shown;
};

/// The one key of an input that says where it comes from.
std::string source_key(const json_node& entry, problem task) {
    if (task == problem::sums) {
        (void)entry.require("generator", R"("uniform", as partial sums are not read from files)");
        return "generator";
    }
    std::vector<std::string> sources{"generator", "file", "files", "corpus"};
    sources.insert(sources.end(), task == problem::string ? 1 : 0, "trace");
    std::vector<std::string> given;
    std::ranges::copy_if(sources, std::back_inserter(given),
                         [&](const std::string& key) { return entry.find(key).has_value(); });
    if (given.empty()) {  // perhaps misspelt, which is the better message
        std::vector<std::string> keys = sources;
        keys.insert(keys.end(), {"name", "title", "optional", "member"});
        std::vector<parameter_list> lists{file_parameters(), transform_parameters(task)};
        std::ranges::transform(generators(task), std::back_inserter(lists), &generator::parameters);
        for (const parameter_list& list : lists) {
            std::ranges::copy(names_of(list), std::back_inserter(keys));
        }
        std::ranges::sort(keys);
        keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
        entry.allow_only(keys);
    }
    if (given.size() != 1) {
        entry.fail(fmt::format(R"(an input needs exactly one of "{}" and "{}".)",
                               fmt::join(sources.begin(), sources.end() - 1, R"(", ")"),
                               sources.back()));
    }
    return given.front();
}

/// One input for each seed, where the suite has a list of them.
void add_seeded(const json_node& entry, input_spec spec, const std::string& name,
                const std::string& label, suite& out) {
    spec.title = text_or(entry, "title", "");
    spec.family = out.seeds.empty() ? "" : spec.name;
    for (const std::uint64_t seed :
         out.seeds.empty() ? std::vector{out.values.integer("seed")} : out.seeds) {
        spec.seed = seed;
        if (!out.seeds.empty()) {
            spec.name =
                labelled(name, fmt::format("{}{}seed={}", label, label.empty() ? "" : ",", seed));
        }
        out.inputs.push_back(spec);
    }
}

void add_inputs(const json_node& given, const std::string& suite_path, suite& out) {
    const json_node entry =
        given.value().is_string() ? given.standing_for({{"file", given.value()}}) : given;
    const std::string key = source_key(entry, out.task);
    const bool is_generated = key == "generator";
    std::vector<std::string> keys{"name", "title", key};
    if (!is_generated) {
        keys.insert(keys.end(), {"optional", "member"});
    }
    const auto sources = read_sources(entry, key, suite_path, out.left_out);
    for (const input_source& source : sources) {
        parameter_list parameters = key == "trace" ? unpacking_parameters() : file_parameters();
        if (is_generated) {
            parameters = pick(source.node, "generator", generators(out.task)).parameters;
        }
        std::ranges::copy(transform_parameters(out.task), std::back_inserter(parameters));
        const entry_name name(entry, source.name);
        const bool shows_source = name.shown == settings::origin::swept && sources.size() > 1;
        for (const settings& values : read_sweep(entry, parameters, keys)) {
            std::string label =
                values.label(name.shown, {"n", "sigma", "compression", "max_unpacked_mb"});
            if (shows_source) {
                label = fmt::format("{}={}{}{}", key, source.name, label.empty() ? "" : ",", label);
            }
            if (is_generated || !source.files.paths.empty()) {
                add_seeded(entry,
                           {labelled(name.text, label), source.given, source.files, values,
                            entry.place(), out.task, key == "trace"},
                           name.text, label, out);
            }
        }
        check_cell_count(entry, out.inputs.size());
    }
}

std::vector<settings> read_weights(const json_node& entry, problem task) {
    const json_node mix = entry.require("mix", R"({"rank": 1}, say; or give a "kind")");
    auto points = read_sweep(mix, mix_parameters(task));
    for (const settings& weights : points) {
        if (weights.identity().empty()) {
            mix.fail("every weight is 0. Give at least one operation a positive weight.");
        }
    }
    return points;
}

/// "insert+erase", or with unequal weights "insert:1+rank:9".
std::string mix_name(const settings& weights) {
    std::vector<std::string> plain;
    std::vector<std::string> weighted;
    bool all_one = true;
    for (const settings::entry& each : weights.entries()) {
        if (!each.is_default) {
            plain.push_back(each.name);
            weighted.push_back(each.name + ":" + to_text(each.value));
            all_one = all_one && each.value == setting_value(1.0);
        }
    }
    return fmt::format("{}", fmt::join(all_one ? plain : weighted, "+"));
}

std::string workload_name(const json_node& entry, const workload_spec& spec) {
    const bool is_mix = spec.kind == workload_kind::mix;
    const entry_name name(entry, is_mix ? mix_name(spec.weights) : spec.kind_name());
    std::string label = spec.values.label(name.shown);
    if (const std::string weights = spec.weights.label(settings::origin::swept);
        name.shown == settings::origin::swept && !weights.empty()) {
        label = label.empty() ? weights : weights + "," + label;
    }
    return labelled(name.text, label);
}

json_node workload_called(const json_node& entry, problem task) {
    const std::string name = entry.one_of("workload", workload_names(task));
    if (std::ranges::count(mix_parameters(task), name, &parameter::name) > 0) {
        return entry.standing_for({{"mix", {{name, 1U}}}});
    }
    return entry.standing_for(name == "update"
                                  ? json{{"name", name}, {"mix", {{"insert", 1U}, {"erase", 1U}}}}
                                  : json{{"kind", name}});
}

json usual_workloads(problem task) {
    if (task == problem::string) {
        return json::array({"access", "rank", "select", "update"});
    }
    return task == problem::sums ? json::array({"sum", "search", "update"})
                                 : json::array({"build", "count", "locate"});
}

void add_workloads(const json_node& given, problem task, std::vector<workload_spec>& workloads) {
    const json_node entry = given.value().is_string() ? workload_called(given, task) : given;
    const auto kind_node = entry.find("kind");
    const workload_kind_info& kind =
        kind_node ? pick(*kind_node, "kind", workload_kinds(task)) : workload_kinds(task).front();
    const bool is_mix = kind.kind == workload_kind::mix;
    std::vector<std::string> keys{"name", "title", "kind"};
    if (is_mix) {
        keys.emplace_back("mix");
    }
    const auto points = read_sweep(entry, kind.parameters, keys);
    const auto mixes = is_mix ? read_weights(entry, task) : std::vector<settings>(1);
    check_cell_count(entry, workloads.size() + mixes.size() * points.size());
    for (const settings& weights : mixes) {
        for (const settings& values : points) {
            workload_spec spec{
                "", kind.kind, values, weights, task, text_or(entry, "title", ""), entry.place()};
            spec.name = workload_name(entry, spec);
            if (std::ranges::find(workloads, spec.name, &workload_spec::name) != workloads.end()) {
                entry.fail(fmt::format(
                    R"(a second workload is called "{}". Remove it, or give it a "name" of its own.)",
                    spec.name));
            }
            workloads.push_back(spec);
        }
    }
}

measure_set read_measures(const json_node& list) {
    measure_set wanted{false, false, false};
    for (const json_node& item : list.items()) {
        wanted.add(item.one_of("measure", measure_names()));
    }
    return wanted;
}

}  // namespace

std::vector<std::string> workload_names(problem task) {
    std::vector<std::string> names = names_of(mix_parameters(task));
    names.insert(names.end(), task == problem::sums ? 0 : 1, "update");
    std::ranges::copy(names_of(workload_kinds(task)), std::back_inserter(names));
    std::erase(names, "mix");
    return names;
}

std::vector<std::string> measure_names() { return {"time", "space", "latency", "work", "misses"}; }

void measure_set::add(const std::string& name) {
    time |= name == "time";
    space |= name == "space";
    latency |= name == "latency";
    work |= name == "work";
    misses |= name == "misses";
}

parameter_list suite_parameters() {
    return {
        parameter::integer(
            "seed", 1, 0, std::numeric_limits<std::uint64_t>::max(),
            "the seed of every input and trace; with a list, each cell runs once for each"),
        parameter::integer(
            "repetitions", 7, 1, 1000,
            "the least number of rounds; given without a precision, the exact number"),
        parameter::real(
            "precision", 0.03, 0.0001, 1,
            "rounds go on until their noise leaves each ratio certain within this share"),
        parameter::real("seconds_per_cell", 2, 0, 1e6,
                        "the time after which a cell stops seeking precision; if it is not given, "
                        "a cell whose input is slow to prepare gets more"),
        parameter::integer("replays", 3, 3, 100,
                           "the passes of each cell for its latency; if it is not given, there are "
                           "7 unless the number of rounds is fixed"),
        parameter::flag("huge_pages", false, "let the structures have transparent huge pages"),
        parameter::real("time_limit_s", 600, 0.01, 1e6,
                        "the seconds that one construction or one pass may take"),
        parameter::integer("memory_limit_mb", 8192, 1, 1 << 24,
                           "the MiB that one structure may take"),
    };
}

std::string text_or(const json_node& object, const std::string& key, const std::string& fallback) {
    const auto given = object.find(key);
    return given ? given->text() : fallback;
}

void check_description(const json_node& object) {
    if (const auto given = object.find("description"); given && !given->value().is_string()) {
        given->fail_expecting("some text in quotes");
    }
}

suite read_suite(const json_node& root, const std::string& path, const problem_guess& guess) {
    parameter_list single = suite_parameters();
    std::vector<std::uint64_t> seeds;
    if (const auto list = root.find("seed"); list && list->value().is_array()) {
        for (const json_node& item : list->items()) {
            seeds.push_back(std::get<std::uint64_t>(read_value(item, single.front())));
            if (std::ranges::count(seeds, seeds.back()) > 1) {
                item.fail("this seed is listed twice. Remove one.");
            }
        }
        single.erase(single.begin());
    }
    const settings values =
        read_single(root, single,
                    {"seed", "$schema", "name", "description", "problem", "exclude", "targets",
                     "bounds", "structures", "inputs", "workloads", "measure", "reference",
                     "figures", "tables", "titles"});
    suite result{root, entry_name(root, fs::path(path).stem()).text, values};
    result.seeds = seeds;
    check_description(root);
    check_claims(root);
    if (const auto excluded = root.find("exclude")) {
        for (const json_node& item : excluded->items()) {
            result.excluded.emplace_back(item);
        }
    }
    if (const auto measures = root.find("measure")) {
        result.measures = read_measures(*measures);
    }
    if (const auto listed = root.find("structures")) {
        result.structures = listed->items();
    }
    if (const auto named = root.find("problem")) {
        result.task = pick(*named, "problem", problems).kind;
    } else if (guess && !result.structures.empty()) {
        result.task = guess(result.structures.front());
    }
    if (result.task != problem::string) {
        (void)root.require("structures", "only strings have usual ones");
    }
    for (const json_node& entry : root.require("inputs", R"(["my.txt"], say)").items()) {
        add_inputs(entry, path, result);
    }
    for (const json_node& entry :
         root.find("workloads").value_or(root.standing_for(usual_workloads(result.task))).items()) {
        add_workloads(entry, result.task, result.workloads);
        if (result.workloads.back().kind == workload_kind::trace && result.left_out.empty() &&
            std::ranges::none_of(result.inputs, &input_spec::is_trace)) {
            entry.fail(R"(the kind "trace" needs an input such as {"trace": "edits.txt"}.)");
        }
    }
    return result;
}

}  // namespace dynseq::bench
