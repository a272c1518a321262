// The folder that a run writes to.
#pragma once

#include <filesystem>
#include <string>

#include "experiments/run/descriptor.hpp"
#include "workloads/suite/json_file.hpp"

namespace dynseq::bench {

inline constexpr int result_format_version = 1;

/// Throws user_error for whatever keeps it from writing.
class result_folder {
public:
    /// Creates the folder and locks it against other runs. Refuses one that holds results, unless
    /// told to overwrite them.
    result_folder(std::filesystem::path path, bool overwrite);

    /// Writes the three result files. Each is replaced whole or not at all.
    void write(const json& record) const;

private:
    void replace(const std::string& name, const std::string& content) const;

    std::filesystem::path path_;
    descriptor lock_;
};

}  // namespace dynseq::bench
