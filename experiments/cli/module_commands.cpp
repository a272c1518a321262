// The commands that installing, Slurm and the manual use to get modules in advance.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "experiments/cli/commands.hpp"
#include "experiments/loading/catalog.hpp"
#include "experiments/loading/plugin_loader.hpp"
#include "experiments/results/result_folder.hpp"
#include "experiments/results/run_record.hpp"
#include "experiments/system/build_info.hpp"
#include "workloads/digest.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_folder(const fs::path& folder, const std::string& difference) {
    throw user_error(fmt::format(
        "{0} holds another run, which differs in {1}. Choose another --out, or remove {0}.",
        folder.string(), difference));
}

/// Whether the folder has shards. Refuses anything but those of this run, and their merge.
bool has_shards_of_run(const fs::path& out, const run_result& fresh) {
    const auto count_in = [](const run_result& run) {
        return run.shard.substr(run.shard.find('/') + 1);
    };
    // A shard names the executable's commit, and the checkout may have moved on since the build.
    const auto facts_of = [](const run_result& run) {
        run_facts facts = run.of_plan;
        std::ranges::copy_if(run.of_harness, std::back_inserter(facts),
                             [](const auto& fact) { return fact.first != "commit"; });
        return facts;
    };
    const auto require_same = [&](const run_result& run, const char* otherwise) {
        const std::string difference = difference_in(facts_of(run), facts_of(fresh));
        if (!difference.empty() || otherwise != nullptr) {
            refuse_folder(out, difference.empty() ? otherwise : difference);
        }
    };
    bool has_shards = false;
    std::error_code none;
    for (const auto& shard : fs::directory_iterator(out / "shards", none)) {
        if (fs::exists(shard.path() / "results.json", none)) {
            const run_result record = read_results(shard.path());
            require_same(record,
                         count_in(record) == count_in(fresh) ? nullptr : "the number of shards");
            has_shards = true;
        }
    }
    if (result_folder(out).existing_file()) {
        require_same(read_results(out), has_shards ? nullptr : "that it has no shards");
    }
    return has_shards;
}

/// Every structure, with the defaults for its compile-time parameters.
std::vector<code_request> all_bundled_code() {
    load_plugins({});
    std::vector<code_request> requests;
    for (const structure& each : registered_structures()) {
        if (missing_for(each.adapter).empty()) {
            requests.push_back({&each, settings::defaults(each.parameters)});
            requests.push_back({&each, settings::defaults(each.parameters), each.counts_work});
        }
    }
    return requests;
}

/// The instruction sets to build for a cluster: a node may have any processor, unless the build
/// names one.
std::vector<std::string> sets_for_nodes() {
    std::vector<std::string> names;
    for (const auto& [name, flags] : this_build().instruction_sets) {
        if (name != "native" &&
            (this_build().kernels == "native" || name == this_build().kernels)) {
            names.emplace_back(name);
        }
    }
    return names;
}

}  // namespace

int modules_command(const modules_options& options) {
    std::vector<code_request> wanted;
    fs::path out = options.out;
    bool is_resumed = false;
    if (options.suite.empty()) {
        wanted = all_bundled_code();
    } else {
        plan_options cells = options;
        cells.allows_streams = false;
        const plan whole = make_plan(cells);
        wanted = code_for(whole);
        if (!options.shard.empty()) {
            is_resumed = has_shards_of_run(out, new_record(whole, options, options.shard, false));
            check_layout(whole, options);
            out /= "modules";
            fmt::print("{} cells\n", whole.cell_ids().size());
        }
    }
    const std::vector<std::string> usual =
        options.shard.empty() ? std::vector{measured_set().name} : sets_for_nodes();
    std::vector<code_request> requests;
    for (const std::string& name : options.kernels.empty() ? usual : options.kernels) {
        for (code_request each : wanted) {
            each.set = each.set.is_for_valgrind ? each.set : instruction_set{name};
            requests.push_back(each);
        }
    }
    for (const auto& [path, file] : prepare_code(requests)) {
        if (out.empty() || file_digest(out / path) == file_digest(file)) {
            continue;
        }
        if (is_resumed) {
            refuse_folder(options.out, "the code of " + fs::path(path).stem().string());
        }
        fs::create_directories((out / path).parent_path());
        fs::copy_file(file, out / path, fs::copy_options::overwrite_existing);
    }
    return exit_ok;
}

int catalog_command() {
    load_all_adapters();
    std::vector<std::string> lines;
    std::ranges::transform(registered_structures(), std::back_inserter(lines), catalog_entry);
    fmt::print("[\n{}\n]\n", fmt::join(lines, ",\n"));
    return exit_ok;
}

}  // namespace dynseq::bench
