// Other programs, and a place for what they write.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiments/system/descriptor.hpp"

namespace dynseq::bench {

/// Empty if it cannot be read.
std::string file_content(const std::filesystem::path& path);

std::vector<std::string> lines_of(const std::string& text);

/// The path of this executable, or an empty one if the system does not say.
std::filesystem::path executable_path();

/// A new folder among the system's temporary files, removed with all that it holds.
class scratch_space {
public:
    scratch_space();
    scratch_space(const scratch_space&) = delete;
    scratch_space& operator=(const scratch_space&) = delete;
    scratch_space(scratch_space&&) = delete;
    scratch_space& operator=(scratch_space&&) = delete;
    ~scratch_space();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

    /// Runs a program, with no shell, and returns what it printed on both outputs. Throws
    /// user_error, with the end of that, if it cannot start or fails.
    // NOLINTNEXTLINE(modernize-use-nodiscard): most programs are run for their effect.
    std::string run(const std::vector<std::string>& command) const;

    /// Runs a program like run(), but returns its exit status, or 256 plus the signal that ended
    /// it. The program starts in `folder`, if one is given.
    int status_of(const std::vector<std::string>& command, std::string& printed,
                  const std::filesystem::path& folder = {}) const;

private:
    std::filesystem::path path_;
};

/// A program that runs on, and is spoken to in lines. It is killed when this ends.
class conversation {
public:
    /// Its standard error goes to `log`.
    conversation(std::vector<std::string> command, std::filesystem::path log);
    conversation(const conversation&) = delete;
    conversation& operator=(const conversation&) = delete;
    conversation(conversation&&) = delete;
    conversation& operator=(conversation&&) = delete;
    ~conversation();

    void write(const std::string& text) const;

    /// Empty once the program has ended.
    std::string read_line();

    /// A message that says that it failed, with the end of its log.
    [[nodiscard]] std::string failure() const;

private:
    std::vector<std::string> command_;
    std::filesystem::path log_;
    descriptor socket_;
    pid_t process_ = -1;
    std::string unread_;
};

}  // namespace dynseq::bench
