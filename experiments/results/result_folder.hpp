// The folder that a run writes to.
//
// Each finished group goes at once into a file of its own in groups/. The other files are made from
// all cells, as often as that costs little.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>

#include "experiments/results/record.hpp"
#include "experiments/system/descriptor.hpp"

namespace dynseq::bench {

/// Reads a folder with all its groups, or a results.json that is named directly. Throws user_error.
run_result read_results(const std::filesystem::path& path);

/// Replaces a file atomically. Throws user_error.
void replace_file(const std::filesystem::path& path, const std::string& content);

/// The value as JSON on one line. Names need not be UTF-8.
std::string as_line(const json& value);

/// Throws user_error for whatever keeps it from writing.
class result_folder {
public:
    /// Creates the folder and locks it against other runs.
    explicit result_folder(std::filesystem::path path);

    /// A result file that is there already.
    [[nodiscard]] std::optional<std::filesystem::path> existing_file() const;

    /// For a new run. Refuses a folder that holds results, unless they may be removed.
    void clear(bool may_overwrite, const std::string& other_options = "") const;

    /// Judges the run, and writes the result files, each whole or not at all.
    void write(run_result& run);

    /// Adds the cells of a group to the run, and has them on disk when it returns.
    void add(run_result& run, const std::vector<cell_result>& cells);

    /// Writes the result files and tables.txt, and gives what the terminal should show.
    std::string finish(run_result& run, bool shows_all_tables, const std::string& notes = "");

private:
    std::filesystem::path path_;
    descriptor lock_;
    std::chrono::steady_clock::time_point next_write_;
};

}  // namespace dynseq::bench
