// Keeps a structure in a process of its own, and runs each pass over it in a fork of that process.
//
//     dynseq-bench ── host (builds once, then only forks) ── pass (measures, replies, exits)
//
// So every pass starts from the very same memory, with no need for the structure to be copyable
// or quick to build, and a pass that dies takes nothing with it.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "experiments/run/descriptor.hpp"
#include "experiments/run/status.hpp"

namespace dynseq::bench {

struct host_limits {
    double seconds;               // for the preparation, and for each pass
    std::uint64_t memory_mb;      // of address space, beyond what the process starts with
    std::uint64_t harness_bytes;  // on top of that, for a pass's own buffers
};

class host {
public:
    using pass_function = std::function<std::string(std::uint64_t request)>;

    /// Runs `prepare` in the new process, and waits for it. It returns what each pass will run.
    host(const std::function<pass_function()>& prepare, host_limits limits);

    host(const host&) = delete;
    host& operator=(const host&) = delete;
    host(host&&) = delete;
    host& operator=(host&&) = delete;
    ~host();

    /// Returns the pass's reply. Throws cell_failure if it, or the preparation, did not finish.
    std::string run(std::uint64_t request);

private:
    [[noreturn]] void serve(const std::function<pass_function()>& prepare,
                            const descriptor& socket);
    [[noreturn]] void fail_in_child() const;
    [[nodiscard]] bool await_message() const;
    [[nodiscard]] cell_failure diagnose(int wait_status, bool timed_out) const;

    host_limits limits_;
    descriptor socket_;
    descriptor reply_;   // a file in memory
    descriptor output_;  // another, for what the structure prints
    pid_t process_ = -1;
    std::optional<cell_failure> failure_;
};

}  // namespace dynseq::bench
