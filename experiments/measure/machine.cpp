#include "experiments/measure/machine.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <fstream>

namespace dynseq::bench {

std::uint64_t largest_cache_bytes() {
    constexpr std::uint64_t if_unknown = 32 << 20;
    std::uint64_t largest = 0;
    for (const auto& cache : benchmark::CPUInfo::Get().caches) {
        largest = std::max(largest, static_cast<std::uint64_t>(cache.size));
    }
    return largest > 0 ? largest : if_unknown;
}

std::string huge_page_mode() {
    std::ifstream file("/sys/kernel/mm/transparent_hugepage/enabled");
    for (std::string word; file >> word;) {
        if (word.starts_with('[')) {
            return word.substr(1, word.size() - 2);
        }
    }
    return "unknown";
}

std::string cpu_field(const std::string& label) {
    std::ifstream file("/proc/cpuinfo");
    for (std::string line; std::getline(file, line);) {
        const std::size_t colon = line.find(": ");
        if (colon != std::string::npos && line.starts_with(label) &&
            line.find_first_not_of(" \t", label.size()) == colon) {
            return line.substr(colon + 2);
        }
    }
    return "";
}

int allowed_core_count() {
    cpu_set_t allowed{};
    sched_getaffinity(0, sizeof allowed, &allowed);
    return std::max(CPU_COUNT(&allowed), 1);
}

int present_core() { return sched_getcpu(); }

void bind_to_core(int core) {
    if (core >= 0 && core < CPU_SETSIZE) {
        cpu_set_t only;
        CPU_ZERO(&only);
        CPU_SET(static_cast<std::size_t>(core), &only);
        sched_setaffinity(0, sizeof only, &only);
    }
}

core_binding::core_binding(int core) {
    if (sched_getaffinity(0, sizeof before_, &before_) == 0) {
        bind_to_core(core);
    }
}

core_binding::~core_binding() { sched_setaffinity(0, sizeof before_, &before_); }

}  // namespace dynseq::bench
