// What dynseq-bench and a structure's process say to each other. docs/architecture.md draws the
// processes. Requests go to the deepest process that waits.
#pragma once

#include <sys/socket.h>

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "experiments/loading/plugin_loader.hpp"
#include "experiments/system/descriptor.hpp"
#include "experiments/system/shared_memory.hpp"
#include "workloads/settings.hpp"
#include "workloads/traces/trace.hpp"

namespace dynseq::bench {

/// The only argument of the executable when it is a structure's process.
inline constexpr const char* structure_process_argument = "hold-a-structure";

// What that process starts with, beside an empty input and a pipe for all that it prints.
inline constexpr int complaint_descriptor = 3;  // a file in memory, for why it failed
inline constexpr int harness_socket = 4;

// How a process says what happened. A structure that calls exit(0) must not pass for finished.
inline constexpr int exit_replied = 100;
inline constexpr int exit_wrong = 101;
inline constexpr int exit_threw = 102;
inline constexpr int exit_exhausted = 103;
inline constexpr int exit_unforkable = 104;  // the structure has threads, or shared memory

enum class process_form : std::uint8_t { plain, metered, simulated };

/// The ids of shared memory.
struct shared_text {
    int packed = -1;
    int wide = -1;  // if the structure needs it
};

struct process_facts {
    shared_text input;
    shared_text kept;  // what is built in bulk, if the structure is to be aged
    int is_kept = -1;
    start_state start = start_state::built;
    process_form form = process_form::plain;
    bool has_huge_pages = false;
    std::uint64_t memory_mb = 0;  // of address space, beyond what the harness has
    std::uint64_t cache_bytes = 0;
    unsigned placement = 0;  // any other moves the heap, the stack and the mappings
    bool builds_in_each_pass = false;
};

struct process_setup {
    process_facts facts;
    std::string structure;
    settings params;
    structure_code code;
    std::vector<std::string> wrapper{};  // the start of the command line, before the executable

    [[nodiscard]] shared_memory pack() const;
    static process_setup unpack(const shared_memory& parcel);
};

struct process_request {
    /// Those from `time` on are for a cell process.
    enum class command : std::uint8_t {
        build,
        check,
        count,
        simulate,
        enter,
        time,
        replay,
        count_misses,
        leave
    };

    command what;
    int parcel = -1;  // the process_setup for `build`, and else the shared_trace
    int reply = -1;   // shared memory that starts with a pass_reply
    int core = -1;
    bool rehearses = true;
    bool in_stretches = false;  // of a simulation
};

struct process_notice {
    /// After `advanced`, the time limit starts anew.
    enum class event : std::uint8_t { started, advanced, ready, ended, fork_failed };

    event what;
    int value = 0;  // a pid, a wait status or an errno
    bool is_from_cell_process = false;
};

/// Errors are ignored, as a dead peer shows at the next receive.
template <class Message>
void send_message(int socket, const Message& message) {
    send(socket, &message, sizeof message, MSG_NOSIGNAL);
}

template <class Message>
std::optional<Message> receive_message(int socket) {
    Message message{};
    const bool whole = recv(socket, &message, sizeof message, MSG_WAITALL) == sizeof message;
    return whole ? std::optional(message) : std::nullopt;
}

/// What the executable does when it is a structure's process.
[[noreturn]] void run_as_structure_process();

}  // namespace dynseq::bench
