#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "experiments/cli/commands.hpp"
#include "experiments/results/judge.hpp"
#include "experiments/results/result_folder.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// The first few of `lines`, one per line, for a message.
std::string listed(const std::vector<std::string>& lines) {
    const std::size_t shown = std::min<std::size_t>(lines.size(), 20);
    return fmt::format(
        "\n  {}{}", fmt::join(std::span(lines).first(shown), "\n  "),
        shown < lines.size() ? fmt::format("\n  and {} more", lines.size() - shown) : "");
}

/// Throws user_error unless the two runs can be merged. Machines of different kinds may have loaded
/// different modules, so their code is compared only if their kernels agree.
void require_alike(const run_result& first, const run_result& other, const std::string& names,
                   bool may_be_mixed) {
    const std::string machine = difference_in(first.of_machine, other.of_machine);
    if (!machine.empty() && !may_be_mixed) {
        throw user_error(
            fmt::format("{} ran on machines that differ in {}. Run them on one kind, or "
                        "add --mixed-hardware to have each cell labelled.",
                        names, machine));
    }
    std::vector compared{&run_result::of_plan, &run_result::of_harness};
    if (machine.empty() || first.kernels == other.kernels) {
        compared.insert(compared.end(), {&run_result::of_toolchain, &run_result::of_code});
    }
    for (const auto facts : compared) {
        if (const std::string difference = difference_in(first.*facts, other.*facts);
            !difference.empty()) {
            throw user_error(fmt::format("{} differ in {}. Only shards of one run can be merged.",
                                         names, difference));
        }
    }
}

}  // namespace

int record_command(const merge_options& options) {
    run_result run = read_results(options.folders.front());
    judge(run);
    fmt::print("{}", as_line(stored_form(run)));
    return exit_ok;
}

int merge_command(const merge_options& options) {
    std::vector<run_result> shards;
    std::vector<run_facts> kinds;
    json machines = json::array();
    std::map<std::string, std::string> folders;  // by cell
    std::vector<std::string> doubled;
    for (const std::string& folder : options.folders) {
        run_result& shard = shards.emplace_back(read_results(folder));
        if (shard.has_several_machines && options.folders.size() > 1) {
            throw user_error(fmt::format(
                "{} is a merge of several kinds of machine. Give its shards instead.", folder));
        }
        require_alike(shards.front(), shard, options.folders.front() + " and " + folder,
                      options.mixed_hardware);
        const auto kind =
            static_cast<std::size_t>(std::ranges::find(kinds, shard.of_machine) - kinds.begin());
        if (kind == kinds.size()) {
            kinds.push_back(shard.of_machine);
            machines.push_back(shard.stored->at("context").at("machine"));
        }
        for (cell_result& cell : shard.cells) {
            cell.machine = kind;
            if (const auto [first, is_new] = folders.emplace(cell.id, folder); !is_new) {
                doubled.push_back(fmt::format("{}, in {} and {}", cell.id, first->second, folder));
            }
        }
    }
    if (!doubled.empty()) {
        throw user_error(fmt::format("{} cells are doubled. Give each shard once.{}",
                                     doubled.size(), listed(doubled)));
    }
    json head = *shards.front().stored;
    head.update({{"shard", ""}, {"cells", json::array()}});
    if (machines.size() > 1) {
        head["machines"] = machines;
    }
    run_result merged = read_run(head);
    for (const run_result& shard : shards) {
        for (const cell_result& cell : shard.cells) {
            merged.cells.emplace_back(cell).machine =
                machines.size() > 1 ? cell.machine : std::nullopt;
        }
    }
    std::vector<std::string> missing = merged.planned;
    std::erase_if(missing, [&folders](const std::string& id) { return folders.contains(id); });
    merged.is_complete = missing.empty();
    result_folder folder(options.out);
    folder.clear(options.overwrite);
    fmt::print("{}", folder.finish(merged, false));
    if (machines.size() > 1) {
        fmt::print(stderr,
                   "The cells ran on {} kinds of machine. Compare times only within one input and "
                   "workload.\n",
                   machines.size());
    }
    if (!missing.empty()) {
        fmt::print(stderr,
                   "{} cells are missing. Finish their shards with --resume, and merge again.{}\n",
                   missing.size(), listed(missing));
    }
    return missing.empty() && !merged.has_failures() ? exit_ok : exit_failed;
}

}  // namespace dynseq::bench
