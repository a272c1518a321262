#include "experiments/run/structure_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/prctl.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>

#include "experiments/measure/instructions.hpp"
#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {
namespace {

constexpr std::size_t most_printed = 2000;  // bytes

void keep_end(std::string& text, std::size_t most) {
    text.erase(0, text.size() - std::min(text.size(), most));
}

/// The last `most` bytes of a file in memory, which is then emptied.
std::string drain(const descriptor& file, std::size_t most) {
    const auto size = static_cast<std::size_t>(lseek(file.number(), 0, SEEK_END));
    std::string bytes(std::min(size, most), '\0');
    for (std::size_t done = 0; done < bytes.size();) {
        done += static_cast<std::size_t>(
            checked_call(pread(file.number(), &bytes[done], bytes.size() - done,
                               static_cast<off_t>(size - bytes.size() + done)),
                         "pread"));
    }
    checked_call(ftruncate(file.number(), 0), "ftruncate");
    lseek(file.number(), 0, SEEK_SET);
    return bytes;
}

/// Printable ASCII on one line, whatever a dying process wrote.
std::string as_one_line(std::string text) {
    std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c > '~'; }, ' ');
    text.erase(text.find_last_not_of(' ') + 1);
    return text;
}

void set_environment(const process_facts& facts) {
    // Google Benchmark would take its options from these, and run a pass twice or not at all.
    for (char** entry = environ; *entry != nullptr; ++entry) {
        if (const std::string text = *entry; text.starts_with("BENCHMARK_")) {
            unsetenv(text.substr(0, text.find('=')).c_str());
            --entry;
        }
    }
    // Without this, huge pages come and go by the system's setting and by luck.
    prctl(PR_SET_THP_DISABLE, facts.has_huge_pages ? 0 : 1, 0, 0, 0);
    const char* given =
        facts.form == process_form::simulated ? simulated_tunables : std::getenv("GLIBC_TUNABLES");
    const std::string tunables =
        fmt::format("{}{}glibc.malloc.hugetlb={:d}", given != nullptr ? given : "",
                    given != nullptr ? ":" : "", facts.has_huge_pages);
    setenv("GLIBC_TUNABLES", tunables.c_str(), 1);
}

}  // namespace

structure_process::structure_process(process_setup setup, double time_limit_s)
    : setup_(std::move(setup)),
      time_limit_s_(time_limit_s),
      complaint_(memfd_create("complaint", MFD_CLOEXEC), "memfd_create") {
    build();
}

void structure_process::build() {
    const shared_memory parcel = setup_.pack();
    start();
    try {
        run({process_request::command::build, parcel.id()});
    } catch (const cell_failure& cause) {
        const bool ages = setup_.facts.is_kept >= 0;
        failure_.emplace(
            cause.kind(),
            fmt::format("while building{}: {}{}", ages ? " or ageing" : "", cause.what(),
                        ages && cause.kind() == status::timeout
                            ? R"(. If its inserts are slow, give the workload "state": "built")"
                            : ""));
    }
}

void structure_process::stop() {
    if (process_ > 0) {
        kill(process_, SIGKILL);
        wait_for(std::exchange(process_, -1));
    }
}

void structure_process::start() {
    std::array<int, 2> ends{};
    checked_call(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
    socket_ = descriptor(ends[0], "socketpair");
    const descriptor other_end(ends[1], "socketpair");
    checked_call(pipe2(ends.data(), O_CLOEXEC), "pipe");
    output_ = descriptor(ends[0], "pipe");
    const descriptor inlet(ends[1], "pipe");
    fcntl(output_.number(), F_SETFL, O_NONBLOCK);
    process_ = checked_call(fork_dependent(), "fork");
    if (process_ != 0) {
        return;
    }
    static_assert(complaint_descriptor == 3 && harness_socket == 4);
    std::array given{open("/dev/null", O_RDONLY | O_CLOEXEC), inlet.number(), inlet.number(),
                     complaint_.number(), other_end.number()};
    for (int& each : given) {  // moved up, so that no dup2 overwrites another
        each = fcntl(each, F_DUPFD_CLOEXEC, harness_socket + 1);
    }
    for (int number = 0; const int each : given) {
        dup2(each, number++);
    }
    set_environment(setup_.facts);
    // Random addresses would make one run differ from the next. A container may refuse this.
    if (setup_.facts.placement == 0) {
        personality(static_cast<unsigned long>(personality(0xffffffff)) | ADDR_NO_RANDOMIZE);
    }
    std::vector<char*> words(setup_.wrapper.size());
    std::ranges::transform(setup_.wrapper, words.begin(), [](auto& word) { return word.data(); });
    std::string name = words.empty() ? "dynseq-bench" : executable_path();
    std::string argument = structure_process_argument;
    const char* const program = words.empty() ? "/proc/self/exe" : words.front();
    words.insert(words.end(), {name.data(), argument.data(), nullptr});
    execvp(program, words.data());
    std::perror(fmt::format("cannot start {}", program).c_str());
    _exit(EXIT_FAILURE);
}

// NOLINTNEXTLINE(misc-no-recursion): a process that builds in each pass is never unforkable.
void structure_process::run(const process_request& request) {
    if (failure_) {
        throw cell_failure(*failure_);
    }
    if (!perform(request)) {
        stop();
        setup_.facts.builds_in_each_pass = true;
        build();
        if (request.what != process_request::command::build) {
            run(request);
        }
    }
    has_cell_process_ = has_cell_process_ || request.what == process_request::command::enter;
}

void structure_process::leave() {
    if (std::exchange(has_cell_process_, false) && !failure_) {
        send_message(socket_.number(), process_request{process_request::command::leave});
        receive_message<process_notice>(socket_.number());
    }
}

void structure_process::take_output(std::string& printed) {
    printed += std::exchange(printed_, "");
    keep_end(printed, most_printed);
}

bool structure_process::conclude(const std::optional<process_notice>& notice, bool timed_out) {
    const int status = notice ? notice->value : wait_for(std::exchange(process_, -1));
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    has_cell_process_ = notice && notice->is_from_cell_process;
    if (code == exit_unforkable && !setup_.facts.builds_in_each_pass) {
        return false;
    }
    if (notice && code == exit_replied) {
        return true;
    }
    const cell_failure cause = diagnose(status, timed_out);
    failure_ = notice ? failure_ : cause;
    throw cell_failure(cause);
}

bool structure_process::perform(const process_request& request) {
    using event = process_notice::event;
    using std::chrono::steady_clock;
    send_message(socket_.number(), request);
    const auto limit = std::chrono::duration_cast<steady_clock::duration>(
        std::chrono::duration<double>(time_limit_s_));
    auto deadline = steady_clock::now() + limit;
    at_work_ = process_;
    for (bool timed_out = false;;) {
        if (!timed_out && !await_notice(deadline)) {
            timed_out = true;
            kill(at_work_, SIGKILL);
        }
        const auto notice = receive_message<process_notice>(socket_.number());
        read_output();
        if (notice && notice->what == event::fork_failed) {
            throw std::system_error(notice->value, std::generic_category(), "fork");
        }
        if (!notice || notice->what == event::ended) {
            return conclude(notice, timed_out);
        }
        if (notice->what == event::started) {
            at_work_ = notice->value;
        } else if (notice->what == event::advanced) {
            deadline = steady_clock::now() + limit;
        } else if (!timed_out) {
            return true;
        }
    }
}

bool structure_process::await_notice(std::chrono::steady_clock::time_point deadline) {
    std::array watched{pollfd{socket_.number(), POLLIN, 0}, pollfd{output_.number(), POLLIN, 0}};
    for (;;) {
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(
            deadline - std::chrono::steady_clock::now());
        // An hour at most, so that the milliseconds fit an int.
        const auto wait = static_cast<int>(std::clamp<std::int64_t>(left.count(), 0, 3'600'000));
        checked_call(poll(watched.data(), watched.size(), wait), "poll");
        if (watched[0].revents != 0 || wait == 0) {
            return watched[0].revents != 0;
        }
        read_output();
        watched[1].fd = (watched[1].revents & POLLHUP) != 0 ? -1 : watched[1].fd;
    }
}

/// One read takes all that the pipe can hold.
void structure_process::read_output() {
    std::array<char, 64 << 10> block;
    if (const ssize_t count = read(output_.number(), block.data(), block.size()); count > 0) {
        printed_.append(block.data(), static_cast<std::size_t>(count));
        keep_end(printed_, most_printed);
    }
}

cell_failure structure_process::diagnose(int wait_status, bool timed_out) const {
    const std::string said = as_one_line(drain(complaint_, 1000));
    std::string printed = as_one_line(printed_);
    keep_end(printed, 300);
    const int code = WIFEXITED(wait_status) ? WEXITSTATUS(wait_status) : -1;
    const int signal = WIFSIGNALED(wait_status) ? WTERMSIG(wait_status) : 0;
    if (timed_out) {
        return {status::timeout, fmt::format("took more than time_limit_s, {} s", time_limit_s_)};
    }
    if (code == exit_wrong) {
        return {status::wrong, said};
    }
    if (code == exit_exhausted) {
        return {status::out_of_memory,
                fmt::format("needed more than memory_limit_mb, {} MiB", setup_.facts.memory_mb)};
    }
    if (signal == SIGKILL) {
        return {status::out_of_memory, "was killed, as the system does when it runs out of memory"};
    }
    std::string how = fmt::format("exited with status {}", code);
    if (code == exit_threw) {
        how = "threw an exception: " + said;
    } else if (signal != 0) {
        how = fmt::format("died of signal {} ({})", signal, strsignal(signal));
    }
    return {status::crashed, printed.empty() ? how : how + "; it printed: " + printed};
}

}  // namespace dynseq::bench
