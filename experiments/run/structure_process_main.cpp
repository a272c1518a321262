// The inside of a structure's process and of its forks. Between passes they allocate nothing, so
// each pass finds even the heap as the last one did.
#include <alloca.h>
#include <benchmark/benchmark.h>
#include <dlfcn.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <fstream>

#include "experiments/measure/machine.hpp"
#include "experiments/measure/side_heap.hpp"
#include "experiments/measure/space_meter.hpp"
#include "experiments/run/process_protocol.hpp"
#include "experiments/run/timed_passes.hpp"

namespace dynseq::bench {
namespace {

using request_kind = process_request::command;
using event = process_notice::event;

void lower_limit(int resource, rlim_t value) {
    rlimit limit{};
    getrlimit(resource, &limit);
    limit.rlim_cur = std::min(limit.rlim_cur, value);
    checked_call(setrlimit(resource, &limit), "setrlimit");
}

void limit_memory(std::uint64_t megabytes) {
    constexpr std::uint64_t for_checking = 2 << 20;
    std::uint64_t pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    lower_limit(RLIMIT_AS, pages * static_cast<std::uint64_t>(getpagesize()) + (megabytes << 20) +
                               for_checking);
    lower_limit(RLIMIT_CORE, 0);
    std::ofstream("/proc/self/oom_score_adj") << 1000;  // if memory runs out, this goes first
    space_meter::on_exhaustion([] { _exit(exit_exhausted); });
}

[[noreturn]] void exit_on_exception() {
    const auto complain = [](int code, const char* message) {
        [[maybe_unused]] const auto written =
            write(complaint_descriptor, message, std::strlen(message));
        return code;
    };
    try {
        throw;
    } catch (const cell_failure& failure) {
        _exit(complain(exit_wrong, failure.what()));
    } catch (const std::bad_alloc&) {
        _exit(exit_exhausted);
    } catch (const std::exception& error) {
        _exit(complain(exit_threw, error.what()));
    } catch (...) {
        _exit(complain(exit_threw, "not a std::exception"));
    }
}

/// A fork has one thread only, and its writes to a shared mapping would reach all later passes.
/// GCC's OpenMP can give up its threads, and starts new ones when it needs them.
bool survives_a_fork() {
    const auto has_threads = [] {
        struct stat tasks{};
        return stat("/proc/self/task", &tasks) == 0 && tasks.st_nlink > 3;
    };
    if (has_threads()) {
        const side_heap::scope aside;
        void* const openmp = dlopen("libgomp.so.1", RTLD_LAZY | RTLD_NOLOAD);
        if (void* const pause =
                openmp != nullptr ? dlsym(openmp, "omp_pause_resource_all") : nullptr) {
            reinterpret_cast<int (*)(int)>(pause)(1);
        }
        for (int waits = 0; waits < 20 && has_threads(); ++waits) {  // a joined thread lingers
            usleep(1000);
        }
    }
    for (mapping_reader all; const auto area = all.next();) {
        if (area->permissions == "rw-s" && area->is_shared_by_structure()) {
            return false;
        }
    }
    return !has_threads();
}

struct joined_text {
    joined_text() = default;

    explicit joined_text(shared_text ids)
        : packed(shared_memory::join(ids.packed, false)), view(view_input(packed)) {
        if (ids.wide >= 0) {
            wide = shared_memory::join(ids.wide, false);
            view.wide = {reinterpret_cast<const std::uint32_t*>(wide.bytes().data()),
                         view.symbols.size()};
        }
    }

    shared_memory packed;
    shared_memory wide;
    input_view view;
};

/// The structure of this process, which is loaded and built when it is first asked for.
class held_structure {
public:
    explicit held_structure(const process_request& first) {
        const side_heap::scope aside;
        setup_ = process_setup::unpack(shared_memory::join(first.parcel, false));
        text_ = joined_text(facts().input);
        if (facts().is_kept >= 0) {
            kept_ = joined_text(facts().kept);
            is_kept_ = shared_memory::join(facts().is_kept, false);
        }
    }

    [[nodiscard]] const process_facts& facts() const { return setup_.facts; }

    /// A placement's shift of the heap or the stack: a multiple of 16 bytes, below a page. An odd
    /// `step` reaches all 256 of them, and a large one puts consecutive placements far apart.
    [[nodiscard]] std::size_t offset(unsigned step) const {
        return facts().placement * step % 256 * 16;
    }

    tested_structure& get() {
        if (!tested_) {
            const structure* kind = nullptr;
            {
                const side_heap::scope aside;
                reopen_plugin(setup_.code);
                kind = &*std::ranges::find(registered_structures(), setup_.structure,
                                           &structure::name);
                if (facts().form != process_form::simulated) {  // valgrind shares the addresses
                    limit_memory(facts().memory_mb);
                }
            }
            tested_.emplace(*kind, facts().form == process_form::metered, setup_.params, text_.view,
                            offset(157));
            if (facts().is_kept < 0) {
                tested_->start(facts().start);
            } else {
                tested_->start_aged(kept_.view, parcel_reader(is_kept_).take<std::uint64_t>(), [] {
                    send_message(harness_socket, process_notice{event::advanced});
                });
            }
        }
        return *tested_;
    }

    /// Runs what all passes start from, unless each must do so for itself.
    template <class Prepare>
    void prepare_for_forks(Prepare prepare) const {
        if (!facts().builds_in_each_pass) {
            prepare();
            std::fflush(stdout);
            if (!survives_a_fork()) {
                _exit(exit_unforkable);
            }
        }
    }

private:
    process_setup setup_;
    joined_text text_;
    joined_text kept_;
    shared_memory is_kept_;
    std::optional<tested_structure> tested_;
};

/// Gives each request to a fork of its own.
template <class Perform>
void serve(bool is_cell_process, Perform perform) {
    send_message(harness_socket, process_notice{event::ready});
    for (auto request = receive_message<process_request>(harness_socket);
         request && (!is_cell_process || request->what != request_kind::leave);
         request = receive_message<process_request>(harness_socket)) {
        // It was meant for a cell process that has died since, and the notice of that answers it.
        if (!is_cell_process && request->what >= request_kind::time) {
            continue;
        }
        bind_to_core(request->core);
        const pid_t child = fork_dependent();
        if (child == 0) {
            send_message(harness_socket, process_notice{event::started, getpid()});
            perform(*request);
            std::fflush(stdout);
            _exit(exit_replied);
        }
        send_message(harness_socket,
                     child < 0 ? process_notice{event::fork_failed, errno}
                               : process_notice{event::ended, wait_for(child), is_cell_process});
    }
}

void run_cell_process(held_structure& held, const shared_trace& work, pass_reply& reply,
                      bool rehearses) {
    std::optional<timed_passes> passes;
    const auto prepare = [&] {
        const stopwatch watch;
        held.get().prepare(work.steps);
        reply.seconds.building = watch.seconds();
        const side_heap::scope aside;
        passes.emplace(
            held.get(), work,
            timed_passes::manner{held.facts().cache_bytes, held.facts().has_huge_pages, rehearses});
    };
    held.prepare_for_forks(prepare);
    serve(true, [&](const process_request& request) {
        if (!passes) {
            prepare();
        }
        if (request.what == request_kind::time) {
            reply.time = passes->time(reply.seconds);
        } else if (request.what == request_kind::count_misses) {
            reply.misses = passes->count_misses();
        } else {
            passes->replay(
                {reinterpret_cast<std::uint64_t*>(&reply + 1), work.steps.measured().size()},
                reply.seconds);
        }
    });
    _exit(exit_replied);
}

/// A pass would otherwise take page faults where it goes deeper than its parent has been.
[[gnu::noinline]] void touch_stack() {
    std::array<char, 128 << 10> depth{};
    benchmark::DoNotOptimize(depth.data());
}

[[gnu::noinline]] void serve_passes(held_structure& held) {
    touch_stack();
    held.prepare_for_forks([&held] { held.get(); });
    serve(false, [&](const process_request& request) {
        const shared_trace work(request.parcel);
        const shared_memory mailbox = shared_memory::join(request.reply, true);
        auto& reply = *reinterpret_cast<pass_reply*>(mailbox.bytes().data());
        if (request.what == request_kind::check) {
            held.get().check(work.steps, reply);
            reply.is_destroying = true;
            held.get().destroy();
        } else if (request.what == request_kind::simulate) {
            held.get().simulate(work.steps, request.in_stretches);
        } else if (request.what == request_kind::count) {
            reply.work = held.get().count(work.steps);
        } else {
            run_cell_process(held, work, reply, request.rehearses);
        }
    });
}

[[gnu::noinline]] void hold_structure(const process_request& first) {
    // A buffer from the heap would count as the structure's, and a crash would lose a full one.
    static std::array<char, 1024> line;
    std::setvbuf(stdout, line.data(), _IOLBF, line.size());
    side_heap::reserve();
    held_structure held(first);
    benchmark::DoNotOptimize(alloca(held.offset(101) + 16));
    serve_passes(held);
    _exit(EXIT_SUCCESS);
}

}  // namespace

void run_as_structure_process() {
    try {
        // The environment lies on the stack, and its size must not decide where the rest falls.
        const auto depth = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
        benchmark::DoNotOptimize(alloca(depth % 4096));
        if (const auto first = receive_message<process_request>(harness_socket)) {
            hold_structure(*first);
        }
    } catch (...) {
        exit_on_exception();
    }
    _exit(EXIT_FAILURE);
}

}  // namespace dynseq::bench
