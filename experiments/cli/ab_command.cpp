#include <fmt/format.h>
#include <unistd.h>

#include "experiments/cli/commands.hpp"
#include "experiments/cli/revisions.hpp"
#include "experiments/compare/lockstep.hpp"
#include "experiments/loading/plugin_loader.hpp"
#include "workloads/suite/bundled_suites.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

namespace fs = std::filesystem;

bool is_executable(const std::string& side) {
    std::error_code ignored;
    return fs::is_regular_file(side, ignored) && access(side.c_str(), X_OK) == 0;
}

struct ab_side {
    std::string executable;
    std::vector<std::string> plugins;

    [[nodiscard]] std::vector<std::string> command(std::vector<std::string> words) const {
        words.insert(words.begin(), executable);
        for (const std::string& plugin : plugins) {
            words.insert(words.end(), {"--plugin", plugin});
        }
        return words;
    }
};

bool is_plugin(const std::string& side) {
    std::error_code ignored;
    return is_plugin_file(side) && fs::is_regular_file(side, ignored);
}

/// The executable and plugins of each side. A git revision supplies its version of the user's
/// plugins. If the repository is dynseq's or has none of them, the harness is built at that
/// revision.
std::array<ab_side, 2> sides_for(const ab_options& options, const scratch_space& scratch) {
    const std::array given{options.old_side, options.new_side};
    std::array<std::optional<revision>, 2> revisions;
    for (std::size_t index = 0; index < 2; ++index) {
        if (!is_plugin(given[index]) && !is_executable(given[index])) {
            revisions[index].emplace(given[index], options.repository, scratch);
        }
    }
    const auto is_versioned = [&revisions](const std::string& plugin) {
        return std::ranges::any_of(revisions, [&plugin](const auto& each) {
            return each && !each->is_of_dynseq() && each->has(plugin);
        });
    };
    std::array<ab_side, 2> sides;
    for (std::size_t index = 0; index < 2; ++index) {
        ab_side& side = sides[index] = {executable_path(), options.cells.plugins};
        const std::optional<revision>& side_revision = revisions[index];
        if (const std::string& file = given[side_revision ? 1 - index : index];
            is_plugin(file) && (!side_revision || is_versioned(file))) {
            side.plugins.push_back(file);
        } else if (!side_revision) {
            side.executable = fs::absolute(file);
        }
        if (side_revision && std::ranges::none_of(side.plugins, is_versioned)) {
            side.executable = side_revision->build(options.cmake_options);
        }
        for (std::string& plugin : side.plugins) {
            plugin = side_revision && is_versioned(plugin) ? side_revision->plugin(plugin) : plugin;
        }
    }
    return sides;
}

}  // namespace

int serve_ab_command(const plan_options& options) {
    serve_lockstep(options);
    return exit_ok;
}

int ab_command(const ab_options& options) {
    const std::string suite = find_suite(options.cells.suite);
    (void)json_node::read_file(suite);  // so that a bad suite fails before minutes of building
    const scratch_space scratch;
    const std::array sides = sides_for(options, scratch);
    setenv("TMPDIR", scratch.path().c_str(), 1);  // a side is killed, and leaves its files behind
    std::array<std::vector<std::string>, 2> servers;
    std::ranges::transform(sides, servers.begin(), [&](const ab_side& side) {
        return side.command({"serve-ab", suite, "--filter", options.cells.filter});
    });
    return deliver(compare_in_lockstep(servers, options.seconds, options.limits, scratch),
                   comparer::ab, options);
}

}  // namespace dynseq::bench
