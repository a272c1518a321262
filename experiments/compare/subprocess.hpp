// Other programs, and a place for what they write.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dynseq::bench {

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
    /// user_error, with the end of that, if it cannot start or its exit status is above
    /// `highest_status`.
    // NOLINTNEXTLINE(modernize-use-nodiscard): most programs are run for their effect.
    std::string run(std::vector<std::string> command, int highest_status = 0) const;

private:
    std::filesystem::path path_;
};

}  // namespace dynseq::bench
