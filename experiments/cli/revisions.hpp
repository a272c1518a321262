// Revisions of a git repository: dynseq's own, or one that has a user's plugin.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "experiments/system/subprocess.hpp"

namespace dynseq::bench {

/// A revision, checked out into the scratch space so that neither the working tree nor the
/// repository changes. Every member throws user_error.
class revision {
public:
    revision(const std::string& name, const std::string& repository, const scratch_space& scratch);

    [[nodiscard]] bool is_of_dynseq() const;

    /// Whether it has the file that has this path in the working tree.
    [[nodiscard]] bool has(const std::filesystem::path& file) const;

    /// The plugin as this revision has it, with flags that lead to this revision's files.
    [[nodiscard]] std::string plugin(const std::filesystem::path& file) const;

    /// Builds dynseq-bench as this one was built, but for those options, and returns its path.
    [[nodiscard]] std::string build(const std::vector<std::string>& cmake_options) const;

private:
    [[nodiscard]] std::filesystem::path checkout() const;

    /// Empty for a path outside the repository.
    [[nodiscard]] std::filesystem::path within(const std::filesystem::path& path) const;
    [[nodiscard]] std::filesystem::path moved(const std::filesystem::path& path) const;
    [[nodiscard]] std::string content_of(const std::string& file) const;

    std::string name_;
    const scratch_space& scratch_;
    std::filesystem::path top_;
    std::string commit_;
};

}  // namespace dynseq::bench
