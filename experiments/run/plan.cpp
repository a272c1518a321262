#include "experiments/run/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <regex>
#include <set>

#include "workloads/suite/sweep.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

const structure& structure_of(const json_node& entry) {
    const bool is_object = entry.value().is_object();
    if (is_object) {
        entry.allow_only({"name", "params"});
    }
    const auto& all = registered_structures();
    const json_node name = is_object ? entry.require("name", R"("tuned", say)") : entry;
    return *std::ranges::find(all, name.one_of("structure", names_of(all)), &structure::name);
}

std::vector<contender> read_entry(const json_node& entry, problem task) {
    const structure& kind = structure_of(entry);
    if (kind.task != task) {
        entry.fail(fmt::format(
            R"({} is for the problem "{}", and this suite's is "{}". Give it a suite of its own.)",
            kind.name, info_of(kind.task).name, info_of(task).name));
    }
    const auto params = entry.value().is_object() ? entry.find("params") : std::nullopt;
    if (!params) {
        return {{&kind, settings::defaults(kind.parameters)}};
    }
    std::vector<contender> contenders;
    for (const settings& values : read_sweep(*params, kind.parameters)) {
        contenders.push_back({&kind, values});
    }
    return contenders;
}

std::vector<contender> read_contenders(const suite& source) {
    std::vector<contender> contenders;
    std::set<std::string> labels;
    for (const json_node& entry : source.structures) {
        for (const contender& each : read_entry(entry, source.task)) {
            if (!labels.insert(each.label()).second) {
                entry.fail(fmt::format("{} is listed twice. Remove one.", each.label()));
            }
            contenders.push_back(each);
        }
        check_cell_count(entry, contenders.size() * source.inputs.size() * source.workloads.size());
    }
    return contenders;
}

std::string find_obstacle(const structure& kind, input_shape shape, const workload_spec& workload) {
    if (shape.sigma > kind.max_sigma) {
        return fmt::format("needs sigma <= {}", kind.max_sigma);
    }
    if (const auto lacking = workload.operations().without(kind.operations).names();
        !lacking.empty()) {
        return fmt::format("has no {}", fmt::join(lacking, " or "));
    }
    return workload.obstacle(shape.elements);
}

std::regex compile_filter(const std::string& filter) {
    try {
        return std::regex(filter);
    } catch (const std::regex_error& error) {
        throw user_error(
            fmt::format("--filter {} is not a regular expression ({}). Put a backslash before a "
                        "literal bracket.",
                        filter, error.what()));
    }
}

std::vector<planned_group> plan_groups(const plan& whole, const std::string& input_id,
                                       input_shape shape, const std::regex& filter) {
    std::vector<planned_group> groups;
    for (std::size_t w = 0; w < whole.source.workloads.size(); ++w) {
        const workload_spec& workload = whole.source.workloads[w];
        planned_group group{w, {}};
        for (std::size_t c = 0; c < whole.contenders.size(); ++c) {
            const contender& who = whole.contenders[c];
            const std::string id = fmt::format("{}/{}/{}", who.label(), input_id, workload.name);
            if (std::regex_search(id, filter)) {
                group.cells.push_back({c, id, find_obstacle(*who.kind, shape, workload)});
            }
        }
        if (!group.cells.empty()) {
            groups.push_back(std::move(group));
        }
    }
    return groups;
}

}  // namespace

std::size_t plan::cell_count() const {
    std::size_t count = 0;
    for (const planned_input& each : inputs) {
        for (const planned_group& group : each.groups) {
            count += group.cells.size();
        }
    }
    return count;
}

plan make_plan(const std::string& suite_path, const std::string& filter) {
    const std::regex wanted = compile_filter(filter);
    plan result{
        read_suite(suite_path, [](const json_node& entry) { return structure_of(entry).task; }),
        {},
        {}};
    result.contenders = read_contenders(result.source);
    std::set<std::string> input_ids;
    for (std::size_t index = 0; index < result.source.inputs.size(); ++index) {
        const input_spec& spec = result.source.inputs[index];
        const input_shape shape = inspect_input(spec);
        const std::string id = fmt::format("{}/n={}/sigma={}", spec.name, shape.n, shape.sigma);
        if (!input_ids.insert(id).second) {
            throw user_error(fmt::format(
                R"({}: a second input is called {}. Remove it, or give it a "name" of its own.)",
                spec.place, id));
        }
        if (auto groups = plan_groups(result, id, shape, wanted); !groups.empty()) {
            result.inputs.push_back({index, shape, std::move(groups)});
        }
    }
    if (result.inputs.empty()) {
        throw user_error(fmt::format(
            "--filter {} matches no cell of {}. `dynseq-bench plan` without it lists their names.",
            filter, suite_path));
    }
    return result;
}

}  // namespace dynseq::bench
