// Stands in for the subjects of `calibrate`, on a clock that only they move. So every time is known
// exactly, whatever else the machine does.
//
// SIMULATED_PERCENT makes that clock run at another speed, and SIMULATED_OVERHEAD adds so many ns
// to every operation. With SIMULATED_ABSENCE, so many ns more pass in each while others run, or
// with SIMULATED_SLEEP too, while it sleeps.
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdlib>
#include <ctime>

#include "experiments/plugin.hpp"

namespace dynseq::bench {
namespace {

constexpr std::uint64_t ns_per_reading = 20;

/// The simulated clock. It runs once the process has a subject, so the harness keeps the real time.
struct {
    bool runs = false;
    std::uint64_t start = 0;
    std::uint64_t passed = 0;
    std::uint64_t percent = 100;
    std::uint64_t absent = 0;
} simulation;

std::uint64_t number_in(const char* variable, std::uint64_t fallback) {
    const char* value = std::getenv(variable);
    return value != nullptr ? std::strtoull(value, nullptr, 10) : fallback;
}

class simulated_string {
public:
    /// An access takes `each`, and that of position `at` takes `pause` more.
    simulated_string(const source& from, std::uint64_t each)
        : size_(from.packed_symbols.size()),
          each_(each + number_in("SIMULATED_OVERHEAD", 0)),
          at_(from.params.integer("at")),
          pause_(at_ != 0 ? from.params.integer("ns") : 0) {
        if (const std::uint64_t blocks = from.params.integer("blocks"); blocks > 0) {
            held_.assign(blocks, std::vector<char>(from.params.integer("bytes") / blocks));
        }
        if (!simulation.runs) {
            const std::chrono::nanoseconds now =
                std::chrono::steady_clock::now().time_since_epoch();
            simulation = {true, static_cast<std::uint64_t>(now.count()), 0,
                          number_in("SIMULATED_PERCENT", 100)};
        }
    }

    [[nodiscard]] size_type size() const { return size_; }
    [[nodiscard]] static size_type size_in_bytes() { return 0; }
    [[nodiscard]] static size_type rank(size_type i, symbol_type /*c*/) { return i; }
    [[nodiscard]] static size_type select(size_type k, symbol_type /*c*/) { return k - 1; }

    [[nodiscard]] symbol_type access(size_type i) const {
        simulation.passed += each_ + (i == at_ ? pause_ : 0);
        simulation.absent += absence_;
        if (sleeps_) {
            usleep(1);
        }
        return 0;
    }

private:
    size_type size_;
    std::uint64_t each_;
    std::uint64_t at_;
    std::uint64_t pause_;
    std::uint64_t absence_ = number_in("SIMULATED_ABSENCE", 0);
    bool sleeps_ = number_in("SIMULATED_SLEEP", 0) != 0;
    std::vector<std::vector<char>> held_;
};

/// An access takes `fixed` ns, and as many more as the parameter `key` says.
registration simulated(const char* name, std::uint64_t fixed, const char* key = nullptr) {
    structure_info info{.name = name,
                        .description = "on a simulated clock",
                        .operations = {op::access},
                        .max_sigma = 1,
                        .reads_packed = true};
    for (const char* each : {"at", "blocks", "bytes", "ns", "steps"}) {
        info.parameters.push_back(parameter::integer(each, 0, 0, 1ULL << 32, ""));
    }
    return {info, [=](const source& from) {
                return make_string<simulated_string>(
                    from, fixed + (key != nullptr ? from.params.integer(key) : 0));
            }};
}

[[maybe_unused]] const std::array all{
    simulated("known-empty", 1),          simulated("known-empty-c", 2),
    simulated("known-spin", 0, "ns"),     simulated("known-pause", 1),
    simulated("known-chain", 0, "steps"), simulated("known-chase", 0, "steps"),
    simulated("known-bytes", 1)};

}  // namespace
}  // namespace dynseq::bench

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): libc's are reserved.
extern "C" int clock_gettime(clockid_t clock, timespec* now) noexcept {
    auto& simulated_clock = dynseq::bench::simulation;
    if (!simulated_clock.runs || (clock != CLOCK_MONOTONIC && clock != CLOCK_PROCESS_CPUTIME_ID)) {
        return static_cast<int>(syscall(SYS_clock_gettime, clock, now));
    }
    simulated_clock.passed += dynseq::bench::ns_per_reading;
    const std::uint64_t ns = simulated_clock.start +
                             simulated_clock.passed * simulated_clock.percent / 100 +
                             (clock == CLOCK_MONOTONIC ? simulated_clock.absent : 0);
    *now = {static_cast<time_t>(ns / 1'000'000'000), static_cast<long>(ns % 1'000'000'000)};
    return 0;
}
