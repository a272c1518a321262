#include "experiments/run/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "experiments/measure/counters.hpp"
#include "experiments/run/structure_list.hpp"
#include "experiments/system/status_line.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/digest.hpp"
#include "workloads/inputs/raw_file.hpp"
#include "workloads/suite/bundled_suites.hpp"
#include "workloads/suite/claims.hpp"
#include "workloads/suite/suite_file.hpp"
#include "workloads/suite/sweep.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

std::string why_cell_is_unsupported(const configured_structure& who, const input_shape& shape,
                                    const workload_spec& workload) {
    const structure& kind = *who.kind;
    if (std::string reason = kind.obstacle ? kind.obstacle(who.params) : ""; !reason.empty()) {
        return reason;
    }
    if (shape.sigma > kind.max_sigma) {
        return fmt::format("needs sigma <= {}", kind.max_sigma);
    }
    return workload.why_unsupported(shape, kind.operations);
}

/// Decides which cells are planned, and names them.
struct cell_sieve {
    std::string prefix;
    name_pattern filter;
    const std::vector<name_pattern>& excluded;

    /// A suite's own patterns do not see the prefix, so they mean the same when it is a part.
    [[nodiscard]] bool passes(const std::string& unprefixed_id) const {
        const auto matches = [&unprefixed_id](const name_pattern& pattern) {
            return pattern.is_found_in(unprefixed_id);
        };
        return filter.is_found_in(prefix + unprefixed_id) &&
               std::ranges::none_of(excluded, matches);
    }
};

std::vector<planned_group> plan_groups(const planned_part& part, const input_spec& spec,
                                       const std::string& input_id, const input_shape& shape,
                                       const cell_sieve& sieve) {
    std::vector<planned_group> groups;
    for (std::size_t w = 0; w < part.source.workloads.size(); ++w) {
        const workload_spec& workload = part.source.workloads[w];
        planned_group group{w, {}};
        for (std::size_t c = 0; c < part.structures.size(); ++c) {
            const configured_structure& who = part.structures[c];
            const std::string id = fmt::format("{}/{}/{}", who.label(), input_id, workload.name);
            if (who.least_sigma <= shape.sigma && shape.sigma <= who.most_sigma &&
                sieve.passes(id)) {
                group.cells.push_back(
                    {c, sieve.prefix + id, why_cell_is_unsupported(who, shape, workload)});
            }
        }
        if (!group.cells.empty() && !workload.info().takes_transform && spec.values.flag("bwt")) {
            throw user_error(fmt::format(
                R"({}: the kind "{}" takes the text itself. Remove "bwt" from the input, or "exclude" these cells.)",
                spec.place, workload.kind_name()));
        }
        if (std::ranges::count(group.cells, "", &planned_cell::why_unsupported) > 0) {
            workload.require_enough(shape.elements, input_id);
        }
        if (!group.cells.empty()) {
            groups.push_back(std::move(group));
        }
    }
    return groups;
}

/// Refuses an empty file, unless some workload can start from nothing and fill it.
void refuse_useless_file(const input_spec& spec, const input_shape& shape,
                         const std::vector<workload_spec>& workloads) {
    const auto can_start = [&shape](const workload_spec& each) {
        return each.why_unsupported(shape, each.operations().with({op::insert, op::erase})).empty();
    };
    if (shape.n == 0 && !spec.files.paths.empty() && !spec.is_trace && !spec.values.has("n") &&
        std::ranges::none_of(workloads, can_start)) {
        throw user_error(fmt::format("{}: {}", spec.place, complaint_of_emptiness(spec.files)));
    }
}

/// Whether two inputs are the same text, as where a sweep over n crosses one over sigma.
bool are_alike(const input_spec& one, const input_spec& other) {
    return one.source == other.source && one.files.paths == other.files.paths &&
           one.files.member == other.files.member &&
           one.values.identity() == other.values.identity();
}

planned_part plan_part(const suite& source, const cell_sieve& sieve) {
    planned_part part{source, read_structures(source), 0, {}};
    part.reference = find_reference(source, part.structures);
    std::map<std::string, const input_spec*> known;
    status_line waiting("reading the inputs");
    std::vector<std::string> unprefixed_ids;
    for (std::size_t index = 0; index < source.inputs.size(); ++index) {
        const input_spec& spec = source.inputs[index];
        waiting.show("reading " + spec.name);
        const input_shape shape = inspect_input(spec);
        const std::string id = fmt::format("{}/n={}/sigma={}", spec.name, shape.n, shape.sigma);
        if (const auto [first, is_new] = known.emplace(id, &spec); !is_new) {
            if (are_alike(*first->second, spec)) {
                continue;
            }
            throw user_error(fmt::format(
                R"({}: a second input is called {}. Remove it, or give it a "name" of its own.)",
                spec.place, id));
        }
        refuse_useless_file(spec, shape, source.workloads);
        auto groups = plan_groups(part, spec, id, shape, sieve);
        for (const planned_group& group : groups) {
            for (const planned_cell& cell : group.cells) {
                unprefixed_ids.push_back(cell.id.substr(sieve.prefix.size()));
            }
        }
        if (!groups.empty()) {
            part.inputs.push_back({index, shape, std::move(groups)});
        }
    }
    std::set<std::string> names;
    for (const configured_structure& each : part.structures) {
        names.insert(each.kind->name);
    }
    try_targets(source.document, unprefixed_ids, names);
    return part;
}

void refuse_streams(const suite& source) {
    for (const input_spec& spec : source.inputs) {
        if (std::ranges::any_of(spec.files.paths, is_stream)) {
            throw user_error(fmt::format(
                "{}: this command reads its inputs more than once, which a pipe does not allow. "
                "Save {} to a file.",
                spec.place, spec.source));
        }
    }
}

void apply_overrides(const plan_options& options, suite& source) {
    if (options.repetitions > 0) {
        source.values.set({"repetitions", options.repetitions, settings::origin::given, false});
        source.values.set(
            {"precision", source.values.real("precision"), settings::origin::fallback, false});
    }
    if (options.precision > 0) {
        source.values.set({"precision", options.precision, settings::origin::given, false});
    }
    for (input_spec& spec :
         options.most_symbols > 0 ? std::span(source.inputs) : std::span<input_spec>()) {
        spec.values.set({"most_symbols", options.most_symbols, settings::origin::fallback, true});
    }
    if (!options.measures.empty()) {
        source.measures = {false, false, false};
        for (const std::string& name : options.measures) {
            source.measures.add(name);
        }
    }
}

}  // namespace

void plan::for_each_group(const group_visitor& visit) const {
    for (const planned_part& part : parts) {
        for (const planned_input& each : part.inputs) {
            for (const planned_group& group : each.groups) {
                visit(part, each, group);
            }
        }
    }
}

std::vector<const planned_cell*> plan::cells() const {
    std::vector<const planned_cell*> all;
    for_each_group([&all](const auto& /*part*/, const auto& /*input*/, const planned_group& group) {
        for (const planned_cell& cell : group.cells) {
            all.push_back(&cell);
        }
    });
    return all;
}

std::vector<std::string> plan::cell_ids() const {
    std::vector<std::string> ids;
    std::ranges::transform(cells(), std::back_inserter(ids), &planned_cell::id);
    return ids;
}

std::vector<std::string> plan::notes(std::vector<std::string> input_shape::* list) const {
    std::vector<std::string> lines;
    std::set<std::string> seen;
    for (const planned_part& part : parts) {
        for (const planned_input& each : part.inputs) {
            std::ranges::copy_if(
                each.shape.*list, std::back_inserter(lines),
                [&seen](const std::string& line) { return seen.insert(line).second; });
        }
    }
    return lines;
}

std::uint32_t plan::files_hash() const {
    std::vector<std::uint32_t> hashes;
    for (const planned_part& part : parts) {
        for (const planned_input& each : part.inputs) {
            hashes.push_back(each.shape.file_hash);
        }
    }
    return digest(hashes);
}

void plan::keep_groups(
    const std::function<bool(std::size_t, std::size_t, const planned_group&)>& keep) {
    std::size_t input_number = 0;
    std::size_t group_number = 0;
    for (planned_part& part : parts) {
        for (planned_input& each : part.inputs) {
            for (const planned_group& group : std::exchange(each.groups, {})) {
                if (keep(input_number, group_number++, group)) {
                    each.groups.push_back(group);
                }
            }
            ++input_number;
        }
        std::erase_if(part.inputs, [](const planned_input& each) { return each.groups.empty(); });
    }
}

void plan::keep_shard(std::size_t index, std::size_t count) {
    std::size_t inputs = 0;
    for (const planned_part& part : parts) {
        inputs += part.inputs.size();
    }
    keep_groups([=](std::size_t input, std::size_t group, const planned_group& /*cells*/) {
        return (inputs >= count ? input : group) % count == index;
    });
}

bool simulates_misses(const measure_set& measures) {
    return measures.misses && (measures.for_gate || !hardware_counters::are_offered());
}

void require_callgrind() {
    scratch_space().run({"valgrind", "--command-line-only=yes", "--version"});
}

std::vector<code_request> code_for(const plan& whole) {
    std::vector<code_request> requests;
    std::set<const configured_structure*> seen;
    whole.for_each_group(
        [&](const planned_part& part, const auto& /*input*/, const planned_group& group) {
            for (const planned_cell& cell : group.cells) {
                const configured_structure& who = part.structures[cell.structure_index];
                if (!cell.why_unsupported.empty() || !seen.insert(&who).second) {
                    continue;
                }
                requests.push_back({who.kind, who.params});
                if (part.source.measures.work && who.kind->counts_work) {
                    requests.push_back({who.kind, who.params, true});
                }
                if (simulates_misses(part.source.measures)) {
                    requests.push_back({who.kind, who.params, false, valgrind_set()});
                }
            }
        });
    return requests;
}

plan make_plan(const plan_options& options) {
    const name_pattern filter(options.filter, "--filter " + options.filter.substr(0, 200));
    [[maybe_unused]] static const bool are_loaded = (load_plugins(options.plugins), true);
    suite_file file = read_suite_file(
        find_suite(options.suite), [](const json_node& entry) { return structure_of(entry).task; });
    plan result{file.name, std::make_shared<json>(file.document()), {}, {}};
    for (suite& source : file.parts) {
        apply_overrides(options, source);
        if (!options.allows_streams) {
            refuse_streams(source);
        }
        result.parts.push_back(
            plan_part(source, {file.has_parts ? source.name + ":" : "", filter, source.excluded}));
        std::ranges::copy(source.left_out, std::back_inserter(result.left_out));
    }
    for (const std::string& warning : result.notes(&input_shape::warnings)) {
        if (options.most_symbols == 0) {
            print_note("dynseq-bench: warning: " + warning);
        }
    }
    const std::size_t cells = result.cell_ids().size();
    check_cell_count(file.root, cells);
    if (cells == 0 && !options.filter.empty()) {
        throw user_error(fmt::format(
            "--filter {} matches no cell of {}. `dynseq-bench plan` without it lists their names.",
            options.filter, options.suite));
    }
    if (cells == 0) {
        throw user_error(fmt::format("{}: every cell is excluded or left out. {}", options.suite,
                                     fmt::join(result.left_out, " ")));
    }
    return result;
}

}  // namespace dynseq::bench
