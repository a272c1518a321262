#include "experiments/measure/timing_probes.hpp"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <bit>

#include "experiments/measure/machine.hpp"
#include "experiments/measure/pages.hpp"
#include "experiments/measure/statistics.hpp"

namespace dynseq::bench {
namespace {

// Each loop has an alignment of its own, so that it is as fast in one build as in the next.

[[gnu::noinline, gnu::aligned(64)]] void multiply_in_turn(std::uint64_t steps,
                                                          std::uint64_t& state) {
    std::uint64_t value = state;
    for (; steps > 0; --steps) {
        value = value * value + 1;
    }
    benchmark::DoNotOptimize(value);
}

/// Four chains that do not wait for each other, so it needs the core's full width.
[[gnu::noinline, gnu::aligned(64)]] void compute_side_by_side(std::uint64_t steps,
                                                              std::uint64_t& state) {
    std::uint64_t a = state;
    std::uint64_t b = a + 1;
    std::uint64_t c = a + 2;
    std::uint64_t d = a + 3;
    for (; steps > 0; --steps) {
        a = (a ^ a >> 7) + steps;
        b = (b ^ b << 9) + steps;
        c = (c ^ c >> 11) + steps;
        d = (d ^ d << 13) + steps;
    }
    benchmark::DoNotOptimize(a + b + c + d);
}

/// The table holds zeros, which the processor cannot know before it has read them.
[[gnu::noinline, gnu::aligned(64)]] void load_in_turn(std::uint64_t steps, std::uint64_t& state,
                                                      std::span<const std::uint64_t> table) {
    std::uint64_t value = state;
    for (; steps > 0; --steps) {
        // The multiplier is that of Knuth's 64-bit linear congruential generator.
        value = (value + table[value >> 32 & (table.size() - 1)]) * 6364136223846793005 + 1;
    }
    state = value;
}

/// The median of a few short stretches, as an interrupt may strike one.
template <class Loop>
double ns_per_step(std::uint64_t steps, Loop loop) {
    std::vector<double> times(5);
    for (double& ns : times) {
        const stopwatch watch;
        loop(steps);
        ns = 1e9 * watch.seconds() / static_cast<double>(steps);
    }
    return median(times);
}

}  // namespace

double read_core_probe() {
    std::uint64_t state = 1;
    return ns_per_step(20'000, [&](std::uint64_t steps) { compute_side_by_side(steps, state); });
}

timing_probes::timing_probes(std::uint64_t input_bytes)
    : table_(std::bit_ceil(std::clamp<std::uint64_t>(input_bytes, 16 << 10, 128 << 20)) / 8) {}

probe_reading timing_probes::read() {
    if (const byte_range bytes = std::as_bytes(std::span(table_));
        bytes.size() <= largest_cache_bytes()) {
        touch_lines(bytes);
    }
    const double memory =
        ns_per_step(2000, [&](std::uint64_t steps) { load_in_turn(steps, state_, table_); });
    return {ns_per_step(10'000, [&](std::uint64_t steps) { multiply_in_turn(steps, state_); }),
            read_core_probe(), memory};
}

}  // namespace dynseq::bench
