#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <regex>
#include <set>

#include "experiments/cli/commands.hpp"
#include "experiments/results/cell_record.hpp"
#include "experiments/results/extension.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/results/run_record.hpp"
#include "experiments/run/runner.hpp"
#include "workloads/inputs/corpora.hpp"
#include "workloads/inputs/raw_file.hpp"
#include "workloads/suite/bundled_suites.hpp"
#include "workloads/suite/suite_file.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

void keep_shard(plan& whole, const std::string& shard) {
    if (shard.empty()) {
        return;
    }
    std::smatch numbers;
    if (!std::regex_match(shard, numbers, std::regex(R"((\d{1,9})/(\d{1,9}))")) ||
        std::stoul(numbers[1]) >= std::stoul(numbers[2])) {
        throw user_error(fmt::format("--shard {} is not I/N with I from 0 to N - 1.", shard));
    }
    whole.keep_shard(std::stoul(numbers[1]), std::stoul(numbers[2]));
}

/// The record that a folder holds, if the run described by `fresh` may add to it.
json resumed(const std::string& folder, const json& fresh) {
    json record = read_results(folder);
    if (record.contains("extensions") && !record.at("complete").get<bool>()) {
        throw user_error(fmt::format("{} was being extended. Go on with --extend.", folder));
    }
    for (const std::string& difference :
         {plan_difference(record, fresh), build_difference(record, fresh),
          machine_difference(record, fresh),
          std::string(record.at("shard") != fresh.at("shard") ? "shard" : "")}) {
        if (!difference.empty()) {
            throw user_error(
                fmt::format("cannot resume {}: it and this run differ in {}. Run as before, or "
                            "choose another --out.",
                            folder, difference));
        }
    }
    return record;
}

}  // namespace

int plan_command(const run_options& options) {
    plan whole = make_plan(options);
    keep_shard(whole, options.shard);
    for (const std::string& reading : whole.notes(&input_shape::readings)) {
        fmt::print("read {}\n", reading);
    }
    std::size_t unsupported = 0;
    for (const planned_cell* cell : whole.cells()) {
        fmt::print("{}{}{}\n", cell->id,
                   cell->obstacle.empty() ? "" : "  unsupported: ", cell->obstacle);
        unsupported += cell->obstacle.empty() ? 0U : 1U;
    }
    for (const std::string& note : whole.left_out) {
        fmt::print("left out: {}\n", note);
    }
    const std::size_t cells = whole.cell_ids().size();
    fmt::print("{} cells: {} to run, {} unsupported\n", cells, cells - unsupported, unsupported);
    return exit_ok;
}

int check_shards_command(const run_options& options) {
    namespace fs = std::filesystem;
    plan_options wanted = options;
    wanted.allows_streams = false;
    const plan whole = make_plan(wanted);
    const json fresh = new_record(whole, options, options.shard);
    const auto require_ours = [&](const fs::path& folder, std::string difference) {
        const json record = read_results(folder);
        // A node may have another processor and C library than the machine that submits.
        for (const auto find : {plan_difference, code_difference}) {
            difference = difference.empty() ? find(record, fresh) : difference;
        }
        if (!difference.empty()) {
            throw user_error(fmt::format(
                "{} holds another run, which differs in {}. Choose another --out, or remove {}.",
                folder.string(), difference, options.out));
        }
    };
    bool has_shards = false;
    std::error_code none;
    for (const auto& entry : fs::directory_iterator(fs::path(options.out) / "shards", none)) {
        if (const fs::path& folder = entry.path(); fs::exists(folder / "results.json", none)) {
            const std::string own = read_results(folder).at("shard");
            has_shards = true;
            require_ours(folder, own.ends_with(options.shard.substr(options.shard.find('/')))
                                     ? ""
                                     : "the number of shards");
        }
    }
    if (result_folder(options.out).existing_file()) {
        require_ours(options.out, has_shards ? "" : "that it has no shards");
    }
    fmt::print("{} cells\n", whole.cell_ids().size());
    return exit_ok;
}

int packages_command(const plan_options& options) {
    const std::set<std::string> named = corpora_named_in(find_suite(options.suite));
    std::set<std::string> packages;
    for (const corpus& each : corpora()) {
        if (named.contains(each.name) && !std::ranges::all_of(each.paths(), is_readable) &&
            packages.insert(each.package).second) {
            fmt::print("{}\n", each.package);
        }
    }
    return exit_ok;
}

int run_command(const run_options& options) {
    plan whole = make_plan(options);
    json record = new_record(whole, options, options.shard);
    keep_shard(whole, options.shard);
    if (options.extend) {
        (void)read_results(options.out);  // before the folder is made
    }
    result_folder folder(options.out);
    std::optional<extension> added;
    if (options.extend) {
        const json fresh = std::exchange(record, read_results(options.out));
        added.emplace(record, fresh, whole, options.out);
    } else if (const auto existing = folder.existing_file(); existing && options.resume) {
        record = resumed(options.out, record);
        whole.keep_groups([done = finished_cells(record)](std::size_t /*input*/,
                                                          std::size_t /*number*/,
                                                          const planned_group& group) {
            return !done.contains(group.cells.front().id);
        });
    } else if (existing && !options.overwrite) {
        throw user_error(fmt::format(
            "{} exists. Choose another --out, or add --resume, --extend or --overwrite.",
            existing->string()));
    } else {
        folder.forget();
    }
    folder.write(record);
    run_plan(whole, [&](const group_run& run) {
        folder.add(record, added ? added->new_cells(run) : cell_records(run));
    });
    complete(record);
    fmt::print("{}", folder.finish(record, options.tables));
    return has_failures(record) ? exit_failed : exit_ok;
}

}  // namespace dynseq::bench
