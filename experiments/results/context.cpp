#include "experiments/results/context.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <gnu/libc-version.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <array>
#include <ctime>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "experiments/loading/plugin_loader.hpp"
#include "experiments/measure/latency.hpp"
#include "experiments/measure/machine.hpp"
#include "experiments/plugin/loops.hpp"
#include "experiments/results/exports.hpp"
#include "experiments/results/privacy.hpp"
#include "experiments/system/build_info.hpp"
#include "experiments/system/status_line.hpp"
#include "experiments/system/subprocess.hpp"
#include "workloads/digest.hpp"
#include "workloads/user_error.hpp"

namespace dynseq::bench {
namespace {

/// Virtual machines often give only the brand as the name, so the numbers go with it.
std::string cpu_name() {
    const std::string name = cpu_field("model name");
    if (name.empty()) {
        return fmt::format("implementer {}, part {}", cpu_field("CPU implementer"),
                           cpu_field("CPU part"));
    }
    return fmt::format("{} (family {}, model {})", name, cpu_field("cpu family"),
                       cpu_field("model"));
}

std::string present_date() {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts));
    return text.data();
}

json machine_record() {
    utsname system{};
    uname(&system);
    const benchmark::CPUInfo& cpu = benchmark::CPUInfo::Get();
    json caches = json::array();
    for (const auto& cache : cpu.caches) {
        caches.push_back({{"level", cache.level}, {"type", cache.type}, {"bytes", cache.size}});
    }
    return {{"cpu", cpu_name()},
            {"architecture", std::string(system.machine)},
            {"cores", cpu.num_cpus},
            {"caches", caches},
            {"memory_bytes", sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)},
            {"system", fmt::format("{} {}", system.sysname, system.release)},
            {"huge_pages", huge_page_mode()},
            {"load_average", cpu.load_avg}};
}

/// The timer's cost: empty operations, run through the same loop and filter as real
/// ones.
json timer_record() {
    const std::vector<operation> operations(1 << 16);
    std::vector<std::uint64_t> ns(operations.size());
    latency_filter filter;
    for (int replay = 0; replay < 3; ++replay) {
        replay_loop(operations, ns, [](const operation&, std::uint64_t) { return step_result{}; });
        filter.add_replay(ns);
    }
    return {{"p50_ns", filter.percentile(0.5)},
            {"max_ns", filter.percentile(1)},
            {"raw_max_ns", filter.raw_max()}};
}

json plugin_record(const loaded_plugin& plugin) {
    json record{
        {"file", std::filesystem::path(plugin.file).filename()},
        {"hash", format_digest(plugin.file_hash)},
        {"object_hash", format_digest(plugin.object_hash)},
        {"flags",
         is_plugin_source(plugin.file) ? public_flags(measured_set().flags() + plugin.flags) : ""},
        {"structures", plugin.structures}};
    for (const auto& [path, hash] : plugin.libraries) {
        record["libraries"][std::filesystem::path(path).filename()] = format_digest(hash);
    }
    return record;
}

/// In the form of the commit that the build notes. Empty outside a repository.
std::string commit_of(const std::filesystem::path& folder) {
    std::error_code ignored;
    std::filesystem::path top = std::filesystem::canonical(folder, ignored);
    for (; !exists(top / ".git", ignored); top = top.parent_path()) {
        if (top == top.parent_path()) {
            return "";
        }
    }
    try {
        return lines_of(scratch_space().run({"git", "-C", top, "describe", "--always", "--dirty",
                                             "--abbrev=40", "--exclude=*"}))
            .back();
    } catch (const user_error& error) {
        print_note(fmt::format("dynseq-bench: warning: the results will name no commit, as {}",
                               error.what()));
        return "";
    }
}

}  // namespace

json toolchain_record() {
    return {{"compiler", this_build().compiler},
            {"flags", public_flags(measured_set().flags())},
            {"kernels", measured_set().kernels()}};
}

json context_record() {
    const build_info& build = this_build();
    json libraries{{"glibc", gnu_get_libc_version()}};
    for (const auto& [name, version] : build.libraries) {
        libraries[std::string(name)] = version;
    }
    // In a build folder the modules follow the checkout, which may have moved on.
    static const std::string present =
        ready_modules().empty() && exists(source_folder() / "experiments/../.git")
            ? commit_of(source_folder() / "experiments")
            : "";
    json built{{"version", build.version}, {"commit", present.empty() ? build.commit : present}};
    built.update(toolchain_record());
    // The hash tells two builds of one commit apart, as with uncommitted changes or other plugins.
    built.update(
        {{"libraries", libraries}, {"executable", format_digest(file_digest("/proc/self/exe"))}});
    for (const loaded_plugin& each : loaded_plugins()) {
        built["plugins"].push_back(plugin_record(each));
    }
    json context{{"date", present_date()},
                 {"build", built},
                 {"machine", machine_record()},
                 {"timer", timer_record()},
                 {"google_benchmark", benchmark_context()}};
    for (const loaded_plugin& each : loaded_plugins()) {
        const std::string commit = commit_of(std::filesystem::absolute(each.file).parent_path());
        if (!commit.empty()) {
            context.emplace("plugin_commit", commit);
        }
    }
    return context;
}

}  // namespace dynseq::bench
