#include "experiments/measure/instructions.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <fstream>
#include <regex>
#include <sstream>

extern "C" [[gnu::noinline]] void dynseq_counted_stretch(const std::function<void()>& operations) {
    operations();
    benchmark::ClobberMemory();  // or the call above would become a jump
}

namespace dynseq::bench {
namespace {

/// "void a::b<c>::f(int) const [clone .isra.0]'2" gives "a::b::f".
std::string plain_name(const std::string& name) {
    static const std::regex symbols(R"(operator ?(\(\)|\[\]|[<>=!+*&|-]+|new|delete))");
    static const std::regex noise(
        R"(\(anonymous namespace\)::|dynseq::(detail::)?| const\b| &+|'\d+$|\.(isra|constprop|part|cold)(\.\d+)?)");
    std::string plain;
    int depth = 0;
    for (const char c :
         std::regex_replace(std::regex_replace(name, symbols, "operator"), noise, "")) {
        const bool opens = std::string_view("<([{").find(c) != std::string_view::npos;
        const bool closes = std::string_view(">)]}").find(c) != std::string_view::npos;
        plain += depth == 0 && !opens && !closes ? std::string(1, c) : "";
        depth += (opens ? 1 : 0) - (closes && depth > 0 ? 1 : 0);
    }
    plain.erase(plain.find_last_not_of(' ') + 1);
    return plain.empty() || plain.starts_with("0x") ? "unnamed"
                                                    : plain.substr(plain.rfind(' ') + 1);
}

void add_totals(const std::string& line, instruction_profile& profile) {
    // The columns of callgrind's output, in its order. It leaves out zeros at the end of a line.
    enum : std::uint8_t {
        ir,
        dr,
        dw,
        i1mr,
        d1mr,
        d1mw,
        ilmr,
        dlmr,
        dlmw,
        bc,
        bcm,
        bi,
        bim,
        events
    };
    std::array<std::uint64_t, events> counts{};
    std::istringstream numbers(line);
    for (std::uint64_t& count : counts) {
        numbers >> count;
    }
    if (counts[ir] > 0) {  // the dump at the end of the process is empty
        profile.stretches.push_back(counts[ir]);
        miss_counts& all = profile.totals;
        all = {all.instructions + counts[ir], all.branches + counts[bcm] + counts[bim],
               all.last_level + counts[dlmr] + counts[dlmw],
               all.first_level.value_or(0) + counts[d1mr] + counts[d1mw]};
    }
}

}  // namespace

std::vector<std::string> callgrind_command(const std::filesystem::path& folder) {
    return {"valgrind",
            "--command-line-only=yes",  // VALGRIND_OPTS and .valgrindrc are for other tools
            "--quiet",
            "--tool=callgrind",
            "--toggle-collect=dynseq_counted_stretch",
            "--dump-after=dynseq_counted_stretch",
            "--combine-dumps=yes",
            "--dump-line=no",
            "--vgdb=no",
            "--cache-sim=yes",
            "--branch-sim=yes",
            fmt::format("--I1={},8,64", simulated_first_level_bytes),
            fmt::format("--D1={},8,64", simulated_first_level_bytes),
            fmt::format("--LL={},16,64", simulated_last_level_bytes),
            "--log-file=" + (folder / "log").string(),
            "--callgrind-out-file=" + (folder / "%p").string()};
}

instruction_profile read_profile(const std::filesystem::path& file) {
    constexpr std::string_view total = "totals: ";
    instruction_profile profile;
    // By "(number)". Callgrind gives a name once, and from then on only its number.
    std::map<std::string, std::string> names;
    std::string present;
    std::ifstream in(file);
    for (std::string line; std::getline(in, line);) {
        const std::size_t space = line.find(' ');
        if (line.starts_with("fn=") || line.starts_with("cfn=")) {
            const std::string number = line.substr(line.find('='), space - line.find('='));
            if (space != std::string::npos && !names.contains(number)) {
                names[number] = plain_name(line.substr(space + 1));
            }
            present = line.starts_with("fn=") ? names[number] : present;
        } else if (line.starts_with("calls=")) {
            std::getline(in, line);  // what the call cost
        } else if (line.find_first_of("0123456789+-*") == 0 && space != std::string::npos) {
            profile.functions[present] += std::stoull(line.substr(space));
        } else if (line.starts_with(total)) {
            add_totals(line.substr(total.size()), profile);
        }
    }
    return profile;
}

}  // namespace dynseq::bench
