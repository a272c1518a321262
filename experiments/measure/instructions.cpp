#include "experiments/measure/instructions.hpp"

#include <benchmark/benchmark.h>

#include <fstream>

extern "C" [[gnu::noinline]] void dynseq_counted_stretch(const std::function<void()>& operations) {
    operations();
    benchmark::ClobberMemory();  // or the call above would become a jump
}

namespace dynseq::bench {

std::vector<std::string> callgrind_command(const std::filesystem::path& folder) {
    return {"valgrind",
            "--quiet",
            "--tool=callgrind",
            "--toggle-collect=dynseq_counted_stretch",
            "--dump-after=dynseq_counted_stretch",
            "--combine-dumps=yes",
            "--dump-line=no",
            "--callgrind-out-file=" + (folder / "%p").string()};
}

std::vector<std::uint64_t> read_stretches(const std::filesystem::path& file) {
    constexpr std::string_view label = "totals: ";
    std::vector<std::uint64_t> counts;
    std::ifstream in(file);
    for (std::string line; std::getline(in, line);) {
        // The dump at the end of the process is empty.
        if (const std::uint64_t count =
                line.starts_with(label) ? std::stoull(line.substr(label.size())) : 0;
            count > 0) {
            counts.push_back(count);
        }
    }
    return counts;
}

}  // namespace dynseq::bench
