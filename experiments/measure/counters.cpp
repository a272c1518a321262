#include "experiments/measure/counters.hpp"

#include <linux/perf_event.h>
#include <sys/syscall.h>

#include <utility>

namespace dynseq::bench {

hardware_counters::hardware_counters() {
    constexpr std::uint64_t first_level_reads = PERF_COUNT_HW_CACHE_L1D |
                                                PERF_COUNT_HW_CACHE_OP_READ << 8 |
                                                PERF_COUNT_HW_CACHE_RESULT_MISS << 16;
    constexpr std::array<std::pair<std::uint32_t, std::uint64_t>, 4> wanted{
        {{PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS},
         {PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_MISSES},
         {PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES},
         {PERF_TYPE_HW_CACHE, first_level_reads}}};
    for (std::size_t index = 0; const auto& [type, config] : wanted) {
        perf_event_attr event{};
        event.size = sizeof event;
        event.type = type;
        event.config = config;
        event.exclude_kernel = event.exclude_hv = 1;
        event.read_format =
            PERF_FORMAT_GROUP | PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING;
        const long file =
            syscall(SYS_perf_event_open, &event, 0, -1, events_[0].number(), PERF_FLAG_FD_CLOEXEC);
        if (file < 0) {
            return;
        }
        events_.at(index++) = descriptor(static_cast<int>(file), "");
    }
}

bool hardware_counters::are_offered() {
    static const bool are = [] {
        const auto counts = hardware_counters().take();
        return counts && counts->instructions > 0;
    }();
    return are;
}

bool hardware_counters::counts_second_level() {
#ifdef __x86_64__
    return __builtin_cpu_is("amd");
#else
    return false;
#endif
}

/// A group is read as the number of its events, its time enabled, its time running, and the counts.
std::optional<miss_counts> hardware_counters::take() {
    auto now = last_;
    if (events_[2].number() < 0 || read(events_[0].number(), now.data(), sizeof now) <= 0) {
        return std::nullopt;
    }
    const auto before = std::exchange(last_, now);
    const auto risen = [&](std::size_t index) { return now.at(index) - before.at(index); };
    if (risen(1) != risen(2)) {
        return std::nullopt;
    }
    return miss_counts{risen(3), risen(4), risen(5),
                       now[0] > 3 ? std::optional(risen(6)) : std::nullopt};
}

}  // namespace dynseq::bench
