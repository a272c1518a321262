#include "experiments/system/status_line.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <mutex>
#include <utility>

namespace dynseq::bench {
namespace {

using namespace std::chrono_literals;

constexpr auto tick = 500ms;
constexpr auto longest_silence_in_log = 8s;
constexpr auto overdue = 10s;  // after which a step's estimate is clearly wrong

struct standard_error {
    std::mutex lock;  // also guards every status line
    const status_line* newest = nullptr;
    const bool is_terminal = isatty(STDERR_FILENO) != 0;
    const std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
    std::chrono::steady_clock::time_point last_line = start;

    void write(const std::string& text) {
        std::fputs(((is_terminal ? "\r\033[K" : "") + text).c_str(), stderr);
        last_line = text.empty() ? last_line : std::chrono::steady_clock::now();
    }

    void write_status(const std::string& text) {
        winsize window{};
        ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
        write(is_terminal ? fmt::format("{:.{}}", text, window.ws_col > 1 ? window.ws_col - 1 : 79)
                          : text + "\n");
    }
};

standard_error& output() {
    static standard_error only;
    return only;
}

}  // namespace

std::string format_duration(double seconds) {
    const long whole = std::lround(seconds);
    if (whole < 60) {
        return fmt::format("{} s", whole);
    }
    if (whole < 3600) {
        return fmt::format("{} min {:02} s", whole / 60, whole % 60);
    }
    return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

void print_note(const std::string& line) {
    const std::scoped_lock held(output().lock);
    output().write(line + "\n");
}

status_line::status_line(std::string activity) : activity_(std::move(activity)) {
    const std::scoped_lock held(output().lock);
    outer_ = std::exchange(output().newest, this);
    ticker_ = std::jthread([this](const std::stop_token& stop) { keep_showing(stop); });
}

status_line::~status_line() {
    const std::scoped_lock held(output().lock);
    output().newest = outer_;
    output().write("");
}

void status_line::show(std::string activity) {
    const std::scoped_lock held(output().lock);
    activity_ = std::move(activity);
}

void status_line::expect(double step, double rest) {
    const std::scoped_lock held(output().lock);
    step_end_ = clock::now() + std::chrono::milliseconds(std::lround(1000 * step));
    rest_ = rest;
}

void status_line::print() const {
    const std::scoped_lock held(output().lock);
    output().write_status(text());
}

std::string status_line::text() const {
    using seconds = std::chrono::duration<double>;
    const std::string spent = format_duration(seconds(clock::now() - output().start).count());
    if (!step_end_) {
        return fmt::format("[{}] {}", spent, activity_);
    }
    const seconds of_step = *step_end_ - clock::now();
    return fmt::format("[{}, {} {} left] {}", spent, of_step < -overdue ? "over" : "about",
                       format_duration(std::max(0.0, of_step.count()) + rest_), activity_);
}

void status_line::keep_showing(const std::stop_token& stop) const {
    std::unique_lock held(output().lock);
    std::condition_variable_any stopping;
    while (!stopping.wait_for(held, stop, tick, [&stop] { return stop.stop_requested(); })) {
        const bool is_due =
            output().is_terminal || clock::now() - output().last_line >= longest_silence_in_log;
        if (output().newest == this && is_due) {
            output().write_status(text());
        }
    }
}

}  // namespace dynseq::bench
