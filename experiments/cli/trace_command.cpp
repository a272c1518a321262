#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "experiments/cli/commands.hpp"
#include "experiments/results/result_folder.hpp"
#include "workloads/traces/written_trace.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

struct chosen_cell {
    const input_spec* spec;
    const input_shape* shape;
    const workload_spec* workload;
    std::string id;
};

/// A cell of the plan's only group. Any will do, as all its structures share one trace.
chosen_cell only_trace_in(const plan& whole) {
    std::vector<chosen_cell> all;
    whole.for_each_group(
        [&all](const planned_part& part, const planned_input& each, const planned_group& group) {
            all.push_back({&part.source.inputs[each.input], &each.shape,
                           &part.source.workloads[group.workload], group.cells.front().id});
        });
    if (all.size() > 1) {
        throw user_error(fmt::format(
            "these cells have {} traces, such as those of {} and {}. Choose one with --filter.",
            all.size(), all[0].id, all[1].id));
    }
    return all.front();
}

}  // namespace

int trace_command(const run_options& options) {
    const plan whole = make_plan(options);
    const auto [spec, shape, workload, id] = only_trace_in(whole);
    if (workload->task != problem::string) {
        throw user_error(fmt::format("{} is not on a string, and only those have traces.", id));
    }
    if (const std::string why =
            workload->why_unsupported(*shape, string_operations.with(range_queries));
        !why.empty()) {
        throw user_error(fmt::format("{} has no trace: {}.", id, why));
    }
    std::error_code ignored;
    const auto is_out = [&](const std::string& path) {
        return std::filesystem::equivalent(path, options.out, ignored);
    };
    if (is_out(options.suite) || std::ranges::any_of(spec->files.paths, is_out)) {
        throw user_error(
            fmt::format("{} is what this command reads. Choose another --out.", options.out));
    }
    const input text = load_input(*spec, spec->seed);
    const bool is_file = options.out != "-" && !is_stream(options.out);
    const descriptor stream =
        is_file ? descriptor()
                : descriptor(
                      options.out == "-" ? dup(STDOUT_FILENO) : open(options.out.c_str(), O_WRONLY),
                      options.out);
    std::string lines;
    const auto write = [&](std::string_view piece) {
        is_file ? (void)lines.append(piece) : stream.write_all(piece, options.out);
    };
    write(fmt::format("# sigma = {}\n", text.sigma));
    write_trace_text(text, *workload, make_trace(text, *workload, spec->seed), write);
    if (is_file) {
        replace_file(options.out, lines);
    }
    return exit_ok;
}

}  // namespace dynseq::bench
