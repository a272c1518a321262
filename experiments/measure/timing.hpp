// One timed repetition, by Google Benchmark.
#pragma once

#include <cstdint>
#include <functional>

namespace benchmark {
class State;
}

namespace dynseq::bench {

struct time_sample {
    double ns_per_op;
    double cpu_ns_per_op;
};

/// `loop` must run exactly `operations` iterations of the state.
time_sample run_timed(std::uint64_t operations, const std::function<void(benchmark::State&)>& loop);

/// Lets Google Benchmark look at the machine once, before the processes that time are forked.
void prepare_timing();

}  // namespace dynseq::bench
