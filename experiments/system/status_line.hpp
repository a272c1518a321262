// Says on standard error what takes so long: on a terminal in one line that it keeps rewriting, and
// in a log in a new line every few seconds.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <thread>

namespace dynseq::bench {

/// "45 s", "3 min 20 s", "2 h 05 min".
std::string format_duration(double seconds);

/// A line that stays, on a terminal too.
void print_note(const std::string& line);

/// A line of progress. Of several that are alive, only the newest is shown.
class status_line {
public:
    explicit status_line(std::string activity);

    status_line(const status_line&) = delete;
    status_line& operator=(const status_line&) = delete;
    status_line(status_line&&) = delete;
    status_line& operator=(status_line&&) = delete;
    ~status_line();

    void show(std::string activity);

    /// The present step should take so many seconds, and those after it the rest.
    void expect(double step, double rest);

    /// Prints the line now, however recently it was last printed.
    void print() const;

private:
    using clock = std::chrono::steady_clock;

    [[nodiscard]] std::string text() const;
    void keep_showing(const std::stop_token& stop) const;

    const status_line* outer_;
    std::string activity_;
    std::optional<clock::time_point> step_end_;
    double rest_ = 0;
    std::jthread ticker_;
};

}  // namespace dynseq::bench
