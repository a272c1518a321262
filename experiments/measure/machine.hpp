// What the passes need to know of the machine, and how they stay on one of its cores.
#pragma once

#include <sched.h>

#include <chrono>
#include <cstdint>
#include <string>

namespace dynseq::bench {

std::uint64_t largest_cache_bytes();

/// The system's setting of transparent huge pages: "always", "madvise", "never" or "unknown".
std::string huge_page_mode();

/// The value of the first line of /proc/cpuinfo with this label, or "".
std::string cpu_field(const std::string& label);

int allowed_core_count();

/// The core that the caller is on, or -1.
int present_core();

/// Pins this process to a core. If that is not allowed, or the core is -1, it stays unbound.
void bind_to_core(int core);

/// Binds the process while it lives.
class core_binding {
public:
    explicit core_binding(int core);
    core_binding(const core_binding&) = delete;
    core_binding& operator=(const core_binding&) = delete;
    core_binding(core_binding&&) = delete;
    core_binding& operator=(core_binding&&) = delete;
    ~core_binding();

private:
    cpu_set_t before_{};
};

class stopwatch {
public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace dynseq::bench
