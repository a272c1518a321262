#include <fmt/format.h>
#include <fmt/ranges.h>

#include "experiments/cli/commands.hpp"
#include "experiments/loading/plugin_loader.hpp"
#include "experiments/plugin/registry.hpp"
#include "workloads/inputs/corpora.hpp"
#include "workloads/inputs/file_formats.hpp"
#include "workloads/inputs/generators.hpp"
#include "workloads/suite/suite.hpp"

namespace dynseq::bench {
namespace {

void print_parameters(const parameter_list& parameters) {
    for (const parameter& each : parameters) {
        std::string note = each.required ? "; required" : "";
        if (each.fallback) {
            note = "; default " + to_text(*each.fallback);
        }
        fmt::print("      {}: {} ({}{})\n", each.name, each.help, each.allowed(), note);
    }
}

void print_entry(const std::string& name, const std::string& description) {
    fmt::print("  {:<20} {}\n", name, description);
}

template <class Items>
void print_section(const char* title, const Items& items) {
    fmt::print("\n{}\n", title);
    for (const auto& each : items) {
        if constexpr (requires { each.package; }) {
            print_entry(each.name, each.description + ", in the package " + each.package);
        } else {
            print_entry(each.name, each.description);
        }
        if constexpr (requires { each.parameters; }) {
            print_parameters(each.parameters);
        }
    }
}

void print_problem(const problem_info& task) {
    fmt::print("== Problem \"{}\": {}\n\nStructures\n", task.name, task.description);
    for (const structure& each : registered_structures()) {
        if (each.task == task.kind && each.is_listed) {
            print_entry(each.name,
                        (each.is_reconstruction ? "a reconstruction " : "") + each.description);
            print_entry("",
                        fmt::format("{}; sigma <= {}{}", fmt::join(each.operations.names(), ", "),
                                    each.max_sigma, each.counts_work ? "; counts its work" : ""));
            print_parameters(each.parameters);
        }
    }
    print_section(R"(Generators ("generator"))", generators(task.kind));
    if (const parameter_list shared = transform_parameters(task.kind); !shared.empty()) {
        fmt::print("\nEvery input takes\n");
        print_parameters(shared);
    }
    print_section(R"(Workloads ("kind"))", workload_kinds(task.kind));
    fmt::print("\n");
}

}  // namespace

int list_command(const plan_options& options) {
    load_plugins(options.plugins);
    for (const problem_info& task : problems) {
        print_problem(task);
    }
    fmt::print("== Texts from files, and suites\n");
    print_section(R"(Corpora ("corpus"))", corpora());
    fmt::print("\nFiles (\"file\", \"files\") and corpora take\n");
    print_parameters(file_parameters());
    fmt::print("      member: what to read of an archive that has several (a name or a pattern)\n");
    fmt::print("\nA trace (\"trace\") takes member and\n");
    print_parameters(unpacking_parameters());
    fmt::print("\nA suite takes\n");
    print_parameters(suite_parameters());
    return exit_ok;
}

}  // namespace dynseq::bench
