// Times a pass with Google Benchmark.
#pragma once

#include <functional>

namespace dynseq::bench {

struct pass_times {
    // Both times are net of `fixed_ns`, the processor time that an empty pass takes.
    double cpu_ns;  // of all threads
    double elapsed_ns;
    double fixed_ns;

    /// Whether it gave up the processor of its own accord, as when it sleeps or reads a file.
    bool has_waited;
};

/// Calls `warm_up`, and then times `operations`. Google Benchmark takes its memory from the side
/// heap, and the two do not. Give them as std::ref, which needs no memory.
pass_times time_pass(const std::function<void()>& warm_up, const std::function<void()>& operations);

/// The time for which this process has run.
double cpu_seconds();

}  // namespace dynseq::bench
